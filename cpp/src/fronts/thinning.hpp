// An even choice among the points of a front.
#pragma once

#include <cstddef>
#include <vector>

namespace wolfcore {

// The rising indices of `count` rows of `values`, or of all if there are no more. Each objective's
// least row comes first in the choice, and then its greatest. Units do not matter.
std::vector<std::size_t> thin_evenly(const std::vector<double>& values, std::size_t objectives,
                                     std::size_t count);

}  // namespace wolfcore
