// How algorithms compare points.
#pragma once

#include <algorithm>

#include "simd/math.hpp"
#include "support/serializer.hpp"

namespace wolfcore {

// Never NaN. The default is the worst score, which a NaN value gets.
struct Score {
  double value = kInfinity;       // to be minimised, with any static penalty included
  double violation = kInfinity;   // summed excess of the inequalities
  double equality_violation = 0;  // summed excess of the equalities over their tolerances

  void state(Serializer& serializer) { serializer.fields(value, violation, equality_violation); }
};

// Less infeasible wins, then the lower value. Equalities are forgiven up to a slack that the driver
// tightens over the run, so scores must be compared anew and not kept as ranks.
struct Ordering {
  double slack = 0;

  [[nodiscard]] double infeasibility(const Score& score) const {
    return score.violation + std::max(score.equality_violation - slack, 0.0);
  }

  [[nodiscard]] bool better(const Score& a, const Score& b) const {
    if (a.violation == b.violation && a.equality_violation == b.equality_violation)
      return a.value < b.value;
    const double excess_a = infeasibility(a);
    const double excess_b = infeasibility(b);
    return excess_a == excess_b ? a.value < b.value : excess_a < excess_b;
  }
};

}  // namespace wolfcore
