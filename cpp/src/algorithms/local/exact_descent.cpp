#include "algorithms/local/exact_descent.hpp"

#include <cmath>

#include "algorithms/local/jacobian.hpp"

namespace wolfcore::search {
namespace {

// Wolfe's conditions, with the constants of Nocedal and Wright (2006), section 3.1.
constexpr double kSufficientDecrease = 1e-4;
constexpr double kCurvature = 0.9;
constexpr double kMostTrials = 12;
constexpr double kLongestStep = 5;  // its largest entry, before the walls cut it
constexpr double kRounding = 4e-16;
constexpr double kMostHardLines = 8;
// It goes on while its recent gains are this share of what it still has to gain.
constexpr double kHope = 0.01;

// More pairs save evaluations, but each step takes time in proportion to their numbers.
std::size_t pairs_for(std::size_t dim) { return std::clamp<std::size_t>(200'000 / dim, 10, 30); }

// Bounds may tell the natural size of each variable, or may be arbitrary. In the second case the
// user's own units serve better, and a slope in the cube then grows with its variable's width. So
// the regression of one logarithm on the other tells the two apart.
Vector first_scales(const Cube& cube, const Vector& gradient) {
  double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
  const double unit = cube.widths[0];
  for (std::size_t j = 0; j < cube.dim; ++j) {
    if (gradient[j] == 0 || cube.grid[j] > 0) continue;
    const double x = cube.widths[j] == unit ? 0 : math::log(cube.widths[j] / unit);
    const double y = math::log(std::fabs(gradient[j]));
    count += 1;
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_xy += x * y;
  }
  const double growth = (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
  Vector scales(cube.dim, 1.0);
  for (std::size_t j = 0; j < cube.dim && growth > 0.5; ++j) {
    scales[j] = unit / cube.widths[j] * unit / cube.widths[j];
  }
  return all_finite(scales.data(), cube.dim) ? scales : Vector(cube.dim, 1.0);
}

}  // namespace

ExactDescent::ExactDescent(Context& context, const EvaluatedPoint& start, const Settings& settings)
    : Search(context),
      settings_(settings),
      incumbent_(context.feasible_value(context.incumbent().score)),
      x_(start.x),
      value_(context.feasible_value(start.score)),
      gradient_(given_gradient(start.outputs, dim_)),
      memory_(dim_, pairs_for(dim_)),
      scales_(dim_, 1.0),
      direction_(dim_),
      low_gradient_(dim_) {
  if (gradient_.empty() || !std::isfinite(value_)) {
    gradient_.resize(dim_);
    status_ = SearchStatus::ended;
  } else {
    scales_ = first_scales(cube_, gradient_);
    begin_line();
  }
}

Vector ExactDescent::along_line(double t) const {
  Vector point(dim_);
  for (std::size_t j = 0; j < dim_; ++j) point[j] = clip(x_[j] + t * direction_[j]);
  return point;
}

void ExactDescent::begin_line() {
  const auto blocked = [this](std::size_t j, double push) {
    return cube_.grid[j] > 0 || (push < 0 ? x_[j] <= 0 : x_[j] >= 1);
  };
  Vector movable(dim_);
  for (std::size_t j = 0; j < dim_; ++j) movable[j] = blocked(j, -gradient_[j]) ? 0 : 1;
  direction_ = memory_.direction(gradient_, movable, scales_, LimitedMemory::Factor::latest,
                                 settings_.first_step);
  for (std::size_t j = 0; j < dim_; ++j) {
    if (blocked(j, direction_[j])) direction_[j] = 0;
  }
  slope_ = dot(gradient_.data(), direction_.data(), dim_);
  t_ = std::min(1.0, kLongestStep / largest_magnitude(direction_));
  low_ = {0, value_, slope_};
  high_ = {kInfinity};
  trials_ = 0;
  if (slope_ < -kRounding * std::fabs(value_) && along_line(t_) != x_) return;
  if (memory_.empty() || slope_ < 0) {
    status_ = SearchStatus::converged;
  } else {
    memory_.clear();
    begin_line();
  }
}

SearchStatus ExactDescent::propose(Batch& batch, const Request& /*request*/) {
  if (status_ != SearchStatus::running) return status_;
  batch.wants_outputs = batch.wants_derivatives = true;
  batch.append(along_line(t_).data());
  return batch.proposed_by("bfgs");
}

void ExactDescent::accept(const Batch& batch) {
  const Vector gradient = batch.outputs.empty() ? Vector() : given_gradient(batch.outputs[0], dim_);
  LinePoint trial{t_, gradient.empty() ? kInfinity : context_.feasible_value(batch.scores[0]), 0};
  const Vector point = along_line(t_);
  double expected = 0;
  for (std::size_t j = 0; j < dim_ && std::isfinite(trial.value); ++j) {
    expected += gradient_[j] * (point[j] - x_[j]);
    if (point[j] > 0 && point[j] < 1) trial.slope += gradient[j] * direction_[j];
  }
  trials_ += 1;
  const LinePoint previous = low_;
  if (std::isfinite(trial.value) && trial.value < low_.value &&
      trial.value <= value_ + kSufficientDecrease * expected) {
    low_ = trial;
    low_gradient_ = gradient;
    // Short of a point that failed, there is little to gain.
    const bool hemmed_in = std::isfinite(high_.t) && !std::isfinite(high_.value);
    if (trial.slope >= kCurvature * slope_ || hemmed_in) return finish_line();
  } else {
    high_ = trial;
    if (low_.t > 0) return finish_line();
  }
  t_ = next_trial(previous);
  const bool resolved = -slope_ * t_ > kRounding * std::fabs(value_) && along_line(t_) != x_;
  if (trials_ >= kMostTrials || !resolved) finish_line();
}

// The minimum of the cubic through two points and their slopes (Nocedal and Wright, equation 3.59).
double ExactDescent::next_trial(const LinePoint& previous) const {
  const auto by_cubic = [](const LinePoint& a, const LinePoint& b) {
    const double d1 = a.slope + b.slope - 3 * (b.value - a.value) / (b.t - a.t);
    const double d2 = std::sqrt(d1 * d1 - a.slope * b.slope);
    return b.t - (b.t - a.t) * (b.slope + d2 - d1) / (b.slope - a.slope + 2 * d2);
  };
  if (std::isinf(high_.t)) {
    const double guess = by_cubic(previous, low_);
    return guess > low_.t ? std::clamp(guess, 2 * low_.t, 100 * low_.t) : 5 * low_.t;
  }
  const double width = high_.t - low_.t;
  if (!std::isfinite(high_.value)) return low_.t + width / 4;
  // Before a steep wall the cubic stays too far out, and the parabola comes too near.
  const double parabola =
      low_.t - low_.slope * width * width / (2 * (high_.value - low_.value - low_.slope * width));
  const double cubic = by_cubic(low_, high_);
  const double guess = cubic <= parabola ? cubic
                       : cubic < high_.t ? (cubic + parabola) / 2
                                         : parabola;
  return guess > low_.t ? std::clamp(guess, low_.t + 1e-3 * width, low_.t + 0.7 * width)
                        : low_.t + width / 4;
}

void ExactDescent::finish_line() {
  if (low_.t == 0) {
    // Near the minimum it is rounding that hides the gain.
    const bool rounded = -slope_ < 1e3 * kRounding * std::fabs(value_);
    if (memory_.empty() || rounded) {
      status_ = rounded ? SearchStatus::converged : SearchStatus::stalled;
      return;
    }
    memory_.clear();
    return begin_line();
  }
  const Vector reached = along_line(low_.t);
  Vector step = reached;
  add_scaled(step.data(), -1, x_.data(), dim_);
  memory_.remember(step, gradient_, low_gradient_);
  learn_scales(step);
  settings_.first_step = largest_magnitude(step);
  const double gain = value_ - low_.value;
  x_ = reached;
  value_ = low_.value;
  gradient_ = low_gradient_;
  if (worth_going_on(gain)) begin_line();
}

// The diagonal of the BFGS update, after rescaling (Gilbert and Lemarechal 1989, equation 4.9).
void ExactDescent::learn_scales(const Vector& step) {
  Vector change = low_gradient_;
  double agreement = 0;
  double by_change = 0;
  double by_step = 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    change[j] = step[j] != 0 ? change[j] - gradient_[j] : 0;
    agreement += step[j] * change[j];
    by_change += change[j] * scales_[j] * change[j];
    by_step += step[j] * step[j] / scales_[j];
  }
  if (!(agreement > 0)) return;
  Vector scales(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    const double kept = 1 - step[j] * step[j] / scales_[j] / by_step;
    scales[j] = agreement / (by_change * kept / scales_[j] + change[j] * change[j]);
    if (!(scales[j] > 0 && scales[j] < kInfinity)) return;
  }
  scales_ = scales;
}

bool ExactDescent::worth_going_on(double gain) {
  iterations_ += 1;
  recent_gain_ = gain + recent_gain_ / 2;
  // On a kink, at a constraint or with a wrong gradient, line after line is cut short.
  hard_lines_ = std::max(0.0, hard_lines_ + (trials_ > 2 && std::isfinite(high_.t) ? 1 : -0.5));
  if (hard_lines_ >= kMostHardLines) status_ = SearchStatus::stalled;
  const bool leads = value_ < incumbent_;
  if (iterations_ > 2 && !leads &&
      recent_gain_ < std::max(kHope * (value_ - settings_.to_beat), settings_.resolution)) {
    status_ = SearchStatus::converged;
  }
  return status_ == SearchStatus::running;
}

void ExactDescent::state(Serializer& serializer) {
  serializer.bounded(status_, static_cast<std::size_t>(SearchStatus::ended));
  serializer.fields(settings_.first_step, settings_.to_beat, settings_.resolution, incumbent_, x_,
                    value_, gradient_, memory_, scales_, direction_, slope_, t_, low_, high_,
                    low_gradient_, trials_, recent_gain_, iterations_, hard_lines_);
}

}  // namespace wolfcore::search
