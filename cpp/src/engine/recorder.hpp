// The books of a run: counts, the best point so far and the history.
#pragma once

#include <optional>
#include <vector>

#include "engine/history.hpp"
#include "engine/objective.hpp"
#include "engine/ordering.hpp"
#include "support/mean.hpp"

namespace wolfcore {

// How good a point is by the user's own tolerances.
struct Standing {
  double value = kNaN;  // to be minimised
  double violation = 0;
  double maxcv = 0;

  // Feasible beats infeasible, then less violation, then the lower value; NaN ranks last.
  [[nodiscard]] bool beats(const Standing& other) const;
  void state(Serializer& serializer) { serializer.fields(value, violation, maxcv); }
};

// What came back for consecutive points, from the first of a span on.
struct Readings {
  const double* values;
  const double* constraints;
  ConstraintCounts counts;
};

class Recorder {
 public:
  Recorder(std::size_t dim, bool maximize, std::optional<double> penalty, HistoryLevel level);

  // Books the points and writes the search's scores to scores[span].
  void record(const Points& points, Span span, const Readings& readings, Score* scores);
  void close_iteration(double coefficient);

  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  [[nodiscard]] std::uint64_t closed_iterations() const { return iterations_; }
  [[nodiscard]] bool inside_iteration() const { return inside_iteration_; }
  [[nodiscard]] std::uint64_t iterations_without_gain() const { return iterations_without_gain_; }
  [[nodiscard]] const Standing& best() const { return best_; }
  [[nodiscard]] const std::vector<double>& best_point() const { return best_point_; }
  // Between the user's sign and the minimised one, either way.
  [[nodiscard]] double signed_value(double value) const { return sign_ * value; }
  [[nodiscard]] const History& history() const { return history_; }
  // The row that the iteration under way would get now.
  [[nodiscard]] HistoryRow open_row(double coefficient) const;

  void state(Serializer& serializer);

 private:
  [[nodiscard]] Score search_score(Score raw) const;

  double sign_;
  std::optional<double> penalty_;
  HistoryLevel level_;
  std::uint64_t evaluations_ = 0;
  std::uint64_t iterations_ = 0;
  std::uint64_t iterations_without_gain_ = 0;
  bool inside_iteration_ = false;
  bool gained_ = false;
  Standing best_;
  std::vector<double> best_point_;
  FiniteMean iteration_mean_;
  History history_;
};

}  // namespace wolfcore
