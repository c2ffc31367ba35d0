// Selection between members and their trials.
#pragma once

#include <algorithm>

#include "simd/lanes.hpp"

WOLFCORE_LANES_BEGIN

// Calls visit(i) for each i below `count` that passes the test. The tests of a stretch come first,
// as a branch on each could not be predicted.
template <class Test, class Visit>
WOLFCORE_INLINE void for_each_passing(std::size_t count, Test test, Visit visit) {
  constexpr std::size_t kStretch = 64;
  std::size_t passed[kStretch];
  for (std::size_t first = 0; first < count; first += kStretch) {
    std::size_t found = 0;
    for (std::size_t i = first; i < std::min(count, first + kStretch); ++i) {
      passed[found] = i;
      found += static_cast<std::size_t>(test(i));
    }
    for (std::size_t k = 0; k < found; ++k) visit(passed[k]);
  }
}

WOLFCORE_LANES_END
