#include "algorithms/local/sqp.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

constexpr double kEpsilon = 0x1p-52;
constexpr double kRootEpsilon = 0x1p-26;
constexpr std::size_t kLargestJacobian = 5'000'000;
// The spacing at each level of refinement, as a multiple of the finest. All but the first are
// central.
constexpr std::array<double, 4> kWidening{1, 100, 1e4, 1e6};

// A repair would move the probes of the differences, and noise would drown them.
bool fits(const Context& context, std::size_t terms) {
  return !context.found.repaired && !context.found.noisy_constraints &&
         context.cube.dim <= Sqp::kMostVariables && terms * context.cube.dim <= kLargestJacobian &&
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

bool Sqp::can_model(const Context& context, const Outputs& outputs) {
  return count_terms(outputs) > 0 && fits(context, count_terms(outputs));
}

bool Sqp::suits(const Context& context, const EvaluatedPoint& start, bool own_scale) {
  if (count_terms(start.outputs) > 0) return can_model(context, start.outputs);
  const bool tiny = own_scale && largest_magnitude(own_scales(context, start.x)) > 100;
  return (tiny || context.batch_size > context.cube.dim) && fits(context, 0);
}

Sqp::Sqp(Context& context, const EvaluatedPoint& start, bool own_scale)
    : Search(context),
      shape_(start.outputs),
      model_(context.cube.grid, shape_),
      differences_(dim_, model_.term_count()),
      x_(start.x),
      terms_(model_.term_count()),
      spacings_(dim_),
      step_(dim_),
      trial_(dim_),
      kept_(dim_),
      kept_terms_(terms_),
      to_beat_(context.least_feasible()) {
  model_.read(start.score, shape_, terms_.data());
  if (own_scale) model_.scale_by(own_scales(context, start.x));
  begin_differences();
  if (!all_finite(terms_.data(), terms_.size())) phase_ = Phase::ended;
}

// Rounding errors grow with a variable's own size, and with the value.
void Sqp::choose_spacings() {
  for (std::size_t j = 0; j < dim_; ++j) {
    const double natural = model_.natural_length(j);
    const double size = std::fabs(x_[j] - cube_.zero[j]);
    const double least = natural >= 0 ? std::clamp(natural, 1e-3 * size + 1e-9, 0.1) : 1e-3;
    const double scale = std::max(size, least);
    const double finest = kRootEpsilon * std::sqrt(scale * std::min(scale, 1.0));
    const double spacing = std::max(finest, 16 * kEpsilon * x_[j]) * kWidening[refinements_];
    const double grid = cube_.grid[j];
    const bool has_slope =
        moves_discrete_ && grid < 0.3 && cube_.kinds[j] != VariableKind::unordered;
    spacings_[j] = grid == 0 ? std::min(spacing, 0.1) : (has_slope ? grid : 0);
  }
}

void Sqp::begin_differences() {
  if (!looks_ahead()) choose_spacings();
  differences_.begin(x_, spacings_, refinements_ > 0);
  phase_ = Phase::differences;
  // The last evaluations of a run go to a feasible point.
  if (iterations_ > 0 && left_ < context_.per_dim(refinements_ > 0 ? 2 : 1) + 4) finish();
}

// Where a round has room, a trial goes out together with the probes that it will need if it is
// good.
bool Sqp::looks_ahead() const {
  return phase_ == Phase::trial && refinements_ == 0 && context_.batch_size > dim_;
}

SearchStatus Sqp::propose(Batch& batch, const Request& request) {
  if (phase_ == Phase::ended || context_.found.noisy_constraints) return verdict_;
  batch.wants_outputs = true;
  if (phase_ != Phase::differences) batch.append(trial_.data());
  batch.proposed_by("sqp");
  if (looks_ahead()) differences_.begin(trial_, spacings_, false);
  if (looks_ahead() || phase_ == Phase::differences) differences_.propose(batch);
  left_ = request.left - static_cast<double>(batch.size());
  return batch.size() > 0 ? batch.proposed_by("differences") : verdict_;
}

void Sqp::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (batch.outputs.size() != scores.size()) return finish();
  Rows terms(model_.term_count(), scores.size());
  for (std::size_t i = 0; i < scores.size(); ++i) {
    model_.read(scores[i], batch.outputs[i], terms[i]);
  }
  if (phase_ == Phase::linearity) return accept_linearity_test(Vector(terms[0], terms[1]));
  if (phase_ == Phase::restoration) return accept_restoration(Vector(terms[0], terms[1]));
  const bool probed = looks_ahead();
  if (phase_ == Phase::trial) {
    const Vector tried = trial_;
    accept_trial(Vector(terms[0], terms[1]));
    if (!probed || phase_ != Phase::differences || refinements_ > 0 || x_ != tried) return;
  }
  differences_.accept(terms_, terms, probed ? 1 : 0);
  if (differences_.complete()) begin_iteration();
}

void Sqp::begin_iteration() {
  model_.move_to(x_, terms_, differences_, spacings_);
  if (context_.batch_size > dim_) choose_spacings();  // for the probes that look ahead
  if (gives_up_without_slopes(terms_)) return;
  if (!model_.has_residuals() || iterations_ > 0 || refinements_ > 0) return plan_step();
  step_ = model_.step(kInfinity);
  trial_ = model_.moved(x_, step_);
  phase_ = Phase::linearity;
  if (trial_ == x_) plan_step();
}

// Linear residuals need no damping. Others are mostly solved sooner if parameters move by factors.
void Sqp::accept_linearity_test(const Vector& terms) {
  if (model_.proved_linear(step_, terms)) {
    radius_ = 1e6;
  } else if (context_.random.uniform() < 0.8) {
    model_.move_by_factors(cube_.zero);
    model_.move_to(x_, terms_, differences_, spacings_);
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

void Sqp::accept_trial(const Vector& terms) {
  if (gives_up_without_slopes(terms) || retreat_inside(terms)) return;
  // The merit gives no weight to a constraint that the model did not see coming.
  const bool astray =
      model_.infeasibility(terms) >
      model_.infeasibility(terms_) + 5 * std::sqrt(dot(step_.data(), step_.data(), dim_));
  const double merit = astray ? kInfinity : model_.merit(terms);
  if (merit < model_.merit(kept_terms_)) {
    kept_ = trial_;
    kept_terms_ = terms;
  }
  const double gain = model_.merit(terms_) - model_.merit(kept_terms_);
  if (!astray && gain < (looks_ahead() ? 0.1 : 0.9) * predicted_reduction_ && corrections_ < 3 &&
      correct(terms))
    return;
  if (gain > 0.01 * predicted_reduction_) return take_step();
  const double slope = predicted_reduction_ + model_.curvature_term(step_);
  const double rise = merit - model_.merit(terms_);
  const double cut =
      std::clamp(slope / (2 * (rise + slope)), model_.has_residuals() ? 0.2 : 0.02, 0.5);
  radius_ = (cut > 0 && std::isfinite(rise) ? cut : 0.25) * model_.length(step_);
  shorten();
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

void Sqp::shorten() {
  attempts_ += 1;
  bool resolved = false;
  for (std::size_t j = 0; j < dim_; ++j)
    resolved = resolved || std::fabs(step_[j]) > spacings_[j] / kWidening[refinements_];
  const bool discrete = dot(spacings_.data(), cube_.grid.data(), dim_) > 0;
  if (attempts_ > (discrete ? 2 : 12) || (!resolved && attempts_ > 1))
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
  const std::size_t levels = shape_.constrained() && iterations_ > 0 ? 2 : kWidening.size();
  if (refinements_ + 1 >= levels || !leads ||
      (verdict_ != SearchStatus::stalled && refinements_ > 0))
    return finish();
  refinements_ += 1;
  // On a kink BFGS takes the curvature for vast, and its steps then look as if they had converged.
  model_.forget_curvature();
  radius_ = kInfinity;
  begin_differences();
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
    differences_ = Differences(dim_, model_.term_count());
    terms_ = kept_terms_ = Vector(model_.term_count());
  }
  serializer.bounded(phase_, static_cast<std::size_t>(Phase::ended));
  serializer.bounded(refinements_, kWidening.size() - 1);
  serializer.fields(model_, differences_, x_, terms_, spacings_, radius_, step_, trial_, kept_,
                    kept_terms_, predicted_reduction_, corrections_, attempts_, iterations_,
                    recent_gain_, least_infeasibility_, idle_iterations_, to_beat_, moves_discrete_,
                    left_);
  serializer.bounded(verdict_, static_cast<std::size_t>(SearchStatus::ended));
  serializer.require(verdict_ != SearchStatus::running);
}

}  // namespace wolfcore::search
