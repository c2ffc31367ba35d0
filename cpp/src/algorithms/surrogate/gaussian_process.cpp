#include "algorithms/surrogate/gaussian_process.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

// The normal prior of a hyperparameter, and the longest step that learning takes in it.
struct Prior {
  double mean, deviation, longest_stride;
};

constexpr Prior kLength{-0.9, 1, 0.4};
constexpr Prior kSlightNoise{-8, 3, 1};
constexpr Prior kKnownNoise{-3, 3, 1};
constexpr Prior kTrend{-1, 3, 1};
constexpr Prior kAxesTrend{-2, 3, 1};

// Length scales grow with the root of the dimension (Hvarfner, Hellsten and Nardi 2024).
Prior prior_of(std::size_t index, std::size_t dim, bool noisy) {
  if (index == dim + GaussianProcess::kNoise) return noisy ? kKnownNoise : kSlightNoise;
  if (index >= dim) return index == dim + GaussianProcess::kAxes ? kAxesTrend : kTrend;
  Prior prior = kLength;
  prior.mean += 0.5 * math::log(static_cast<double>(dim));
  return prior;
}

constexpr double kLeastLog = -18;
constexpr double kGreatestLog = 10;
constexpr double kFirstStride = 0.2;
constexpr double kShortestStride = 0.05;
constexpr double kStrideGrowth = 1.4;
constexpr double kLeastNoise = 1e-8;
// A bowl whose bottom is anywhere in the cube brings a slope with this multiple of its variance.
// Without that, the trend would favour the centre.
constexpr double kSlopeOfBowl = 5;
// Between two options of a choice, as the square of a distance in the cube.
constexpr double kOptionsApart = 0.25;

// `r` is the scaled distance times the root of 5.
double matern(double r) { return (1 + r + r * r / 3) * math::exp(-r); }

}  // namespace

GaussianProcess::GaussianProcess(const Cube& cube, double pessimism)
    : dim_(cube.dim),
      pessimism_(pessimism),
      logs_(dim_ + kVariances),
      strides_(logs_.size(), kFirstStride),
      slopes_(logs_.size()),
      inverse_lengths_(dim_),
      codes_(1) {
  for (std::size_t j = 0; j < dim_; ++j) {
    (cube.kinds[j] == VariableKind::unordered ? unordered_ : ordered_).push_back(j);
  }
  for (std::size_t k = 0; k < logs_.size(); ++k) logs_[k] = prior_of(k, dim_, false).mean;
  code_.resize(dim_ + 2 * ordered_.size() + 1);
  codes_ = Rows(code_.size());
}

// The features are Legendre polynomials, so each part of the trend has variance 1 over the cube.
void GaussianProcess::encode(const double* point) {
  const std::size_t count = ordered_.size();
  double* const slope = &code_[dim_];
  double* const axes = slope + count;
  double bowl = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double x = point[ordered_[k]];
    const double linear = std::sqrt(12.0) * (x - 0.5);
    const double square = std::sqrt(1.25) * (linear * linear - 1);
    code_[k] = x * inverse_lengths_[ordered_[k]];
    slope[k] = amplitudes_[kSlope] * linear;
    axes[k] = amplitudes_[kAxes] * square;
    bowl += square;
  }
  code_.back() = amplitudes_[kBowl] * bowl;
  for (std::size_t k = 0; k < unordered_.size(); ++k) code_[count + k] = point[unordered_[k]];
}

double GaussianProcess::squared_distance(const double* a, const double* b) const {
  const std::size_t count = ordered_.size();
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) sum += (a[k] - b[k]) * (a[k] - b[k]);
  for (std::size_t k = count; k < dim_; ++k) {
    const double inverse = inverse_lengths_[unordered_[k - count]];
    if (a[k] != b[k]) sum += kOptionsApart * inverse * inverse;
  }
  return sum;
}

void GaussianProcess::correlate(const double* point, std::size_t count) {
  encode(point);
  const double* const features = &code_[dim_];
  const std::size_t feature_count = code_.size() - dim_;
  covariances_.resize(count + 1);
  for (std::size_t i = 0; i < count; ++i) {
    covariances_[i] = matern(std::sqrt(squared_distance(code_.data(), codes_[i]))) +
                      dot(features, codes_[i] + dim_, feature_count);
  }
  covariances_[count] = 1 + dot(features, features, feature_count);
}

void GaussianProcess::append(const double* point, double noise) {
  correlate(point, factor_.size());
  covariances_.back() += noise;
  factor_.append(covariances_.data(), noise);
  codes_.append(code_.data());
}

double GaussianProcess::whole_slope_variance() const {
  return variance(kSlope) + kSlopeOfBowl * (variance(kBowl) + variance(kAxes));
}

void GaussianProcess::set_points(const Rows& points) {
  for (std::size_t j = 0; j < dim_; ++j) inverse_lengths_[j] = std::sqrt(5.0) / length_scale(j);
  const auto count = static_cast<double>(std::max<std::size_t>(ordered_.size(), 1));
  amplitudes_[kSlope] = std::sqrt(whole_slope_variance() / count);
  amplitudes_[kBowl] = std::sqrt(variance(kBowl) / count);
  amplitudes_[kAxes] = std::sqrt(variance(kAxes) / count);
  observed_ = 0;
  forget_assumptions();
  const double noise = variance(kNoise);
  for (; observed_ < points.size(); ++observed_) append(points[observed_], noise);
  whitened_ones_.assign(observed_, 1.0);
  factor_.solve_lower(whitened_ones_.data(), observed_);
}

// Returns L^-1 (values - mean), where the most likely mean has a closed form.
Vector GaussianProcess::whiten(Vector values, double pessimism, double& mean) const {
  const double highest = *std::max_element(values.begin(), values.end());
  const double* const ones = whitened_ones_.data();
  for (double& value : values) value -= highest;
  factor_.solve_lower(values.data(), observed_);
  const double shift =
      (1 - pessimism) * dot(ones, values.data(), observed_) / dot(ones, ones, observed_);
  add_scaled(values.data(), -shift, ones, observed_);
  mean = highest + shift;
  return values;
}

double GaussianProcess::log_likelihood(const Vector& values) const {
  double mean = 0;
  const Vector whitened = whiten(values, 0, mean);
  const double squares = dot(whitened.data(), whitened.data(), observed_);
  return -0.5 * static_cast<double>(observed_) * math::log(squares);
}

bool GaussianProcess::set_values(const std::vector<Vector>& outputs) {
  outputs_.resize(outputs.size());
  predictions_.resize(outputs.size());
  bool varies = false;
  for (std::size_t k = 0; k < outputs.size() && observed_ > 0; ++k) {
    auto& [mean, output_variance, weights] = outputs_[k];
    weights = whiten(outputs[k], pessimism_, mean);
    output_variance =
        dot(weights.data(), weights.data(), observed_) / static_cast<double>(observed_);
    factor_.solve_upper(weights.data(), observed_);
    if (!(output_variance < kInfinity)) return false;
    varies = varies || output_variance > 0;
  }
  return varies;
}

// Equation 5.9 of the book.
Vector GaussianProcess::log_likelihood_gradient() const {
  const std::size_t count = observed_;
  Rows inverse(count, count);  // of L, a column in each row
  for (std::size_t c = 0; c < count; ++c) {
    double* column = inverse[c];
    column[c] = 1 / factor_.row(c)[c];
    for (std::size_t i = c + 1; i < count; ++i) {
      column[i] = -dot(factor_.row(i) + c, column + c, i - c) / factor_.row(i)[i];
    }
  }
  Rows weights(outputs_.size(), count);
  double varying = 0;
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    if (!(outputs_[k].variance > 0)) continue;
    varying += 1;
    const double scale = 1 / std::sqrt(outputs_[k].variance);
    for (std::size_t i = 0; i < count; ++i) weights[i][k] = scale * outputs_[k].weights[i];
  }
  const std::size_t ordered = ordered_.size();
  Vector gradient(logs_.size());
  double* const by_variance = &gradient[dim_];
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      const double misfit = (dot(weights[a], weights[b], weights.dim()) -
                             varying * dot(inverse[a] + a, inverse[b] + a, count - a)) *
                            (a == b ? 0.5 : 1);
      const double* const x = codes_[a];
      const double* const y = codes_[b];
      if (a == b) by_variance[kNoise] += misfit * variance(kNoise);
      by_variance[kSlope] += misfit * dot(x + dim_, y + dim_, ordered);
      by_variance[kAxes] += misfit * dot(x + dim_ + ordered, y + dim_ + ordered, ordered);
      by_variance[kBowl] += misfit * x[code_.size() - 1] * y[code_.size() - 1];
      const double r = std::sqrt(squared_distance(x, y));
      const double pull = misfit * (1 + r) * math::exp(-r) / 3;
      for (std::size_t k = 0; k < ordered; ++k) {
        gradient[ordered_[k]] += pull * (x[k] - y[k]) * (x[k] - y[k]);
      }
      for (std::size_t k = ordered; k < dim_; ++k) {
        const std::size_t j = unordered_[k - ordered];
        if (x[k] == y[k]) continue;
        gradient[j] += pull * kOptionsApart * inverse_lengths_[j] * inverse_lengths_[j];
      }
    }
  }
  const double by_slope = by_variance[kSlope] / whole_slope_variance();
  by_variance[kSlope] = by_slope * variance(kSlope);
  by_variance[kBowl] += by_slope * kSlopeOfBowl * variance(kBowl);
  by_variance[kAxes] += by_slope * kSlopeOfBowl * variance(kAxes);
  return gradient;
}

void GaussianProcess::learn(bool noisy) {
  const Vector gradient = log_likelihood_gradient();
  for (std::size_t k = 0; k < logs_.size(); ++k) {
    const Prior prior = prior_of(k, dim_, noisy);
    const double slope =
        gradient[k] - (logs_[k] - prior.mean) / (prior.deviation * prior.deviation);
    const double growth = slope * slopes_[k] > 0 ? kStrideGrowth : 0.5;
    strides_[k] = std::clamp(strides_[k] * growth, kShortestStride, prior.longest_stride);
    logs_[k] =
        std::clamp(logs_[k] + (slope > 0 ? strides_[k] : -strides_[k]), kLeastLog, kGreatestLog);
    slopes_[k] = slope;
  }
}

bool GaussianProcess::fit(const Rows& points, const std::vector<Vector>& outputs, std::size_t steps,
                          bool noisy) {
  for (std::size_t step = 0;; ++step) {
    set_points(points);
    if (!set_values(outputs)) return false;
    if (step == steps) return true;
    learn(noisy);
  }
}

const std::vector<Prediction>& GaussianProcess::predict_means(const double* point) {
  correlate(point, factor_.size());
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    const Output& output = outputs_[k];
    predictions_[k] = {output.mean + dot(covariances_.data(), output.weights.data(), observed_), 0};
  }
  return predictions_;
}

const std::vector<Prediction>& GaussianProcess::predict(const double* point) {
  predict_means(point);
  const std::size_t count = factor_.size();
  factor_.solve_lower(covariances_.data(), count);
  const double unexplained =
      std::max(covariances_[count] - dot(covariances_.data(), covariances_.data(), count), 0.0);
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    predictions_[k].deviation = std::sqrt(outputs_[k].variance * unexplained);
  }
  return predictions_;
}

void GaussianProcess::assume(const double* point) { append(point, kLeastNoise); }

void GaussianProcess::forget_assumptions() {
  factor_.truncate(observed_);
  codes_.resize(observed_);
}

}  // namespace wolfcore::search
