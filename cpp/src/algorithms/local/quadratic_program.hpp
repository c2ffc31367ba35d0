// A dense convex quadratic program, solved by the dual method of Goldfarb and Idnani (1983).
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

struct Interval {
  double low = -kInfinity;
  double high = kInfinity;
  // Positive above the interval, negative below it, and 0 inside.
  [[nodiscard]] double excess(double x) const {
    return x > high ? x - high : std::min(x - low, 0.0);
  }
};

// Minimise g'd + d'Hd / 2 + penalty * sum |excess of normal_i'd over range_i|, with d in `bounds`.
// The penalty is exact: if it is above every multiplier, all rows are met. So there is always a
// solution, even where the rows contradict each other.
struct QuadraticProgram {
  explicit QuadraticProgram(const Rows& its_normals)
      : normals(its_normals),
        factor(normals.dim(), normals.dim()),
        gradient(normals.dim()),
        ranges(normals.size()),
        bounds(normals.dim()) {}

  const Rows& normals;  // of length 1 or 0
  Rows factor;          // the Cholesky factor of H
  Vector gradient;
  std::vector<Interval> ranges;
  std::vector<Interval> bounds;
  double penalty = kInfinity;
  std::vector<std::size_t> likely_active;  // rows; a good guess saves time
};

struct QuadraticSolution {
  Vector step;
  Vector multipliers;    // one a row; positive at the high end of its range
  bool relaxed = false;  // some row is not met
};

QuadraticSolution solve(const QuadraticProgram& program);

}  // namespace wolfcore::search
