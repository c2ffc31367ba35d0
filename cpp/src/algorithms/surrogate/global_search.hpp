// Bayesian optimization. Each point is the one with the greatest expected improvement, times the
// chances that it meets the constraints (Schonlau, Welch and Jones 1998) and that it does not fail.
#pragma once

#include "algorithms/surrogate/feasibility.hpp"

namespace wolfcore::search {

class GlobalSearch {
 public:
  explicit GlobalSearch(Context& context);

  // Whether there are enough different values for a model. Until then the points are spread out.
  [[nodiscard]] bool informed(const Responses& data) const;
  // Empty if it finds no new point, as the space is nearly used up.
  Vector next_point(const Responses& data, const Rows& pending);
  // See FeasibilityModel.
  std::vector<Warp> warps(const Responses& data);
  // The point that the models take to be the best, which evens out noise. Empty without a model.
  [[nodiscard]] Vector recommendation(const Responses& data) const;

  void state(Serializer& serializer);

 private:
  void fit(const Responses& data, std::size_t steps);
  void update(const Responses& data);
  [[nodiscard]] std::pair<Vector, double> lowest_mean(const Responses& data);
  [[nodiscard]] double believe(const Responses& data, const Rows& pending);

  Context& context_;
  GaussianProcess value_;
  FeasibilityModel feasibility_;
  std::size_t learnt_at_ = 0;  // the number of rows

  // Of the latest fit, which can be made again and so is not saved.
  std::size_t fitted_at_ = 0;
  bool fitted_to_noise_ = false;
  bool has_value_ = false;
  Indices rows_;
};

}  // namespace wolfcore::search
