// A Gaussian process with a Matérn 5/2 kernel and a length scale for each variable (Rasmussen and
// Williams 2006, chapters 2, 4 and 5). Two options of an unordered choice are equal or one apart.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class GaussianProcess {
 public:
  struct Prediction {
    double mean;
    double deviation;
  };

  explicit GaussianProcess(const Context& context);

  // Conditions on values of about unit spread, after `steps` steps towards the most probable
  // hyperparameters. Returns false if it cannot.
  bool fit(const Rows& points, const Vector& values, std::size_t steps);
  [[nodiscard]] Prediction predict(const double* point);
  // Takes the predicted mean at a point as observed, so that the next point of a batch avoids it.
  void assume(const double* point);
  [[nodiscard]] double length_scale(std::size_t j) const { return math::exp(logs_[j]); }

  // Only the hyperparameters last from one fit to the next.
  void state(Serializer& serializer) { serializer.fields(logs_, strides_, slopes_); }

 private:
  [[nodiscard]] double separation(const double* a, const double* b, std::size_t j) const;
  [[nodiscard]] double distance(const double* a, const double* b) const;
  double whiten(const double* point);
  bool factorise(const Vector& values);
  [[nodiscard]] Vector log_posterior_gradient() const;

  const Context& context_;
  std::size_t dim_;
  // The logarithms of the length scales and, last, of the noise's share of the variance.
  Vector logs_;
  Vector strides_, slopes_;  // of Rprop (Riedmiller and Braun 1993)

  Rows points_;
  Vector weights_;              // of each variable's squared separation
  std::vector<Vector> factor_;  // the rows of L, where L L' is the correlation matrix
  Vector whitened_values_;      // L^-1 (values - mean)
  Vector whitened_;             // L^-1 (the correlations of the latest point)
  double mean_ = 0;
  double variance_ = 1;
};

}  // namespace wolfcore::search
