#include "algorithms/local/quadratic_model.hpp"

#include <cmath>

#include "algorithms/common/linear_algebra.hpp"

namespace wolfcore::search {
namespace {

// The prior variance of the linear term at one radius, where that of the quadratic term is 1.
constexpr double kLinear = 1e5;

// In place, on the lower triangle.
bool factorise(Rows& matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    double* row = matrix[i];
    for (std::size_t k = 0; k < i; ++k) row[k] = (row[k] - dot(row, matrix[k], k)) / matrix[k][k];
    const double pivot = row[i] - dot(row, row, i);
    if (!(pivot > 0 && pivot < kInfinity)) return false;
    row[i] = std::sqrt(pivot);
  }
  return true;
}

void solve_lower(const Rows& factor, double* v) {
  for (std::size_t i = 0; i < factor.size(); ++i)
    v[i] = (v[i] - dot(factor[i], v, i)) / factor[i][i];
}

void solve_upper(const Rows& factor, double* v) {
  for (std::size_t i = factor.size(); i-- > 0;) {
    v[i] /= factor[i][i];
    add_scaled(v, -v[i], factor[i], i);
  }
}

Vector times(const Rows& matrix, const double* v) {
  Vector product(matrix.size());
  for (std::size_t i = 0; i < product.size(); ++i) product[i] = dot(matrix[i], v, matrix.dim());
  return product;
}

Vector transposed_times(const Rows& matrix, const double* v) {
  Vector product(matrix.dim());
  for (std::size_t i = 0; i < matrix.size(); ++i)
    add_scaled(product.data(), v[i], matrix[i], matrix.dim());
  return product;
}

}  // namespace

QuadraticModel::QuadraticModel(std::size_t dim)
    : dim_(dim), gradient_(dim), hessian_(dim, dim), metric_(dim, dim), scaled_(dim), factor_(1) {
  for (std::size_t j = 0; j < dim; ++j) metric_[j][j] = 1;
}

double QuadraticModel::rise(const double* step) const {
  double sum = 0;
  for (std::size_t j = 0; j < dim_; ++j)
    sum += step[j] * (gradient_[j] + dot(hessian_[j], step, dim_) / 2);
  return sum;
}

double QuadraticModel::length(const double* step) const {
  double sum = 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    const double part = dot(metric_[j], step, dim_);
    sum += part * part;
  }
  return std::sqrt(sum);
}

void QuadraticModel::move_centre(const Vector& step) {
  add_scaled(gradient_.data(), 1, times(hessian_, step.data()).data(), dim_);
}

// The kernel is the prior covariance of a Taylor series, whose terms shrink by `roughness`.
QuadraticModel::Regression QuadraticModel::regress(const Rows& products, Vector rises,
                                                   Vector expected, double roughness) {
  const std::size_t count = rises.size();
  Regression found{products, std::move(rises)};
  Rows& factor = found.factor;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k <= i; ++k) {
      const double t = products[i][k];
      factor[i][k] = t * (kLinear + t * (1 + t * roughness * (1 + t * roughness)));
    }
    const double remainder = roughness * products[i][i] * products[i][i];
    factor[i][i] += 1e-13 * factor[i][i] + 0.01 * remainder * remainder + 1e-12;
  }
  if (!factorise(factor)) return found;
  double* const weights = found.weights.data();
  solve_lower(factor, weights);
  solve_lower(factor, expected.data());
  // The old model is kept only as far as the points bear it out.
  found.kept =
      clip(dot(expected.data(), weights, count) / dot(expected.data(), expected.data(), count));
  add_scaled(weights, -found.kept, expected.data(), count);
  found.misfit = static_cast<double>(count) * math::log(dot(weights, weights, count) + 1e-300);
  for (std::size_t i = 0; i < count; ++i) found.misfit += 2 * math::log(factor[i][i]);
  solve_upper(factor, weights);
  return found;
}

bool QuadraticModel::fit(const Rows& steps, const Vector& rises, double radius) {
  const std::size_t count = steps.size();
  radius_ = radius;
  scaled_.resize(count);
  Rows products(count, count);
  Vector expected(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < dim_; ++j) scaled_[i][j] = dot(metric_[j], steps[i], dim_) / radius;
    for (std::size_t k = 0; k <= i; ++k) products[i][k] = dot(scaled_[i], scaled_[k], dim_);
    expected[i] = rise(steps[i]);
  }
  // Each fit also tries another roughness, and keeps the more likely of the two.
  Regression found = regress(products, rises, expected, roughness_);
  const double other = std::clamp(roughness_ * math::pow(10, trend_), 1e-8, 1e-3);
  Regression rival = regress(products, rises, expected, other);
  if (rival.misfit < found.misfit - 2) {
    found = std::move(rival);
    roughness_ = other;
  } else {
    trend_ = -trend_;
  }
  const auto& [factor, weights, kept, misfit] = found;
  factor_ = factor;
  if (!(misfit < kInfinity)) return false;
  if (!std::isfinite(dot(weights.data(), weights.data(), count))) return false;
  for (double& x : gradient_) x *= kept;
  for (std::size_t k = 0; k < dim_ * dim_; ++k) hessian_[0][k] *= kept;
  for (std::size_t i = 0; i < count; ++i) {
    const Vector axis = transposed_times(metric_, scaled_[i]);
    add_scaled(gradient_.data(), kLinear * weights[i] / radius, axis.data(), dim_);
    for (std::size_t j = 0; j < dim_; ++j) {
      add_scaled(hessian_[j], 2 * weights[i] * axis[j] / (radius * radius), axis.data(), dim_);
    }
  }
  return true;
}

std::pair<Vector, double> QuadraticModel::least_known() const {
  const std::size_t count = scaled_.size();
  Rows explained(count, dim_);
  std::size_t worst = 0;
  Vector column(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t i = 0; i < count; ++i) explained[j][i] = kLinear * scaled_[i][j];
    solve_lower(factor_, explained[j]);
    column[j] = dot(explained[j], explained[j], count);
    if (column[j] < column[worst]) worst = j;
  }
  // One step of the power method on the gradient's covariance.
  column = times(explained, explained[worst]);
  column[worst] -= kLinear;
  const double norm = std::sqrt(dot(column.data(), column.data(), dim_));
  const double variance = norm * norm / std::fabs(column[worst]);
  for (std::size_t j = 0; j < dim_; ++j)
    column[j] *= radius_ / (norm * dot(metric_[j], metric_[j], dim_));
  return {transposed_times(metric_, column.data()), variance};
}

// The flattest direction keeps its length.
void QuadraticModel::adapt_metric() {
  Rows axes = hessian_;
  Vector curvatures = diagonalise(axes);
  const double steepest = largest_magnitude(curvatures);
  if (!(steepest > 0)) return;
  double mean = 0;
  for (double& x : curvatures) {
    x = 0.2 * math::log(std::fabs(x) / steepest + 1e-4);
    mean += x / static_cast<double>(dim_);
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    const double stretch = math::exp(curvatures[j] - mean);
    for (std::size_t k = 0; k < dim_; ++k) metric_[j][k] = stretch * axes[j][k];
  }
}

// Moré and Sorensen's (1983) iteration on the multiplier. A variable that leaves its range is fixed
// at the bound, and the rest are solved for again.
Vector QuadraticModel::lowest(double radius, const Vector& low, const Vector& high) const {
  Rows norm(dim_, dim_);
  for (std::size_t k = 0; k < dim_; ++k) {
    for (std::size_t j = 0; j < dim_; ++j) add_scaled(norm[j], metric_[k][j], metric_[k], dim_);
  }
  Vector step(dim_), fixed_step(dim_), best(dim_);
  std::vector<bool> fixed(dim_);
  for (std::size_t j = 0; j < dim_; ++j) fixed[j] = (gradient_[j] > 0 ? low[j] : high[j]) == 0;
  Rows factor(dim_, dim_);
  double multiplier = 0, least = 0, most = kInfinity, best_rise = 0;
  const double unit = (std::sqrt(dot(gradient_.data(), gradient_.data(), dim_)) + 1e-300) / radius;
  for (std::size_t trial = 0; trial < 30 + dim_; ++trial) {
    for (std::size_t j = 0; j < dim_; ++j) {
      step[j] = -gradient_[j] - dot(hessian_[j], fixed_step.data(), dim_) -
                multiplier * dot(norm[j], fixed_step.data(), dim_);
      if (fixed[j]) step[j] = fixed_step[j];
      for (std::size_t k = 0; k <= j; ++k) {
        factor[j][k] = fixed[j] || fixed[k] ? static_cast<double>(j == k)
                                            : hessian_[j][k] + multiplier * norm[j][k];
      }
    }
    double next = 0;
    if (factorise(factor)) {
      solve_lower(factor, step.data());
      solve_upper(factor, step.data());
      const double reach = length(step.data());
      Vector inside(dim_);
      std::size_t blocked = dim_;
      double share = 1;
      for (std::size_t j = 0; j < dim_; ++j) {
        const double limit = std::clamp(step[j], low[j], high[j]);
        inside[j] = std::clamp(step[j] * std::min(1.0, radius / reach), low[j], high[j]);
        if (limit != step[j] && limit / step[j] < share) {
          share = limit / step[j];
          blocked = j;
        }
      }
      if (const double found = rise(inside.data());
          found < best_rise && length(inside.data()) < 1.5 * radius) {
        best_rise = found;
        best = inside;
      }
      if (reach <= 1.1 * radius &&
          (multiplier == 0 || reach >= 0.9 * radius || most - least < 0.01 * least)) {
        if (blocked == dim_) break;
        fixed[blocked] = true;
        fixed_step[blocked] = std::clamp(step[blocked], low[blocked], high[blocked]);
        multiplier = least = 0;
        most = kInfinity;
        continue;
      }
      (reach > radius ? least : most) = multiplier;
      Vector pull = times(norm, step.data());
      for (std::size_t j = 0; j < dim_; ++j) pull[j] = fixed[j] ? 0 : pull[j];
      solve_lower(factor, pull.data());
      next =
          multiplier + reach * reach / dot(pull.data(), pull.data(), dim_) * (reach / radius - 1);
    } else {
      least = multiplier;
    }
    const double fallback = most < kInfinity ? (least + most) / 2 : std::max(4 * least, unit);
    multiplier = next > least && next < most ? next : fallback;
  }
  return best;
}

}  // namespace wolfcore::search
