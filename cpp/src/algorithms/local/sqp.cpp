#include "algorithms/local/sqp.hpp"

#include <cmath>

#include "algorithms/common/interruption.hpp"
#include "algorithms/local/derivative_check.hpp"

namespace wolfcore::search {
namespace {

constexpr double kEpsilon = 0x1p-52;
constexpr double kRootEpsilon = 0x1p-26;
// In numbers. Constraints are also the rows of a quadratic program.
constexpr std::size_t kLargestJacobian = 30'000'000;
constexpr std::size_t kLargestProgram = 5'000'000;
// From this size of dim * dim * (dim + constraints) on, a step can take a noticeable time.
constexpr double kSlowStep = 2e7;
// For a model with noise or few digits: the first widening, and the error that slopes may have.
constexpr double kFirstWidening = 1e4;
constexpr double kRoughAccuracy = 0.01;
// The first steps of a fit add to its parameters, for as long as each gains this share.
constexpr double kGoodGain = 0.1;
constexpr double kMostAdditions = 4;
constexpr double kLinearRadius = 1e6;
// The spacing at each level of refinement, as a multiple of the finest. All but the first are
// central.
constexpr std::array<double, 4> kWidening{1, 100, 1e4, 1e6};

// A repair would move the probes of the differences, and noise would drown them.
bool can_run(const Context& context, std::size_t terms) {
  return !context.found.repaired && !context.found.noisy_constraints &&
         Sqp::has_room(context, terms) &&
         std::count(context.cube.grid.begin(), context.cube.grid.end(), 0.0) > 0;
}

Vector own_scales(const Context& context, const Vector& x) {
  Vector scales(context.cube.dim, 1.0);
  for (std::size_t j = 0; j < context.cube.dim; ++j) {
    const double size = std::fabs(x[j] - context.cube.zero[j]);
    if (size > 1e-14) scales[j] = std::max(1.0, 0.1 / size);
  }
  return scales;
}

}  // namespace

bool Sqp::has_room(const Context& context, std::size_t terms) {
  return context.cube.dim <= kMostVariables && terms * context.cube.dim <= kLargestJacobian;
}

bool Sqp::can_model(const Context& context, const Outputs& outputs) {
  return count_terms(outputs) > 0 && can_run(context, count_terms(outputs)) &&
         TermLayout(outputs).constraints * context.cube.dim <= kLargestProgram;
}

bool Sqp::suits(const Context& context, const EvaluatedPoint& start, bool own_scale) {
  if (count_terms(start.outputs) > 0) return can_model(context, start.outputs);
  const bool tiny = own_scale && largest_magnitude(own_scales(context, start.x)) > 100;
  return (tiny || context.batch_size > context.cube.dim) && can_run(context, 0);
}

Sqp::Sqp(Context& context, const EvaluatedPoint& start, bool own_scale)
    : Search(context),
      shape_(start.outputs),
      model_(context.cube.grid, shape_),
      jacobian_(dim_, model_.layout()),
      exact_(context.uses_derivatives() && model_.layout().covered_by(shape_.derivatives, dim_)),
      derivatives_(std::exchange(shape_.derivatives, {})),
      interrupted_(dim_),
      x_(start.x),
      terms_(model_.term_count()),
      spacings_(dim_),
      widening_(dim_),
      step_(dim_),
      trial_(dim_),
      kept_(dim_),
      kept_terms_(terms_),
      to_beat_(context.least_feasible()),
      own_scale_(own_scale) {
  shape_.unweighted = Vector();
  model_.layout().read(start.score, shape_, terms_.data());
  if (own_scale) model_.scale_by(own_scales(context, start.x));
  begin_differences();
  if (!all_finite(terms_.data(), terms_.size())) phase_ = Phase::ended;
}

// Rounding errors grow with a variable's own size, and with the value.
void Sqp::choose_spacings() {
  for (std::size_t j = 0; j < dim_; ++j) {
    const double natural = model_.natural_length(j);
    const double size = std::fabs(x_[j] - cube_.zero[j]);
    const double least = natural >= 0 ? std::min(std::max(natural, 1e-3 * size + 1e-9), 0.1) : 1e-3;
    const double scale = std::max(size, least);
    const double finest = kRootEpsilon * std::sqrt(scale * std::min(scale, 1.0));
    const double spacing = std::max(finest, 16 * kEpsilon * x_[j]) *
                           (widening_[j] > 0 ? widening_[j] : kWidening[refinements_]);
    const double grid = cube_.grid[j];
    const bool has_slope =
        moves_discrete_ && grid < 0.3 && cube_.kinds[j] != VariableKind::unordered;
    spacings_[j] = grid == 0 ? std::min(spacing, 0.1) : (has_slope ? grid : 0);
  }
}

void Sqp::begin_differences() {
  if (!looks_ahead()) choose_spacings();
  using Scheme = Jacobian::Scheme;
  const Scheme scheme = refinements_ > 0 ? Scheme::central : Scheme::forward_or_back;
  jacobian_.begin(x_, spacings_, adapting_ ? Scheme::adaptive : scheme, kRoughAccuracy);
  if (exact_) jacobian_.take(derivatives_, cube_.grid);
  derivatives_ = Vector();
  phase_ = Phase::differences;
  // The last evaluations of a run go to a feasible point.
  const double cost = jacobian_.complete() ? 0 : context_.per_dim(refinements_ > 0 ? 2 : 1);
  if (iterations_ > 0 && left_ < cost + 4) finish();
}

// Where a round has room, a trial goes out together with the probes that it will need if it is
// good.
bool Sqp::looks_ahead() const {
  return phase_ == Phase::trial && refinements_ == 0 && !exact_ && context_.batch_size > dim_;
}

bool Sqp::is_slow() const {
  const auto rows = static_cast<double>(dim_ + model_.layout().constraints);
  return context_.per_dim(context_.per_dim(rows)) > kSlowStep;
}

SearchStatus Sqp::propose(Batch& batch, const Request& request) {
  if (interrupted_.size() > 0) digest(std::exchange(interrupted_, Batch(dim_)));
  if (phase_ == Phase::differences && jacobian_.complete()) {
    // Only `accept` can be interrupted, so a slow first step waits for an evaluation.
    left_ = request.left;
    if (is_slow()) batch.append(next_to(cube_, x_).data());
    if (!is_slow()) begin_iteration();
  }
  if (batch.size() == 0 && (phase_ == Phase::ended || context_.found.noisy_constraints))
    return verdict_;
  batch.wants_outputs = true;
  batch.wants_derivatives = exact_ && phase_ == Phase::trial;
  if (phase_ != Phase::differences) batch.append(trial_.data());
  batch.proposed_by("sqp");
  if (looks_ahead()) jacobian_.begin(trial_, spacings_, Jacobian::Scheme::forward_or_back);
  if (looks_ahead() || phase_ == Phase::differences) jacobian_.propose(batch);
  left_ = request.left - static_cast<double>(batch.size());
  return batch.size() > 0 ? batch.proposed_by("differences") : verdict_;
}

// After Ctrl-C the work is undone, and done again if the run goes on.
void Sqp::accept(const Batch& batch) {
  if (!is_slow()) return digest(batch);
  Serializer before;
  state(before);
  try {
    const Interruptible scope;
    digest(batch);
  } catch (const Interruption&) {
    Serializer restorer(before.bytes());
    state(restorer);
    interrupted_ = batch;
  }
}

void Sqp::digest(const Batch& batch) {
  if (batch.outputs.size() != batch.scores.size()) return finish();
  const auto read = [&](std::size_t i, double* terms) {
    model_.layout().read(batch.scores[i], batch.outputs[i], terms);
  };
  std::size_t first_probe = 0;
  if (phase_ != Phase::differences) {
    Vector terms(model_.term_count());
    read(0, terms.data());
    if (phase_ == Phase::linearity) return accept_linearity_test(terms);
    if (phase_ == Phase::restoration) return accept_restoration(terms);
    const bool probed = looks_ahead();
    const Vector tried = trial_;
    accept_trial(terms, batch.outputs[0].derivatives);
    if (phase_ != Phase::differences) return;
    first_probe = probed && refinements_ == 0 && x_ == tried ? 1 : batch.size();
  }
  if (first_probe < batch.size()) {
    jacobian_.accept(terms_, batch.size() - first_probe,
                     [&](std::size_t i, double* terms) { read(first_probe + i, terms); });
  }
  if (jacobian_.complete()) begin_iteration();
}

void Sqp::begin_iteration() {
  if (refinements_ == 0 && !exact_ && jacobian_.shows_rounding() && adapts_spacings(true)) {
    return begin_differences();
  }
  for (std::size_t j = 0; j < dim_ && adapting_; ++j) {
    const double found = std::fabs(jacobian_.offset(j));
    if (!jacobian_.known(j) || cube_.grid[j] > 0) continue;
    widening_[j] *= found / spacings_[j];
    spacings_[j] = found;
  }
  adapting_ = false;
  model_.move_to(x_, terms_, jacobian_, spacings_);
  if (context_.batch_size > dim_) choose_spacings();  // for the probes that look ahead
  if (gives_up_without_slopes(terms_)) return;
  if (!model_.has_residuals() || iterations_ > 0 || refinements_ > 0) return plan_step();
  step_ = model_.step(kInfinity);
  trial_ = model_.moved(x_, step_);
  phase_ = Phase::linearity;
  if (trial_ == x_) plan_step();
}

// Linear residuals need no damping. From the user's own start, sizes are to be trusted.
void Sqp::accept_linearity_test(const Vector& terms) {
  if (model_.linear_error(step_, terms) < 1e-4) {
    radius_ = kLinearRadius;
  } else if (own_scale_) {
    model_.move_by_factors(cube_.zero);
    model_.move_to(x_, terms_, jacobian_, spacings_);
  }
  plan_step();
}

void Sqp::plan_step() {
  if (std::isinf(radius_)) radius_ = 1;
  attempts_ = 0;
  step_ = model_.step(radius_);
  begin_trial();
}

void Sqp::begin_trial() {
  const double merit = model_.merit(terms_);
  predicted_reduction_ =
      merit - model_.merit(model_.predict(terms_, step_)) - model_.curvature_term(step_);
  trial_ = model_.moved(x_, step_);
  kept_ = x_;
  kept_terms_ = terms_;
  corrections_ = 0;
  phase_ = Phase::trial;
  if (attempts_ == 0) {
    expects_gain_ = predicted_reduction_ > 1e-6 * merit && resolves_step();
  }
  if (predicted_reduction_ > 1e-13 * std::fabs(merit) && trial_ != x_) return;
  recover(attempts_ <= 3);
}

bool Sqp::gives_up_without_slopes(const Vector& terms) {
  if (!model_.has_no_slopes() || model_.infeasibility(terms) == 0 || !std::isfinite(terms[0]))
    return false;
  // A constraint may depend on the discrete variables alone.
  if (largest_magnitude(cube_.grid) == 0) verdict_ = SearchStatus::no_slopes;
  phase_ = Phase::ended;
  return true;
}

void Sqp::accept_trial(const Vector& terms, const Vector& derivatives) {
  if (gives_up_without_slopes(terms) || retreat_inside(terms)) return;
  if (slopes_are_noise(terms) && adapts_spacings(true)) return start_afresh();
  // The merit gives no weight to a constraint that the model did not see coming.
  const bool astray =
      model_.infeasibility(terms) >
      model_.infeasibility(terms_) + 5 * std::sqrt(dot(step_.data(), step_.data(), dim_));
  const double merit = astray ? kInfinity : model_.merit(terms);
  if (merit < model_.merit(kept_terms_)) {
    kept_ = trial_;
    kept_terms_ = terms;
    if (exact_) derivatives_ = derivatives;
  }
  const double gain = model_.merit(terms_) - model_.merit(kept_terms_);
  if (!astray && gain < (looks_ahead() || exact_ ? 0.1 : 0.9) * predicted_reduction_ &&
      corrections_ < 3 && correct(terms))
    return;
  if (gain > 0.01 * predicted_reduction_) return take_step();
  const double slope = predicted_reduction_ + model_.curvature_term(step_);
  const double rise = merit - model_.merit(terms_);
  const double cut =
      std::clamp(slope / (2 * (rise + slope)), model_.has_residuals() ? 0.2 : 0.02, 0.5);
  radius_ = (cut > 0 && std::isfinite(rise) ? cut : 0.25) * model_.length(step_);
  shorten();
}

// Over so short a step a smooth model is linear, so a large error must be that of the slopes.
bool Sqp::slopes_are_noise(const Vector& terms) const {
  if (!model_.has_residuals() || exact_ || refinements_ > 0 || corrections_ > 0) return false;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (std::fabs(step_[j]) > kFirstWidening * spacings_[j]) return false;
  }
  return expects_gain_ && resolves_step() && model_.linear_error(step_, terms) > 0.3;
}

// Where the objective cannot be evaluated outside a constraint, that still shows the way back.
bool Sqp::retreat_inside(const Vector& failed) {
  if (std::isfinite(failed[0]) || !model_.keep_clear_of(failed) || corrections_ >= 4) return false;
  const Vector way = model_.way_inside(trial_, failed, 0.3 * (1 + corrections_));
  if (!(model_.length(way) < model_.length(step_))) return false;
  trial_ = model_.moved(trial_, way);
  corrections_ += 1;
  return true;
}

// A correction costs one evaluation, and often saves a step that would cost a gradient.
bool Sqp::correct(const Vector& terms) {
  const double merit = model_.merit(terms);
  if (std::isinf(merit)) return false;
  Vector correction = model_.correction(step_, terms, trial_);
  if (!(model_.length(correction) < model_.length(step_) / (1 + corrections_))) return false;
  const double hoped = model_.merit(model_.predict(terms, correction)) +
                       (model_.has_residuals() ? model_.curvature_term(correction) : 0);
  if (!(hoped < model_.merit(kept_terms_) - 0.1 * predicted_reduction_)) return false;
  trial_ = model_.moved(trial_, correction);
  corrections_ += 1;
  return true;
}

// Whether the step is longer than the finest spacing.
bool Sqp::resolves_step() const {
  for (std::size_t j = 0; j < dim_; ++j) {
    if (std::fabs(step_[j]) > spacings_[j] / kWidening[refinements_]) return true;
  }
  return false;
}

void Sqp::shorten() {
  attempts_ += 1;
  const bool discrete = dot(spacings_.data(), cube_.grid.data(), dim_) > 0;
  if (attempts_ > (discrete ? 2 : 12) || (!resolves_step() && attempts_ > 1))
    return recover(attempts_ <= 3);
  if (model_.has_residuals() || discrete) {
    step_ = model_.step(radius_);
  } else {
    const double cut = radius_ / model_.length(step_);
    for (double& x : step_) x *= cut;
  }
  begin_trial();
}

void Sqp::take_step() {
  const double gain = model_.merit(terms_) - model_.merit(kept_terms_);
  const double length = model_.length(step_);
  if (model_.has_residuals()) {
    if (gain > 0.7 * predicted_reduction_) radius_ = std::max(radius_, 3 * length);
    if (gain < 0.25 * predicted_reduction_) radius_ = length / 2;
  } else {
    radius_ = std::max(radius_, 4 * length);
  }
  x_ = kept_;
  terms_ = kept_terms_;
  iterations_ += 1;
  if (gain > 1e-9 * std::fabs(terms_[0])) verdict_ = SearchStatus::ended;
  // Adding carries a peak across its range. Once that gains little, the fit is in a valley, and
  // those of products and powers are straight if parameters move by factors.
  const bool adds = model_.has_residuals() && !model_.moves_by_factors() &&
                    (refinements_ == 0 || std::isfinite(adapted_at_));
  if (adds && radius_ < kLinearRadius &&
      (gain < kGoodGain * terms_[0] || iterations_ >= kMostAdditions)) {
    model_.move_by_factors(cube_.zero);
    radius_ = 1;
  }
  if (worth_going_on(gain)) return begin_differences();
  finish();
}

// It must stand a chance of a new incumbent, and must keep gaining or nearing the feasible set.
bool Sqp::worth_going_on(double gain) {
  const double infeasibility = model_.infeasibility(terms_);
  const double merit = model_.merit(terms_);
  recent_gain_ = gain + recent_gain_ / 2;
  if (iterations_ > 2 && recent_gain_ < 0.01 * (merit - to_beat_) && !model_.relaxed()) {
    if (attempts_ == 0 && gain > 0.5 * predicted_reduction_) verdict_ = SearchStatus::converged;
    return false;
  }
  const bool nearer = infeasibility < 0.9 * least_infeasibility_;
  if (nearer) least_infeasibility_ = infeasibility;
  // Steps fail while BFGS learns the curvature. On a kink or on noise they go on failing.
  const double excused = iterations_ > context_.per_dim(1) + 5 ? 0 : 3;
  const bool struggling = model_.relaxed() || (attempts_ > excused && !model_.has_residuals());
  idle_iterations_ = std::max(0.0, idle_iterations_ + (struggling ? 1 : -0.5));
  if (nearer && infeasibility > 1e-3) idle_iterations_ = 0;
  if (idle_iterations_ < 6) return true;
  if (!model_.relaxed()) verdict_ = SearchStatus::stalled;
  return false;
}

// Blames the differences: first their bias, then noise or rounding that they were too fine for.
void Sqp::recover(bool model_held) {
  moves_discrete_ = false;
  if (model_.hold_discrete()) {
    choose_spacings();
    radius_ = kInfinity;
    return plan_step();
  }
  const bool converged = model_held && refinements_ < 2 && model_.infeasibility(terms_) < 1e-9;
  if (!model_.relaxed()) verdict_ = converged ? SearchStatus::converged : SearchStatus::stalled;
  const bool leads = terms_[0] < to_beat_ - 1e-9 * std::fabs(terms_[0]);
  const bool few_levels = model_.has_residuals() || (shape_.constrained() && iterations_ > 0);
  const bool refines = refinements_ + 1 < (few_levels ? 2 : kWidening.size()) && leads &&
                       (verdict_ == SearchStatus::stalled || refinements_ == 0);
  const bool doubted = expects_gain_ || !model_.has_residual_slopes();
  if (exact_ || !(adapts_spacings(doubted) || refines)) return finish();
  if (!adapting_) refinements_ += 1;
  start_afresh();
}

// On a kink BFGS takes the curvature for vast, and its steps then look as if they had converged.
void Sqp::start_afresh() {
  model_.forget_curvature();
  radius_ = kInfinity;
  begin_differences();
}

// A model with noise or few digits shows no slopes, or slopes that promise a gain in vain.
bool Sqp::adapts_spacings(bool doubted) {
  if (!model_.has_residuals() || (shape_.constrained() && iterations_ > 0)) return false;
  // Such a model stalls at its minimum too.
  if (terms_[0] < 0.9 * first_adapted_at_ && std::isfinite(first_adapted_at_)) {
    verdict_ = SearchStatus::converged;
  }
  adapting_ = doubted && terms_[0] > 0 && terms_[0] < 0.9 * adapted_at_;
  if (!adapting_) return false;
  adapted_at_ = terms_[0];
  if (std::isinf(first_adapted_at_)) {
    first_adapted_at_ = terms_[0];
    widening_.assign(dim_, kFirstWidening);
  }
  refinements_ = 1;
  return true;
}

// The iterates near a curved constraint from outside, so the last steps go inside.
void Sqp::finish() {
  attempts_ = 0;
  accept_restoration(terms_);
}

void Sqp::accept_restoration(const Vector& terms) {
  const double infeasibility = model_.infeasibility(terms);
  if (attempts_ > 0 && infeasibility < model_.infeasibility(terms_)) {
    x_ = trial_;
    terms_ = terms;
  }
  phase_ = Phase::ended;
  if (infeasibility == 0 || attempts_ >= 6 || !(terms_[0] < to_beat_)) return;
  trial_ = model_.moved(x_, model_.way_inside(x_, terms_, 0.05 * math::pow(4, attempts_)));
  attempts_ += 1;
  if (trial_ != x_) phase_ = Phase::restoration;
}

void Sqp::state(Serializer& serializer) {
  serializer.fields(shape_);
  if (serializer.restoring()) {
    model_ = LocalModel(cube_.grid, shape_);
    jacobian_ = Jacobian(dim_, model_.layout());
    terms_ = kept_terms_ = Vector(model_.term_count());
  }
  serializer.bounded(phase_, static_cast<std::size_t>(Phase::ended));
  serializer.bounded(refinements_, kWidening.size() - 1);
  serializer.fields(model_, jacobian_, own_scale_, exact_, interrupted_, widening_,
                    first_adapted_at_, adapted_at_, adapting_, expects_gain_, x_, terms_, spacings_,
                    radius_, step_, trial_, kept_, kept_terms_, predicted_reduction_, corrections_,
                    attempts_, iterations_, recent_gain_, least_infeasibility_, idle_iterations_,
                    to_beat_, moves_discrete_, left_);
  serializer.lists(derivatives_);
  serializer.require(interrupted_.complete());
  serializer.bounded(verdict_, static_cast<std::size_t>(SearchStatus::ended));
  serializer.require(verdict_ != SearchStatus::running);
}

}  // namespace wolfcore::search
