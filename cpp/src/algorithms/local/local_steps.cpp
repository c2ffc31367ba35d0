// The steps of a LocalModel, each the solution of a quadratic program.
#include <cmath>

#include "algorithms/common/linear_algebra.hpp"
#include "algorithms/local/local_model.hpp"

namespace wolfcore::search {

QuadraticProgram LocalModel::program_at(const Vector& x) const {
  QuadraticProgram program(normals_);
  double force = 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    program.bounds[j] = {-x[j] * movable_[j], (1 - x[j]) * movable_[j]};
    if (const double own = size(j); own != 0) {
      const auto way_to = [&](double wall) {
        return own * math::log(std::max((wall - zero_[j]) / (x[j] - zero_[j]), 0.01)) * movable_[j];
      };
      program.bounds[j] = {std::min(way_to(0), 0.0), std::max(way_to(1), 0.0)};
    }
    if (grid_[j] > 0) program.bounds[j] = {0, 0};
    force = std::max({force, std::fabs(slopes_[j][0]), hessian_[j][j]});
  }
  program.penalty = 1e3 * (force > 0 ? force : 1);
  for (std::size_t i = 0; i < multipliers_.size(); ++i) {
    if (multipliers_[i] != 0) program.likely_active.push_back(i);
  }
  return program;
}

void LocalModel::set_range(QuadraticProgram& program, std::size_t i, Interval range,
                           double value) const {
  if (!(norms_[i] > 0) || !std::isfinite(value)) return;
  program.ranges[i] = {(range.low - value) / norms_[i], (range.high - value) / norms_[i]};
}

// `damping` is relative to the largest scaled curvature.
void LocalModel::factorise(QuadraticProgram& program, double damping) const {
  double strongest = 1e-200;
  for (std::size_t j = 0; j < dim_; ++j) {
    strongest = std::max(strongest, hessian_[j][j] / (scales_[j] * scales_[j]));
  }
  Rows damped = hessian_;
  double extra = 1e-14;  // against rounding
  for (int attempt = 0; attempt < 9; ++attempt) {
    for (std::size_t j = 0; j < dim_; ++j) {
      damped[j][j] +=
          (damping + 1e-10 * extra) * strongest * scales_[j] * scales_[j] + extra * hessian_[j][j];
    }
    if (cholesky(damped, program.factor)) return;
    extra *= 100;
  }
  program.factor = Rows(dim_, dim_);
  for (std::size_t j = 0; j < dim_; ++j) program.factor[j][j] = 1;
}

// Fixes each discrete variable at its nearest value, or at the next if the constraints forbid that,
// and lets the others make up for it. Only the last few get a program of their own.
void LocalModel::round_discrete(QuadraticProgram& program, QuadraticSolution& solution) const {
  constexpr std::size_t kRoundedSingly = 6;
  std::vector<std::size_t> open;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (grid_[j] > 0 && movable_[j] != 0) open.push_back(j);
  }
  for (std::size_t left = open.size(); left-- > 0;) {
    const std::size_t j = open[left];
    const double cells = solution.step[j] / grid_[j];
    const double nearest = std::floor(cells + 0.5);
    const Interval range = program.bounds[j];
    const auto fix = [&](double count) {
      const double step = std::clamp(count * grid_[j], range.low, range.high);
      program.bounds[j] = {step, step};
    };
    fix(nearest);
    if (left >= kRoundedSingly) continue;
    const bool was_met = !solution.relaxed;
    solution = solve(program);
    if (!was_met || !solution.relaxed) continue;
    fix(nearest + (cells > nearest ? 1 : -1));
    solution = solve(program);
  }
}

// With residuals, the damping of Levenberg and Marquardt turns the step as it shortens it.
Vector LocalModel::step(double radius) {
  QuadraticProgram program = program_at(x_);
  for (std::size_t j = 0; j < dim_; ++j) program.gradient[j] = slopes_[j][0];
  for (std::size_t i = 0; i < allowed_.size(); ++i) set_range(program, i, target(i), terms_[1 + i]);
  // A parameter on its bound often leaves the others without effect, so a fit nears bounds slowly.
  if (has_residuals() && zero_.empty()) {
    for (std::size_t j = 0; j < dim_; ++j) {
      if (x_[j] > 1e-6) program.bounds[j].low *= 0.9;
      if (1 - x_[j] > 1e-6) program.bounds[j].high *= 0.9;
    }
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    if (grid_[j] == 0 || movable_[j] == 0) continue;
    program.bounds[j] = {-std::floor(x_[j] / grid_[j]) * grid_[j],
                         std::floor((1 - x_[j]) / grid_[j]) * grid_[j]};
  }
  const auto solve_with = [&](double damping) {
    damping_ = damping;
    factorise(program, damping);
    return solve(program);
  };
  QuadraticSolution solution = solve_with(0);
  if (has_residuals() && length(solution.step) > radius) {
    Interval bracket{kLeastDamping, 1e6};
    for (int round = 0; round < 8; ++round) {
      solution = solve_with(std::sqrt(bracket.low * bracket.high));
      const double share = length(solution.step) / radius;
      if (share > 0.8 && share < 1.1) break;
      (share > 1 ? bracket.low : bracket.high) = damping_;
    }
  }
  const double cut = std::min(1.0, radius / length(solution.step));
  for (double& x : solution.step) x *= cut;
  round_discrete(program, solution);
  relaxed_ = solution.relaxed;
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    multipliers_[i] = norms_[i] > 0 ? solution.multipliers[i] / norms_[i] : 0;
    const double needed = 2 * std::fabs(multipliers_[i]);
    weights_[i] = std::max(needed, needed + 0.5 * (weights_[i] - needed));
  }
  return solution.step;
}

Vector LocalModel::correction(const Vector& step, const Vector& found, const Vector& x) const {
  const Vector predicted = predict(terms_, step);
  QuadraticProgram program = program_at(x);
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    const double aim = predicted[1 + i];
    const Interval loose{std::min(target(i).low, aim), std::max(target(i).high, aim)};
    set_range(program, i, multipliers_[i] != 0 ? Interval{aim, aim} : loose, found[1 + i]);
  }
  const std::size_t first = 1 + allowed_.size();
  Vector errors(residuals_);
  for (std::size_t i = 0; i < residuals_; ++i) errors[i] = found[first + i] - predicted[first + i];
  for (std::size_t j = 0; j < dim_; ++j) {
    program.gradient[j] = 2 * dot(slopes_[j] + first, errors.data(), residuals_);
    if (x[j] == 0 || x[j] == 1) program.bounds[j] = {0, 0};
  }
  if (has_residuals()) {
    factorise(program, damping_);
  } else {
    // The shortest correction did better than the least in the norm of the Hessian.
    double largest = 0;
    for (std::size_t j = 0; j < dim_; ++j) largest = std::max(largest, hessian_[j][j]);
    for (std::size_t j = 0; j < dim_; ++j) program.factor[j][j] = std::sqrt(largest);
  }
  return solve(program).step;
}

Vector LocalModel::way_inside(const Vector& x, const Vector& terms, double depth) const {
  QuadraticProgram program = program_at(x);
  double worst = 0;
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    if (norms_[i] > 0)
      worst = std::max(worst, std::fabs(target(i).excess(terms[1 + i])) / norms_[i]);
  }
  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    const Interval range = target(i);
    const double spare = std::min(depth * worst * norms_[i], (range.high - range.low) / 2);
    set_range(program, i, {range.low + spare, range.high - spare}, terms[1 + i]);
  }
  for (std::size_t j = 0; j < dim_; ++j) program.factor[j][j] = 1;
  program.penalty = 1e4 * worst;
  return solve(program).step;
}

}  // namespace wolfcore::search
