// Maps the front found so far to the unit box, so that the objectives' units do not matter.
#pragma once

#include "algorithms/fronts/members.hpp"

namespace wolfcore::fronts {

struct Scale {
  std::size_t objective_count = 0;  // 0 until a point has values
  Objectives low{}, weight{};

  // Spans the members at `front`. An objective in which they are all equal spans all members.
  static Scale of(const Members& members, const Indices& front);

  [[nodiscard]] double scaled(const Objectives& f, std::size_t k) const {
    return (f[k] - low[k]) * weight[k];
  }
  // Squared, as is the next.
  [[nodiscard]] double distance(const Objectives& a, const Objectives& b) const {
    return lead(a, b) + lead(b, a);
  }
  // How far `a` lies outside the region that `b` dominates.
  [[nodiscard]] double lead(const Objectives& a, const Objectives& b) const {
    return lead_over(a.data(), b.data(), weight.data(), objective_count);
  }
  // The sum of the scaled objectives, with one weight for `axis` and another for the rest.
  [[nodiscard]] double sum(const Objectives& f, std::size_t axis, double along,
                           double across) const;
  void state(Serializer& serializer);
};

// The weight of the other objectives at an end of the front. It keeps a point that is barely the
// best in one objective, and far off in the others, from counting as that end.
inline constexpr double kLeastWeight = 1e-3;

}  // namespace wolfcore::fronts
