#pragma once

#include <vector>

#include "engine/algorithm.hpp"

namespace wolfcore::search {

// The variables with more than one value. If there is none, the first stands in.
inline std::vector<std::size_t> free_variables(const Box& box) {
  std::vector<std::size_t> free;
  for (std::size_t j = 0; j < box.dim; ++j) {
    if (box.high[j] - box.low[j] > 1.5 * box.grid[j]) free.push_back(j);
  }
  if (free.empty()) free.push_back(0);
  return free;
}

}  // namespace wolfcore::search
