// The observations as the models of one objective read them: for each point a list of outputs,
// which are the value, the inequalities and the equalities. What is not known is NaN.
#pragma once

#include <cmath>

#include "algorithms/common/observations.hpp"
#include "algorithms/local/quadratic_program.hpp"
#include "algorithms/surrogate/warp.hpp"

namespace wolfcore::search {

using Indices = std::vector<std::size_t>;

class Responses {
 public:
  explicit Responses(const Context& context);

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] std::size_t output_count() const { return allowed_.size(); }
  // Points that decode alike are equal.
  [[nodiscard]] const Rows& points() const { return points_; }
  [[nodiscard]] const double* outputs(std::size_t row) const { return outputs_[row]; }
  [[nodiscard]] double value(std::size_t row) const { return outputs_[row][0]; }
  // For each output; the value's is unbounded.
  [[nodiscard]] const std::vector<Interval>& allowed() const { return allowed_; }

  // It has no value, or one so far above all others that it says nothing about them.
  [[nodiscard]] bool failed(std::size_t row) const { return std::isnan(value(row)); }
  [[nodiscard]] bool complete(std::size_t row) const {
    return all_finite(outputs_[row], output_count());
  }
  // A row from before the run may lie outside the cube.
  [[nodiscard]] bool inside(std::size_t row) const;
  // The summed excess of the constraints that are known, each in units of its typical size.
  [[nodiscard]] double violation(std::size_t row) const { return violations_[row]; }
  [[nodiscard]] bool feasible(std::size_t row) const {
    return complete(row) && violations_[row] == 0;
  }
  // Complete rows come first, then the smaller violation, then the lower value.
  [[nodiscard]] bool better(std::size_t a, std::size_t b) const;
  // All rows in that order.
  [[nodiscard]] const Indices& ranking() const { return ranking_; }

  // Of the given rows, those that have all these outputs: their points, and each output's values.
  [[nodiscard]] std::pair<Rows, std::vector<Vector>> table(const Indices& rows,
                                                           const Indices& wanted) const;
  // At most `most` rows for a model of the whole cube: the best, and then the earliest. No two are
  // nearer than `spacing`.
  [[nodiscard]] Indices thinned(std::size_t most, double spacing) const;
  // For a local model: each output and its range are warped, and the points are only rounded to the
  // grids. So it learns that a direction has no effect, such as that of an inactive variable.
  [[nodiscard]] Responses for_descent(const Context& context, const std::vector<Warp>& warps) const;

 private:
  void read_outputs(const Observations& observations);
  [[nodiscard]] bool near_any(const Indices& rows, std::size_t row, double spacing) const;
  [[nodiscard]] Indices usual_rows() const;
  void drop_outliers(const Indices& usual_rows);
  void measure_violations(const Indices& usual_rows);

  Rows points_;
  Rows outputs_{1};
  std::vector<Interval> allowed_;
  Vector violations_;
  Indices ranking_;
};

}  // namespace wolfcore::search
