#include "algorithms/local/descent.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

constexpr double kFirstStep = 0.1;
constexpr double kMostTrials = 12;
// The coarse spacings, as shares of the cube's edge.
constexpr double kFirstCoarseness = 1e-4;
constexpr double kWidening = 20;
constexpr double kMostCoarseness = 0.1;

}  // namespace

Descent::Descent(Context& context, const EvaluatedPoint& start)
    : Search(context),
      seeks_feasibility_(context.ordering.infeasibility(start.score) > 0),
      x_(start.x),
      value_(value_of(start.score)),
      gradient_(dim_),
      old_gradient_(dim_),
      curvature_(dim_),
      scales_(dim_, 1.0),
      direction_(dim_),
      step_(dim_),
      jacobian_(dim_, {0, 0}),
      memory_(dim_, std::clamp<std::size_t>(20000 / dim_, 10, 10 * dim_ + 10)),
      mark_(x_),
      mark_value_(value_),
      first_value_(value_) {
  for (std::size_t j = 0; j < dim_; ++j) x_[j] = along_line(j, 0);
  if (std::count(context.cube.grid.begin(), context.cube.grid.end(), 0.0) == 0) widen();
  if (!std::isfinite(value_)) phase_ = Phase::ended;
  begin_gradient();
}

double Descent::value_of(const Score& score) const {
  const double excess = context_.ordering.infeasibility(score);
  return seeks_feasibility_ ? excess * excess : context_.feasible_value(score);
}

// Integers join in once the differences are coarse, if they have enough values to have a slope.
bool Descent::moves(std::size_t j) const {
  if (cube_.kinds[j] == VariableKind::unordered) return false;
  return cube_.grid[j] == 0 || (coarseness_ > 0 && cube_.grid[j] <= 0.2);
}

bool Descent::held(std::size_t j, double push) const {
  const double margin = 0.75 * cube_.grid[j];
  return !moves(j) || (push < 0 ? x_[j] <= margin : x_[j] >= 1 - margin);
}

// An integer goes to the middle of its cell, so that a step is what the objective saw.
double Descent::along_line(std::size_t j, double t) const {
  const double x = clip(x_[j] + t * direction_[j]);
  const double grid = cube_.grid[j];
  return grid > 0 ? clip((std::floor(std::min(x, 1 - grid / 2) / grid) + 0.5) * grid) : x;
}

void Descent::begin_gradient() {
  const double wanted = std::max(spacing_, coarseness_);
  Vector spacings(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    const double grid = cube_.grid[j];
    if (moves(j)) spacings[j] = grid > 0 ? std::ceil(wanted / grid) * grid : wanted;
  }
  jacobian_.begin(x_, spacings, central_ ? Jacobian::Scheme::central : Jacobian::Scheme::forward);
}

SearchStatus Descent::propose(Batch& batch, const Request& /*request*/) {
  if (phase_ == Phase::line) {
    double* point = batch.append(x_.data());
    for (std::size_t j = 0; j < dim_; ++j) point[j] = along_line(j, t_);
  }
  if (phase_ != Phase::gradient) return batch.proposed_by("bfgs");
  jacobian_.propose(batch);
  return batch.proposed_by("differences");
}

void Descent::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (phase_ == Phase::line) return accept_trial(value_of(scores[0]));
  jacobian_.accept({value_}, scores.size(),
                   [&](std::size_t i, double* value) { *value = value_of(scores[i]); });
  if (!jacobian_.complete()) return;
  read_gradient();
  memory_.remember(step_, old_gradient_, gradient_);
  if (central_ && memory_.empty()) choose_scales();
  choose_direction();
}

// The curvature from the last central difference corrects the forward ones that follow it.
void Descent::read_gradient() {
  for (std::size_t j = 0; j < dim_; ++j) {
    if (!moves(j)) continue;
    if (central_) curvature_[j] = jacobian_.curvature(j);
    const double bias = central_ ? 0 : curvature_[j] * jacobian_.offset(j) / 2;
    const double slope = jacobian_.slopes()[j][0] - bias;
    gradient_[j] = jacobian_.known(j) && std::isfinite(slope) ? slope : 0;
  }
}

// The first guess of the inverse Hessian. Mild differences in curvature are mostly chance.
void Descent::choose_scales() {
  const double spacing = std::max(spacing_, coarseness_);
  const double strongest = largest_magnitude(curvature_);
  const double least = std::max(1e-14 * std::fabs(value_) / (spacing * spacing), 1e-8 * strongest);
  double weakest = strongest;
  bool convex = true;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (!moves(j)) continue;
    weakest = std::min(weakest, std::max(curvature_[j], least));
    convex = convex && curvature_[j] > -least;
  }
  const bool unequal = convex && strongest > 100 * weakest;
  for (std::size_t j = 0; j < dim_; ++j) {
    scales_[j] = unequal ? strongest / std::max(std::fabs(curvature_[j]), least) : 1;
  }
}

void Descent::choose_direction() {
  Vector movable(dim_);
  for (std::size_t j = 0; j < dim_; ++j) movable[j] = held(j, -gradient_[j]) ? 0 : 1;
  // An integer whose step rounds to nothing must not count on moving.
  for (int pass = 0; pass < 4; ++pass) {
    direction_ =
        memory_.direction(gradient_, movable, scales_, LimitedMemory::Factor::largest, kFirstStep);
    const Vector before = movable;
    for (std::size_t j = 0; j < dim_; ++j) {
      if (held(j, direction_[j])) direction_[j] = 0;
      if (std::fabs(direction_[j]) < cube_.grid[j] / 2) movable[j] = 0;
    }
    if (movable == before) break;
  }
  slope_ = dot(gradient_.data(), direction_.data(), dim_);
  t_ = std::min(1.0, 0.5 / largest_magnitude(direction_));
  below_ = lowest_ = {0, value_};
  above_ = {kInfinity, kInfinity};
  trials_ = 0;
  phase_ = Phase::line;
  if (!(slope_ < 0) || std::isinf(slope_)) finish_line();
}

// Where the variables are tightly coupled, the line curves far more than its axes predict.
bool Descent::scales_misled(double value) const {
  if (trials_ > 0 || !memory_.empty() || largest_magnitude(scales_) == 1) return false;
  double predicted = 0;
  for (std::size_t j = 0; j < dim_; ++j) predicted += curvature_[j] * direction_[j] * direction_[j];
  const double curvature = 2 * (value - value_ - slope_ * t_) / (t_ * t_);
  return !(curvature < 2 * predicted && curvature > 0.3 * predicted);
}

void Descent::accept_trial(double value) {
  if (scales_misled(value)) {
    std::fill(scales_.begin(), scales_.end(), 1.0);
    return choose_direction();
  }
  const Sample trial{t_, value};
  if (value < lowest_.value) {
    (trial.t > lowest_.t ? below_ : above_) = lowest_;
    lowest_ = trial;
  } else {
    (trial.t > lowest_.t ? above_ : below_) = trial;
  }
  trials_ += 1;
  t_ = next_trial();
  const bool close = std::fabs(t_ - lowest_.t) < 0.25 * lowest_.t;
  if (close || trials_ >= kMostTrials || t_ * largest_magnitude(direction_) < 1e-16) finish_line();
}

double Descent::next_trial() const {
  // The minimum of the parabola that has the known slope at 0 and passes through a sample.
  const auto by_slope = [this](const Sample& far) {
    const double curvature = far.value - value_ - slope_ * far.t;
    return curvature > 0 ? -slope_ * far.t * far.t / (2 * curvature) : kInfinity;
  };
  if (lowest_.t == 0) {
    if (std::isinf(above_.value)) return above_.t / 4;
    return std::clamp(by_slope(above_), above_.t / 1000, above_.t / 2);
  }
  if (std::isinf(above_.t)) {
    const double guess = by_slope(lowest_);
    return std::min(guess, (std::isinf(guess) ? 4 : 100) * lowest_.t);
  }
  // A steep wall far ahead says nothing about a line that has not yet begun to bend.
  if (above_.t > 10 * lowest_.t && by_slope(lowest_) > 10 * lowest_.t) {
    return std::sqrt(lowest_.t * above_.t);
  }
  const double guess = vertex(below_, lowest_, above_).t;
  return guess > below_.t && guess < above_.t ? guess : (lowest_.t + above_.t) / 2;
}

void Descent::finish_line() {
  for (std::size_t j = 0; j < dim_; ++j) {
    const double moved = lowest_.t > 0 ? along_line(j, lowest_.t) : x_[j];
    step_[j] = moved - x_[j];
    x_[j] = moved;
  }
  const double length = largest_magnitude(step_);
  const double rounding = 2e-16 * std::fabs(value_);
  const double gain = value_ - lowest_.value;
  const bool failed = gain <= 10 * rounding || length < 1e-14;
  value_ = lowest_.value;
  old_gradient_ = gradient_;
  phase_ = Phase::gradient;
  iterations_ += 1;
  if (failed) {
    recover();
  } else {
    const double resolvable = 1e4 * rounding / largest_magnitude(gradient_);
    spacing_ = std::clamp(std::max(1e-3 * length, resolvable), 1e-14, 1e-7);
  }
  central_ = failures_ > 0 || coarseness_ > 0;
  const bool hit_constraint =
      context_.found.constrained && std::isinf(above_.value) && std::isfinite(above_.t);
  const bool blocked = seeks_feasibility_ ? gain < 0.25 * value_ : hit_constraint;
  blocked_lines_ = blocked ? blocked_lines_ + 1 : 0;
  if (!worth_going_on(gain)) phase_ = Phase::ended;
  begin_gradient();
}

// First blame the forward differences, then the memory, then the fineness of the differences.
void Descent::recover() {
  const bool fresh = central_ && memory_.empty();
  failures_ += 1;
  std::fill(step_.begin(), step_.end(), 0.0);
  if (failures_ >= 2) memory_.clear();
  if (failures_ >= 3 || fresh) widen();
}

// Wide differences see through noise, rounding and plateaus. Only the incumbent is worth them.
void Descent::widen() {
  coarseness_ = coarseness_ == 0 ? kFirstCoarseness : kWidening * coarseness_;
  if (coarseness_ > kMostCoarseness ||
      context_.gap_to_incumbent(context_.episode_best().score) > 0 || context_.found.constrained) {
    phase_ = Phase::ended;
  }
}

// A descent must keep converging or travelling, and must stand a chance of a new incumbent. It
// cannot follow a constraint.
bool Descent::worth_going_on(double gain) {
  if ((seeks_feasibility_ && value_ == 0) || blocked_lines_ >= 2) return false;
  recent_gain_ = gain + recent_gain_ / 2;
  if (recent_gain_ < 0.01 * context_.gap_to_incumbent(context_.episode_best().score)) return false;
  const double window = 5 + std::min(context_.per_dim(1), 30.0);
  if (std::fmod(iterations_, window) != 0) return true;
  const double window_gain = mark_value_ - value_;
  add_scaled(mark_.data(), -1, x_.data(), dim_);
  const bool travelling =
      largest_magnitude(mark_) > 3e-3 || window_gain > 0.05 * (first_value_ - value_);
  const bool converging = window_gain < 0.5 * least_gain_;
  if (travelling || converging) least_gain_ = window_gain;
  idle_windows_ = travelling || converging ? 0 : idle_windows_ + 1;
  mark_ = x_;
  mark_value_ = value_;
  return idle_windows_ < 2 && window_gain > 1e-12 * std::fabs(value_);
}

void Descent::state(Serializer& serializer) {
  serializer.bounded(phase_, static_cast<std::size_t>(Phase::ended));
  serializer.fields(seeks_feasibility_, x_, value_, gradient_, old_gradient_, curvature_, scales_,
                    first_value_, blocked_lines_, direction_, step_, jacobian_, memory_, spacing_,
                    coarseness_, central_, slope_, t_, below_, lowest_, above_, trials_, failures_,
                    iterations_, recent_gain_, mark_, mark_value_, least_gain_, idle_windows_);
}

}  // namespace wolfcore::search
