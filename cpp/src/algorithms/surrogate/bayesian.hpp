// Bayesian optimization: each point is the one with the greatest expected improvement under a
// Gaussian process (Jones, Schonlau and Welch 1998). It takes every kind of variable.
#pragma once

#include "algorithms/surrogate/gaussian_process.hpp"

namespace wolfcore::search {

class BayesianSearch final : public Search {
 public:
  // A fit costs the cube of the number of points, so the search ends when it has this many.
  static constexpr std::size_t kMostPoints = 160;

  explicit BayesianSearch(Context& context);

  SearchStatus propose(Batch& batch, const Request& request) override;
  // Also takes points that others have proposed.
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override;

  [[nodiscard]] const Rows& points() const { return points_; }
  [[nodiscard]] const Scores& scores() const { return scores_; }

 private:
  [[nodiscard]] Vector warped_values() const;
  [[nodiscard]] bool known(const Vector& point, const Rows& batch) const;
  [[nodiscard]] Vector neighbour(const double* point, double radius);
  [[nodiscard]] Vector most_promising(const Rows& batch);
  [[nodiscard]] Vector farthest(const Rows& batch);

  Rows points_;
  Scores scores_;
  GaussianProcess process_;
};

}  // namespace wolfcore::search
