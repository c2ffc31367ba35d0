#include "algorithms/surrogate/quadratic_model.hpp"

#include <cmath>

#include "algorithms/common/linear_algebra.hpp"

namespace wolfcore::search {
namespace {

// Prior variances at one radius, where that of an entry of the Hessian is 1: of the slope, and of a
// curvature that all directions share.
constexpr double kSlope = 1e5;
constexpr double kBowl = 3;
// The ratio of the variances of two successive terms of the Taylor series.
constexpr double kLeastRoughness = 1e-8;
constexpr double kMostRoughness = 1e-3;
constexpr double kRemainder = 0.01;     // the weight of the terms that the kernel lacks
constexpr double kClearlyLikelier = 2;  // in -2 log(likelihood)
// The metric follows this power of the curvatures, whose ratio counts up to a limit.
constexpr double kMetricPower = 0.2;
constexpr double kLeastCurvature = 1e-4;

Vector times(const Rows& matrix, const double* v) {
  Vector product(matrix.size());
  for (std::size_t i = 0; i < product.size(); ++i) product[i] = dot(matrix[i], v, matrix.dim());
  return product;
}

Vector transposed_times(const Rows& matrix, const double* v, std::size_t count) {
  Vector product(matrix.dim());
  for (std::size_t i = 0; i < count; ++i) add_scaled(product.data(), v[i], matrix[i], matrix.dim());
  return product;
}

}  // namespace

double Quadratic::rise(const double* step) const {
  double sum = 0;
  for (std::size_t j = 0; j < gradient.size(); ++j) {
    sum += step[j] * (gradient[j] + dot(hessian[j], step, gradient.size()) / 2);
  }
  return sum;
}

Vector Quadratic::gradient_at(const double* step) const {
  Vector slopes = times(hessian, step);
  add_scaled(slopes.data(), 1, gradient.data(), slopes.size());
  return slopes;
}

void Quadratic::add(double factor, const Quadratic& other) {
  if (factor == 0) return;
  add_scaled(gradient.data(), factor, other.gradient.data(), gradient.size());
  add_scaled(hessian[0], factor, other.hessian[0], gradient.size() * gradient.size());
}

void Quadratic::scale(double factor) {
  for (double& x : gradient) x *= factor;
  for (std::size_t k = 0; k < gradient.size() * gradient.size(); ++k) hessian[0][k] *= factor;
}

void Quadratic::state(Serializer& serializer) {
  serializer.fields(gradient, hessian);
  serializer.require(hessian.size() == gradient.size());
}

QuadraticModel::QuadraticModel(std::size_t dim, std::size_t outputs)
    : dim_(dim),
      outputs_(outputs, Quadratic(dim)),
      metric_(dim, dim),
      roughness_(kMostRoughness),
      scaled_(dim),
      pulled_(dim),
      products_(1) {
  for (std::size_t j = 0; j < dim; ++j) metric_[j][j] = 1;
}

double QuadraticModel::length(const double* step) const {
  double sum = 0;
  for (std::size_t j = 0; j < dim_; ++j) {
    const double part = dot(metric_[j], step, dim_);
    sum += part * part;
  }
  return std::sqrt(sum);
}

Rows QuadraticModel::norm() const {
  Rows product(dim_, dim_);
  for (std::size_t k = 0; k < dim_; ++k) {
    for (std::size_t j = 0; j < dim_; ++j) add_scaled(product[j], metric_[k][j], metric_[k], dim_);
  }
  return product;
}

Vector QuadraticModel::step_along(Vector direction, double step_length) const {
  const double factor = step_length / std::sqrt(dot(direction.data(), direction.data(), dim_));
  for (std::size_t j = 0; j < dim_; ++j) direction[j] *= factor / dot(metric_[j], metric_[j], dim_);
  return transposed_times(metric_, direction.data(), dim_);
}

void QuadraticModel::move_centre(const Vector& step) {
  for (Quadratic& output : outputs_) output.gradient = output.gradient_at(step.data());
}

void QuadraticModel::set_points(const Rows& steps, double radius) {
  const std::size_t count = steps.size();
  scaled_.resize(count);
  pulled_.resize(count);
  products_ = Rows(count, count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < dim_; ++j) scaled_[i][j] = dot(metric_[j], steps[i], dim_) / radius;
    pulled_.set(i, transposed_times(metric_, scaled_[i], dim_).data());
    for (std::size_t k = 0; k <= i; ++k) products_[i][k] = dot(scaled_[i], scaled_[k], dim_);
  }
}

// The kernel is the prior covariance of a Taylor series, whose terms shrink by `roughness`.
GrowingCholesky QuadraticModel::factorise(double roughness) const {
  GrowingCholesky factor;
  Vector row(scaled_.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    const double square = products_[i][i];
    for (std::size_t k = 0; k <= i; ++k) {
      const double t = products_[i][k];
      row[k] = t * (kSlope + t * (1 + t * roughness * (1 + t * roughness))) +
               kBowl * square * products_[k][k];
    }
    const double remainder = roughness * square * square;
    const double rounding = 1e-13 * row[i] + 1e-12;
    row[i] += rounding + kRemainder * remainder * remainder;
    factor.append(row.data(), rounding);
  }
  return factor;
}

// The old model, which `expected` these rises, is kept only as far as the points bear it out.
QuadraticModel::Regression QuadraticModel::regress(const GrowingCholesky& factor, Vector rises,
                                                   Vector expected) {
  const std::size_t count = rises.size();
  Regression found{std::move(rises)};
  double* const weights = found.weights.data();
  factor.solve_lower(weights, count);
  factor.solve_lower(expected.data(), count);
  found.kept =
      clip(dot(expected.data(), weights, count) / dot(expected.data(), expected.data(), count));
  add_scaled(weights, -found.kept, expected.data(), count);
  found.misfit = static_cast<double>(count) * math::log(dot(weights, weights, count) + 1e-300);
  factor.solve_upper(weights, count);
  return found;
}

// Each fit also tries another roughness, and keeps the more likely of the two.
void QuadraticModel::choose_roughness(const Vector& rises, const Vector& expected) {
  const auto misfit = [&](const GrowingCholesky& factor) {
    return regress(factor, rises, expected).misfit + factor.log_determinant(rises.size());
  };
  factor_ = factorise(roughness_);
  const double other =
      std::clamp(roughness_ * (trend_ > 0 ? 10 : 0.1), kLeastRoughness, kMostRoughness);
  if (other != roughness_) {
    GrowingCholesky rival = factorise(other);
    if (misfit(rival) < misfit(factor_) - kClearlyLikelier) {
      factor_ = std::move(rival);
      roughness_ = other;
      return;
    }
  }
  trend_ = -trend_;
}

// Adds the Taylor polynomial of the regression's mean.
void QuadraticModel::update(Quadratic& output, const Regression& found, const Rows& metric_norm,
                            double radius) const {
  const Vector& weights = found.weights;
  const double curvature = 2 / (radius * radius);
  output.scale(found.kept);
  double bowl = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    add_scaled(output.gradient.data(), kSlope * weights[i] / radius, pulled_[i], dim_);
    for (std::size_t j = 0; j < dim_; ++j) {
      add_scaled(output.hessian[j], curvature * weights[i] * pulled_[i][j], pulled_[i], dim_);
    }
    bowl += weights[i] * products_[i][i];
  }
  add_scaled(output.hessian[0], curvature * kBowl * bowl, metric_norm[0], dim_ * dim_);
}

bool QuadraticModel::fit(const Rows& steps, const std::vector<Vector>& rises,
                         const Vector& multipliers, double radius) {
  set_points(steps, radius);
  std::size_t complete = steps.size();
  for (const Vector& known : rises) complete = std::min(complete, known.size());
  std::vector<Vector> expected = rises;
  Vector summed(complete), summed_expected(complete);
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    for (std::size_t i = 0; i < rises[k].size(); ++i) expected[k][i] = outputs_[k].rise(steps[i]);
    add_scaled(summed.data(), multipliers[k], rises[k].data(), complete);
    add_scaled(summed_expected.data(), multipliers[k], expected[k].data(), complete);
  }
  choose_roughness(summed, summed_expected);
  const Rows metric_norm = norm();
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    const Regression found = regress(factor_, rises[k], expected[k]);
    if (!(found.misfit < kInfinity)) return false;
    update(outputs_[k], found, metric_norm, radius);
    if (!all_finite(outputs_[k].hessian[0], dim_ * dim_)) return false;
  }
  return true;
}

std::pair<Vector, double> QuadraticModel::least_known(std::size_t count) const {
  Rows explained(std::max<std::size_t>(count, 1), dim_);
  std::size_t worst = 0;
  Vector column(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t i = 0; i < count; ++i) explained[j][i] = kSlope * scaled_[i][j];
    factor_.solve_lower(explained[j], count);
    column[j] = dot(explained[j], explained[j], count);
    if (column[j] < column[worst]) worst = j;
  }
  // One step of the power method on the gradient's covariance.
  column = times(explained, explained[worst]);
  column[worst] -= kSlope;
  const double variance = dot(column.data(), column.data(), dim_) / std::fabs(column[worst]);
  return {std::move(column), variance};
}

// The volume of the trust region stays the same.
void QuadraticModel::adapt_metric(const Vector& multipliers) {
  Quadratic sum(dim_);
  for (std::size_t k = 0; k < outputs_.size(); ++k) sum.add(multipliers[k], outputs_[k]);
  Rows& axes = sum.hessian;
  Vector curvatures = diagonalise(axes);
  const double steepest = largest_magnitude(curvatures);
  if (!(steepest > 0)) return;
  double mean = 0;
  for (double& x : curvatures) {
    x = kMetricPower * math::log(std::fabs(x) / steepest + kLeastCurvature);
    mean += x / static_cast<double>(dim_);
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    const double stretch = math::exp(curvatures[j] - mean);
    for (std::size_t k = 0; k < dim_; ++k) metric_[j][k] = stretch * axes[j][k];
  }
}

void QuadraticModel::state(Serializer& serializer) {
  serializer.fields(outputs_, metric_, roughness_, trend_);
  serializer.require(metric_.size() == dim_);
}

}  // namespace wolfcore::search
