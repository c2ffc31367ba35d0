#include "algorithms/local/local_model.hpp"

#include <cmath>

namespace wolfcore::search {

LocalModel::LocalModel(const Vector& grid, const Outputs& outputs)
    : dim_(grid.size()),
      grid_(grid),
      residuals_(outputs.residuals.size()),
      allowed_(outputs.inequalities.size(), {-kInfinity, 0}),
      x_(dim_),
      slopes_(1),
      normals_(dim_),
      movable_(dim_),
      hessian_(dim_, dim_),
      scales_(dim_, 1.0) {
  for (const double tolerance : outputs.tolerances) allowed_.push_back({-tolerance, tolerance});
  terms_.resize(term_count());
  normals_.resize(allowed_.size());
  slopes_ = Rows(term_count(), dim_);
  norms_ = probed_ = multipliers_ = weights_ = Vector(allowed_.size());
  clearances_.assign(allowed_.size(), 1e-6);
}

Vector LocalModel::lagrangian_gradient(const Rows& slopes, const Vector& terms) const {
  const std::size_t first = 1 + allowed_.size();
  Vector gradient(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    gradient[j] =
        has_residuals() ? 2 * dot(slopes[j] + first, &terms[first], residuals_) : slopes[j][0];
    gradient[j] += dot(slopes[j] + 1, multipliers_.data(), allowed_.size());
  }
  return gradient;
}

LocalModel::Secant LocalModel::secant_to(const Vector& x, const Vector& terms,
                                         const Rows& slopes) const {
  const Vector before = lagrangian_gradient(slopes_, terms_);
  Secant secant{x, lagrangian_gradient(slopes, terms)};
  double objective_curvature = 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    secant.step[j] -= x_[j];
    secant.change[j] = movable_[j] != 0 ? secant.change[j] - before[j] : 0;
    objective_curvature += secant.step[j] * (slopes[j][0] - slopes_[j][0]);
  }
  double rise = terms[0] - terms_[0];
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    rise += multipliers_[i] * (terms[1 + i] - terms_[1 + i]);
  }
  const double curvature = dot(secant.step.data(), secant.change.data(), dim_);
  const double cubic = rise - dot(secant.step.data(), before.data(), dim_) - curvature / 2;
  secant.by_objective = objective_curvature > curvature / 2;
  secant.parabola = secant.by_objective && std::fabs(cubic) < 0.003 * curvature;
  return secant;
}

void LocalModel::move_to(const Vector& x, const Vector& terms, const Jacobian& jacobian,
                         const Vector& spacings) {
  for (std::size_t j = 0; j < dim_; ++j) {
    if (!jacobian.known(j)) movable_[j] = 0;
  }
  Secant secant = secant_to(x, terms, jacobian.slopes());
  const double gain = std::fabs(terms[0] - terms_[0]) / terms[0];
  constexpr double kMostSlowSteps = 3;
  constexpr double kSlowGain = 0.01;
  slow_steps_ = updates_ > 0 && gain < kSlowGain ? slow_steps_ + 1 : 0;
  const bool crawls = slow_steps_ > (damping_ <= kLeastDamping ? 0 : kMostSlowSteps);
  const bool slow = updates_ > 0 && (largest_magnitude(multipliers_) > 0 ? gain < 0.2 : crawls);
  x_ = x;
  terms_ = terms;
  slopes_ = jacobian.slopes();
  for (std::size_t j = 0; j < dim_; ++j) {
    movable_[j] = jacobian.known(j) ? 1 : 0;
  }
  measure_rows(spacings);
  if (has_residuals()) {
    const std::size_t first = 1 + allowed_.size();
    for (std::size_t j = 0; j < dim_; ++j) {
      slopes_[j][0] = 2 * dot(slopes_[j] + first, &terms_[first], residuals_);
    }
    // Gauss-Newton crawls where large residuals or constraints bend (Fletcher and Xu 1987).
    if (!slow) return use_gauss_newton();
  }
  if (updates_ > 0) return update_bfgs(std::move(secant));
  // With no curvature known, the first step goes 0.3 of the way across the cube.
  double steepest = 0;
  for (std::size_t j = 0; j < dim_; ++j)
    steepest = std::max(steepest, std::fabs(slopes_[j][0]) / scales_[j]);
  hessian_ = Rows(dim_, dim_);
  for (std::size_t j = 0; j < dim_; ++j)
    hessian_[j][j] = (steepest > 0 ? steepest / 0.3 : 1) * scales_[j] * scales_[j];
  updates_ = 1;
}

void LocalModel::forget_curvature() {
  updates_ = 0;
  zero_.clear();
  scales_.assign(dim_, 1.0);
}

bool LocalModel::keep_clear_of(const Vector& failed) {
  bool broken = false;
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    if (!(norms_[i] > 0 && std::fabs(allowed_[i].excess(failed[1 + i])) > 0)) continue;
    clearances_[i] = 1;
    broken = true;
  }
  return broken;
}

bool LocalModel::hold_discrete() {
  const bool could_move = dot(movable_.data(), grid_.data(), dim_) > 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (grid_[j] > 0) movable_[j] = 0;
  }
  return could_move;
}

double LocalModel::linear_error(const Vector& step, const Vector& found) const {
  const Vector predicted = predict(terms_, step);
  double error = 0;
  double change = 0;
  for (std::size_t i = 1 + allowed_.size(); i < found.size(); ++i) {
    error += std::fabs(found[i] - predicted[i]);
    change += std::fabs(found[i] - terms_[i]);
  }
  return error / change;
}

void LocalModel::measure_rows(const Vector& spacings) {
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    double* normal = normals_[i];
    double probed = 0;
    for (std::size_t j = 0; j < dim_; ++j) {
      normal[j] = slopes_[j][1 + i];
      if (grid_[j] == 0) probed += std::fabs(normal[j]) * spacings[j];
    }
    probed_[i] = probed;
    norms_[i] = std::sqrt(dot(normal, normal, dim_));
    const double shrink = norms_[i] > 0 ? 1 / norms_[i] : 0;
    for (std::size_t j = 0; j < dim_; ++j) normal[j] *= shrink;
  }
}

// A step aims a little inside each constraint, so that rounding does not leave it outside.
Interval LocalModel::target(std::size_t i) const {
  const Interval& range = allowed_[i];
  const double margin = std::min(clearances_[i] * probed_[i], (range.high - range.low) / 2);
  return {range.low + margin, range.high - margin};
}

void LocalModel::use_gauss_newton() {
  const std::size_t first = 1 + allowed_.size();
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t k = 0; k <= j; ++k) {
      hessian_[j][k] = hessian_[k][j] = 2 * dot(slopes_[j] + first, slopes_[k] + first, residuals_);
    }
    // Steps towards a near wall are kept short (Coleman and Li 1996).
    const double to_wall = slopes_[j][0] > 0 ? x_[j] : 1 - x_[j];
    if (zero_.empty()) scales_[j] = 1 / std::sqrt(to_wall + 1e-3);
  }
  if (!zero_.empty()) scale_by_sizes();
  updates_ = 2;
}

// A step of length 1 may change a variable by its own size. But that of a position on an axis says
// nothing: neither its range nor its effect on the residuals is in proportion to it.
void LocalModel::scale_by_sizes() {
  constexpr double kMostEffect = 1;  // relative to the median effect, or to the residuals
  Vector sizes(dim_), effects(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    // A variable that may change its sign must not slow to a halt on its way through zero.
    const double least = size(j) != 0 ? 0 : (updates_ > 0 ? 0.8 : 1e-6) / scales_[j];
    sizes[j] = std::max({std::min(std::fabs(x_[j] - zero_[j]), 1.0), least, grid_[j], 1e-15});
    effects[j] = sizes[j] * std::sqrt(hessian_[j][j] / 2);
    if (!std::isfinite(effects[j])) effects[j] = 0;
  }
  Vector sorted = effects;
  std::sort(sorted.begin(), sorted.end());
  const double most = kMostEffect * std::max(sorted[(dim_ - 1) / 2], std::sqrt(terms_[0]));
  for (std::size_t j = 0; j < dim_; ++j) {
    if (effects[j] > most && most > 0) sizes[j] = std::max(sizes[j] * most / effects[j], grid_[j]);
    scales_[j] = 1 / sizes[j];
  }
}

// The matrix is first resized to the curvature found, which falls fast far from a minimum (Oren and
// Luenberger 1974). The damping of Powell (1978) keeps it positive definite.
void LocalModel::update_bfgs(Secant secant) {
  const Vector& step = secant.step;
  Vector& change = secant.change;
  Vector image(dim_);
  for (std::size_t j = 0; j < dim_; ++j) image[j] = dot(hessian_[j], step.data(), dim_);
  double expected = dot(step.data(), image.data(), dim_);
  double found = dot(step.data(), change.data(), dim_);
  if (!(expected > 0) || !std::isfinite(found) || relaxed_) return;
  const bool parabola = secant.parabola;
  double resize = found > 0 ? std::clamp(found / expected, parabola ? 1 : 0.2, 1.0) : 0.5;
  // The first step goes the stiffest way, and BFGS mends too little curvature sooner than too much.
  // But that takes a step for each variable, which only a small problem can afford.
  constexpr std::size_t kFewVariables = 50;
  if (updates_ == 1 && found > 0) {
    resize = std::clamp(found / expected, 0.01, 1e6);
    if (secant.by_objective && dim_ <= kFewVariables) resize *= parabola ? 0.001 : 0.1;
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t k = 0; k < dim_; ++k) hessian_[j][k] *= resize;
    image[j] *= resize;
  }
  expected *= resize;
  const double floor = parabola ? 0.01 : 0.2;
  if (found < floor * expected) {
    const double share = (1 - floor) * expected / (expected - found);
    for (std::size_t j = 0; j < dim_; ++j) change[j] = share * change[j] + (1 - share) * image[j];
    found = floor * expected;
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    add_scaled(hessian_[j], change[j] / found, change.data(), dim_);
    add_scaled(hessian_[j], -image[j] / expected, image.data(), dim_);
  }
  updates_ += 1;
}

bool LocalModel::has_residual_slopes() const {
  for (std::size_t j = 0; j < dim_; ++j) {
    if (grid_[j] == 0 && slopes_[j][0] != 0) return true;
  }
  return false;
}

double LocalModel::natural_length(std::size_t j) const {
  return updates_ > 1 ? std::sqrt(std::fabs(terms_[0]) / hessian_[j][j]) : kNaN;
}

// The signed distance from zero of a variable that moves by factors; else 0.
double LocalModel::size(std::size_t j) const {
  if (zero_.empty() || grid_[j] > 0 || (zero_[j] > 0 && zero_[j] < 1)) return 0;
  return std::fabs(x_[j] - zero_[j]) < 1e-15 ? 0 : x_[j] - zero_[j];
}

Vector LocalModel::moved(Vector x, const Vector& step) const {
  for (std::size_t j = 0; j < dim_; ++j) {
    const double own = size(j);
    x[j] = clip(x[j] + (own == 0 ? step[j] : (x[j] - zero_[j]) * (math::exp(step[j] / own) - 1)));
  }
  return x;
}

double LocalModel::length(const Vector& step) const {
  double squares = 0;
  for (std::size_t j = 0; j < dim_; ++j) squares += scales_[j] * step[j] * scales_[j] * step[j];
  return std::sqrt(squares);
}

Vector LocalModel::predict(Vector terms, const Vector& step) const {
  for (std::size_t j = 0; j < dim_; ++j)
    add_scaled(terms.data(), step[j], slopes_[j], terms.size());
  return terms;
}

double LocalModel::curvature_term(const Vector& step) const {
  double sum = 0;
  for (std::size_t j = 0; j < dim_; ++j) sum += step[j] * dot(hessian_[j], step.data(), dim_);
  return sum / 2;
}

double LocalModel::merit(const Vector& terms) const {
  if (!all_finite(terms.data(), terms.size())) return kInfinity;
  double sum = terms[0];
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    sum += weights_[i] * std::fabs(target(i).excess(terms[1 + i]));
  }
  return sum;
}

double LocalModel::infeasibility(const Vector& terms) const {
  double sum = 0;
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    const double excess = std::fabs(allowed_[i].excess(terms[1 + i]));
    if (excess != 0) sum += norms_[i] > 0 ? excess / norms_[i] : 1;
  }
  return sum;
}

void LocalModel::state(Serializer& serializer) {
  serializer.fields(x_, terms_, slopes_, normals_, movable_, hessian_, updates_, slow_steps_,
                    scales_, damping_, norms_, probed_, clearances_, multipliers_, weights_,
                    relaxed_);
  serializer.lists(zero_);
  serializer.require((zero_.empty() || zero_.size() == dim_) && slopes_.size() == dim_ &&
                     normals_.size() == allowed_.size() && hessian_.size() == dim_);
}

}  // namespace wolfcore::search
