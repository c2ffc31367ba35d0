// Chooses points by a Gaussian process for each objective. A point is worth the hypervolume that it
// would add if it were somewhat better than predicted (Ponweiser and others 2008), times the chance
// that it is feasible. It reads every observation, whoever proposed it.
#pragma once

#include "algorithms/fronts/auto/hypervolume_gain.hpp"
#include "algorithms/surrogate/feasibility.hpp"

namespace wolfcore::fronts {

class FrontModel {
 public:
  explicit FrontModel(search::Context& context) : context_(context), feasibility_(context) {}

  // The evaluations that the first fit needs. Until then the points are spread out.
  static std::size_t design_size(std::size_t dim);

  // Appends up to `count` new points, which keep away from the `pending` ones and from each other.
  void propose(search::Rows& batch, std::size_t count, search::Rows pending);
  void state(Serializer& serializer);

 private:
  struct Sample {
    Members members;   // one for each observation
    Indices training;  // the members that the models are fitted to
    Indices best;      // the front, or the least infeasible
    bool feasible = false;
  };

  [[nodiscard]] Sample sample_of(const search::Responses& data);
  bool fit(const search::Responses& data, const Sample& sample);
  // `optimism` is the number of standard deviations that are taken off.
  [[nodiscard]] Objectives predict(const double* point, double optimism);
  [[nodiscard]] HypervolumeGain gain_over(const Sample& sample, const search::Rows& pending);
  [[nodiscard]] Vector blend(const Sample& sample);
  [[nodiscard]] Vector best_point(const Sample& sample, const search::Rows& taken,
                                  const search::Rows& pending);

  search::Context& context_;
  std::vector<search::GaussianProcess> processes_;  // one for each objective
  std::vector<search::Warp> warps_;                 // likewise, of the latest fit
  search::FeasibilityModel feasibility_;
  std::size_t learnt_at_ = 0;  // the number of observations
};

}  // namespace wolfcore::fronts
