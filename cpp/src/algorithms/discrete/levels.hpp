// A discrete variable divides its side of the cube into equal cells, one for each of its levels.
#pragma once

#include <cmath>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

inline bool is_unordered(const Context& context, std::size_t j) {
  return context.cube.kinds[j] == VariableKind::unordered;
}

inline double level_count(const Context& context, std::size_t j) {
  return std::round(1 / context.cube.grid[j]);
}

inline double level_at(const Context& context, std::size_t j, double u) {
  return std::min(std::floor(u / context.cube.grid[j]), level_count(context, j) - 1);
}

inline double middle_of(const Context& context, std::size_t j, double level) {
  return clip((level + 0.5) * context.cube.grid[j]);
}

inline void snap_to_grid(const Context& context, double* point) {
  for (std::size_t j = 0; j < context.cube.dim; ++j) {
    if (context.cube.grid[j] > 0) point[j] = middle_of(context, j, level_at(context, j, point[j]));
  }
}

// Points that decode alike become equal.
inline void snap(const Context& context, double* point) {
  if (context.cube.canonicalize) context.cube.canonicalize(point);
  snap_to_grid(context, point);
}

inline Vector snapped(const Context& context, Vector point) {
  snap(context, point.data());
  return point;
}

template <class Test>
std::vector<std::size_t> variables_where(const Context& context, Test test) {
  std::vector<std::size_t> found;
  for (std::size_t j = 0; j < context.cube.dim; ++j) {
    if (test(j)) found.push_back(j);
  }
  return found;
}

inline std::vector<std::size_t> real_variables(const Context& context) {
  return variables_where(context, [&](std::size_t j) { return context.cube.grid[j] == 0; });
}

inline std::vector<std::size_t> discrete_variables(const Context& context) {
  return variables_where(context, [&](std::size_t j) { return context.cube.grid[j] > 0; });
}

inline std::vector<std::size_t> unordered_variables(const Context& context) {
  return variables_where(context, [&](std::size_t j) { return is_unordered(context, j); });
}

}  // namespace wolfcore::search
