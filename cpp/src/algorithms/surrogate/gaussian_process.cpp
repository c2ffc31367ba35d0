#include "algorithms/surrogate/gaussian_process.hpp"

#include <cmath>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

// The hyperparameters' logarithms have normal priors.
constexpr double kLogLength = -0.9;
constexpr double kLengthSpread = 1;
constexpr double kLogNoise = -8;
constexpr double kLogKnownNoise = -3;
constexpr double kNoiseSpread = 3;
constexpr double kLeastLog = -18;

// `r` is the scaled distance times the root of 5.
double matern(double r) { return (1 + r + r * r / 3) * math::exp(-r); }

double usual_log_length(std::size_t dim) {
  return kLogLength + 0.5 * math::log(static_cast<double>(dim));
}

}  // namespace

GaussianProcess::GaussianProcess(const Context& context)
    : context_(context),
      dim_(context.cube.dim),
      logs_(dim_ + 1, usual_log_length(dim_)),
      strides_(dim_ + 1, 0.2),
      slopes_(dim_ + 1),
      points_(dim_),
      weights_(dim_) {
  logs_[dim_] = kLogNoise;
}

double GaussianProcess::separation(const double* a, const double* b, std::size_t j) const {
  const double gap = a[j] - b[j];
  return weights_[j] * (is_unordered(context_, j) && gap != 0 ? 0.25 : gap * gap);
}

double GaussianProcess::distance(const double* a, const double* b) const {
  double sum = 0;
  for (std::size_t j = 0; j < dim_; ++j) sum += separation(a, b, j);
  return std::sqrt(sum);
}

// Returns the share of the variance that the points so far leave unexplained.
double GaussianProcess::whiten(const double* point) {
  const std::size_t count = factor_.size();
  whitened_.resize(count);
  for (std::size_t i = 0; i < count; ++i) whitened_[i] = matern(distance(point, points_[i]));
  for (std::size_t i = 0; i < count; ++i) {
    whitened_[i] = (whitened_[i] - dot(factor_[i].data(), whitened_.data(), i)) / factor_[i][i];
  }
  return std::max(1 - dot(whitened_.data(), whitened_.data(), count), 0.0);
}

bool GaussianProcess::factorise(const Vector& values) {
  const std::size_t count = values.size();
  for (std::size_t j = 0; j < dim_; ++j) weights_[j] = 5 * math::exp(-2 * logs_[j]);
  const double noise = math::exp(logs_[dim_]);
  factor_.clear();
  whitened_values_.resize(count);
  Vector ones(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double pivot = std::sqrt(whiten(points_[i]) + noise);
    whitened_values_[i] = (values[i] - dot(whitened_.data(), whitened_values_.data(), i)) / pivot;
    ones[i] = (1 - dot(whitened_.data(), ones.data(), i)) / pivot;
    whitened_.push_back(pivot);
    factor_.push_back(whitened_);
  }
  // The most likely mean and variance have closed forms.
  mean_ = dot(ones.data(), whitened_values_.data(), count) / dot(ones.data(), ones.data(), count);
  // The points crowd where values are low, so elsewhere they are likely to be higher.
  mean_ += 0.2 * (*std::max_element(values.begin(), values.end()) - mean_);
  add_scaled(whitened_values_.data(), -mean_, ones.data(), count);
  variance_ =
      dot(whitened_values_.data(), whitened_values_.data(), count) / static_cast<double>(count);
  return variance_ > 0 && variance_ < kInfinity;
}

// Equation 5.9 of the book.
Vector GaussianProcess::log_posterior_gradient() const {
  const std::size_t count = factor_.size();
  Rows inverse(count, count);  // of L, a column in each row
  Vector alpha(count);
  for (std::size_t c = 0; c < count; ++c) {
    double* column = inverse[c];
    column[c] = 1 / factor_[c][c];
    for (std::size_t i = c + 1; i < count; ++i) {
      column[i] = -dot(&factor_[i][c], column + c, i - c) / factor_[i][i];
    }
    alpha[c] = dot(column + c, &whitened_values_[c], count - c);
  }
  const auto misfit = [&](std::size_t a, std::size_t b) {
    return alpha[a] * alpha[b] / variance_ - dot(inverse[a] + a, inverse[b] + a, count - a);
  };
  Vector gradient(dim_ + 1);
  for (std::size_t a = 0; a < count; ++a) {
    gradient[dim_] += misfit(a, a) / 2;
    for (std::size_t b = 0; b < a; ++b) {
      const double r = distance(points_[a], points_[b]);
      const double pull = misfit(a, b) * (1 + r) * math::exp(-r) / 3;
      for (std::size_t j = 0; j < dim_; ++j) {
        gradient[j] += pull * separation(points_[a], points_[b], j);
      }
    }
  }
  gradient[dim_] *= math::exp(logs_[dim_]);
  gradient[dim_] -= (logs_[dim_] - (context_.found.noisy ? kLogKnownNoise : kLogNoise)) /
                    (kNoiseSpread * kNoiseSpread);
  const double usual = usual_log_length(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    gradient[j] -= (logs_[j] - usual) / (kLengthSpread * kLengthSpread);
  }
  return gradient;
}

bool GaussianProcess::fit(const Rows& points, const Vector& values, std::size_t steps) {
  points_ = points;
  for (std::size_t step = 0; factorise(values); ++step) {
    if (step == steps) return true;
    const Vector gradient = log_posterior_gradient();
    for (std::size_t j = 0; j <= dim_; ++j) {
      const double growth = gradient[j] * slopes_[j] > 0 ? 1.4 : 0.5;
      strides_[j] = std::clamp(strides_[j] * growth, 0.05, j < dim_ ? 0.4 : 1.0);
      logs_[j] += gradient[j] > 0 ? strides_[j] : -strides_[j];
      logs_[j] = std::clamp(logs_[j], kLeastLog, 4.0);
    }
    slopes_ = gradient;
  }
  return false;
}

GaussianProcess::Prediction GaussianProcess::predict(const double* point) {
  const double unexplained = whiten(point);
  return {mean_ + dot(whitened_.data(), whitened_values_.data(), whitened_.size()),
          std::sqrt(variance_ * unexplained)};
}

void GaussianProcess::assume(const double* point) {
  const double pivot = std::sqrt(whiten(point) + math::exp(kLeastLog));
  whitened_.push_back(pivot);
  factor_.push_back(whitened_);
  whitened_values_.push_back(0);
  points_.append(point);
}

}  // namespace wolfcore::search
