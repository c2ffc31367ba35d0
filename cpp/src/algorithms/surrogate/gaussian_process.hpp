// A Gaussian process for one or several outputs (Rasmussen and Williams 2006, chapters 2, 4 and 5).
// The outputs share the kernel and its factorisation; each has its own mean and variance.
//
// The kernel is Matérn 5/2 with a length scale for each variable, plus a trend: a slope, a round
// bowl, and a parabola along each axis. Two options of an unordered choice are equal or not.
#pragma once

#include "algorithms/common/context.hpp"
#include "algorithms/surrogate/cholesky.hpp"

namespace wolfcore::search {

struct Prediction {
  double mean = 0;
  double deviation = 0;
};

class GaussianProcess {
 public:
  // The hyperparameters are logarithms: of the length scales, and then of these variances as
  // multiples of the Matérn part's.
  enum Variance : std::uint8_t { kNoise, kSlope, kBowl, kAxes, kVariances };

  // `pessimism` moves the prior mean by this share of the way to the highest value. In a search for
  // a minimum the points crowd where values are low, so elsewhere they are likely to be higher.
  explicit GaussianProcess(const Cube& cube, double pessimism = 0);

  // The usual call: the next three in turn, with `steps` of learning.
  bool fit(const Rows& points, const std::vector<Vector>& outputs, std::size_t steps,
           bool noisy = false);
  // Factorises the kernel matrix.
  void set_points(const Rows& points);
  // Each output has a finite value for each point. Returns false if no output varies.
  bool set_values(const std::vector<Vector>& outputs);
  // One step towards the most probable hyperparameters. Points and values must then be set again.
  void learn(bool noisy);

  // Up to a constant that depends only on the points, at the most likely mean and variance.
  [[nodiscard]] double log_likelihood(const Vector& values) const;
  // By the hyperparameters, summed over the outputs.
  [[nodiscard]] Vector log_likelihood_gradient() const;

  // One for each output, without the noise. The result lasts until the next call.
  const std::vector<Prediction>& predict(const double* point);
  // The same with deviations of 0, in a time that is linear in the number of points.
  const std::vector<Prediction>& predict_means(const double* point);
  // Takes the predicted means at a point as observed, so that the search avoids the point.
  void assume(const double* point);
  void forget_assumptions();

  [[nodiscard]] double length_scale(std::size_t j) const { return math::exp(logs_[j]); }
  [[nodiscard]] double variance(Variance part) const { return math::exp(logs_[dim_ + part]); }
  [[nodiscard]] double prior_mean(std::size_t output) const { return outputs_[output].mean; }
  [[nodiscard]] double prior_variance(std::size_t output) const {
    return outputs_[output].variance;
  }
  void set_hyperparameters(const Vector& logs) { logs_ = logs; }

  // Only the hyperparameters last from one fit to the next.
  void state(Serializer& serializer) { serializer.fields(logs_, strides_, slopes_); }

 private:
  struct Output {
    double mean = 0;
    double variance = 0;
    Vector weights;  // K^-1 (values - mean)
  };

  [[nodiscard]] Vector whiten(Vector values, double pessimism, double& mean) const;
  [[nodiscard]] double whole_slope_variance() const;
  void encode(const double* point);
  [[nodiscard]] double squared_distance(const double* a, const double* b) const;
  void correlate(const double* point, std::size_t count);
  void append(const double* point, double noise);

  std::size_t dim_;
  double pessimism_;
  std::vector<std::size_t> ordered_, unordered_;
  Vector logs_;
  Vector strides_, slopes_;  // of Rprop (Riedmiller and Braun 1993)

  Vector inverse_lengths_;
  std::array<double, kVariances> amplitudes_{};
  // A point's code: its scaled ordered and its unordered variables, then the trend's features.
  Rows codes_;
  std::size_t observed_ = 0;  // the points after these are assumed
  GrowingCholesky factor_;
  Vector whitened_ones_;
  std::vector<Output> outputs_;

  // Of the latest point. Its own variance follows its covariances.
  Vector code_, covariances_;
  std::vector<Prediction> predictions_;
};

}  // namespace wolfcore::search
