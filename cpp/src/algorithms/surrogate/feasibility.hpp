// The chance that a point meets all constraints and that its evaluation does not fail.
#pragma once

#include <array>

#include "algorithms/surrogate/responses.hpp"
#include "algorithms/surrogate/warp.hpp"

namespace wolfcore::search {

class FeasibilityModel {
 public:
  // In units of an equality's typical size. The maximiser could not hit anything narrower.
  static constexpr double kEqualityWidth = 0.03;

  explicit FeasibilityModel(const Context& context);

  // On these rows, after `steps` of learning. A constraint that has always held gets no model.
  void fit(const Responses& data, const Indices& rows, std::size_t steps);
  // In place of the points that were assumed before.
  void assume(const Rows& pending);
  [[nodiscard]] double log_chance(const double* point);
  // For each output; that of the value and of a constraint without a model changes nothing.
  [[nodiscard]] std::vector<Warp> warps() const;

  void state(Serializer& serializer);

 private:
  // Constraints that share a process, on the rows that have all of them.
  struct Group {
    GaussianProcess process;
    Indices outputs = {};
    std::vector<Warp> warps = {};  // none if it has nothing to fit
  };

  void fit_group(Group& group, const Responses& data, const Indices& rows, std::size_t steps) const;
  void fit_failures(const Responses& data, const Indices& rows, std::size_t steps);

  const Context& context_;
  // Those that are known wherever any is, as those of keep_feasible are, and then the others.
  std::array<Group, 2> groups_;
  std::vector<Interval> allowed_;
  GaussianProcess failures_;
  bool has_failures_ = false;
};

}  // namespace wolfcore::search
