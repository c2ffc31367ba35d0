// What a run keeps: counts, the best point so far or the front, and the history.
#pragma once

#include <optional>
#include <vector>

#include "engine/constraint_scales.hpp"
#include "engine/evaluation_log.hpp"
#include "engine/history.hpp"
#include "engine/points.hpp"
#include "fronts/pareto_archive.hpp"
#include "support/mean.hpp"

namespace wolfcore {

// The best point so far.
struct Incumbent {
  bool exists = false;
  Fitness fitness;  // its value is to be minimised
  std::vector<double> x;
  Outputs outputs;
};

// Under noise: the fresh values at the answer, summed up by Welford's method.
struct Samples {
  double count = 0;
  double mean = 0;
  double squares = 0;  // of the deviations from the mean

  void add(double value);
  // NaN for a single value.
  [[nodiscard]] double standard_error() const;
  void state(Serializer& serializer) { serializer.fields(count, mean, squares); }
};

class Recorder {
 public:
  Recorder(std::size_t dim, bool maximize, HistoryLevel level,
           const std::optional<FrontSettings>& front);

  // Takes the evaluations of points[span], and writes their unweighted scores to scores[span].
  // Returns whether all are finite and unconstrained, so that an algorithm can take them as they
  // are.
  bool record(const Points& points, Span span, const Evaluations& evaluations, Score* scores);
  // Before `record`, in a run that has derivatives.
  void count_gradient(double value, const Outputs& outputs);
  // For a point that was not evaluated, as it breaks a keep_feasible constraint.
  Score record_blocked(const Points& points, std::size_t point, const Outputs& outputs);
  // Lets a point that the run did not evaluate be the answer. Returns whether it joined a front.
  bool offer(const Points& points, std::size_t point, double value, const Outputs& outputs);
  // Takes back what was offered. No evaluation may have succeeded yet.
  void forget_answer();
  // Makes a recorded point the answer, with the mean of its values that come this way. From then on
  // no lucky value replaces the answer. A point that failed or is infeasible is passed over.
  void sample_answer(const Points& points, std::size_t point, double value, const Outputs& outputs);
  // Makes room for the best point's outputs, so that the loop allocates nothing.
  void reserve(const Outputs& example);
  void open_iteration() { inside_iteration_ = true; }
  void close_iteration(double coefficient);
  // Gives the history a row inside an iteration. It counts in `nit`, but for no stop rule.
  void close_step(double coefficient);

  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  // The evaluations that came with derivatives.
  [[nodiscard]] std::uint64_t gradients() const { return gradients_; }
  [[nodiscard]] std::uint64_t closed_iterations() const { return iterations_; }
  [[nodiscard]] std::uint64_t closed_rows() const { return iterations_ + steps_; }
  // Of the evaluations that gave no value.
  [[nodiscard]] std::uint64_t count(RowStatus status) const {
    return without_value_.at(static_cast<std::size_t>(status));
  }
  [[nodiscard]] bool inside_iteration() const { return inside_iteration_; }
  [[nodiscard]] std::uint64_t iterations_without_gain() const { return iterations_without_gain_; }
  [[nodiscard]] const Incumbent& best() const { return best_; }
  [[nodiscard]] const Samples& samples() const { return samples_; }
  // Null for a single objective. With several, `best` is only the point that is nearest to
  // feasible.
  [[nodiscard]] const ParetoArchive* front() const { return front_ ? &*front_ : nullptr; }
  [[nodiscard]] ParetoArchive* front() { return front_ ? &*front_ : nullptr; }
  [[nodiscard]] const ConstraintScales& scales() const { return scales_; }
  // Between the user's sign and the minimised one, either way.
  [[nodiscard]] double signed_value(double value) const { return sign_ * value; }
  [[nodiscard]] const History& history() const { return history_; }
  // The row that the iteration under way would get now. For a front, `best` is its size.
  [[nodiscard]] HistoryRow open_row(double coefficient) const;

  static constexpr std::uint64_t kStateVersion = 4;
  // Before version 4 the evaluated points were saved here. They go to `log`.
  void state(Serializer& serializer, std::uint64_t version, EvaluationLog& log);

 private:
  void replace_best(const Fitness& fitness, const Points& points, std::size_t point,
                    const Outputs* outputs);
  void close_row(double coefficient);

  double sign_;
  HistoryLevel level_;
  std::uint64_t evaluations_ = 0;
  std::uint64_t gradients_ = 0;
  std::uint64_t iterations_ = 0;
  std::uint64_t steps_ = 0;
  std::array<std::uint64_t, kRowStatuses> without_value_{};
  std::uint64_t iterations_without_gain_ = 0;
  bool inside_iteration_ = false;
  bool gained_ = false;
  Incumbent best_;
  Samples samples_;
  double luckiest_ = kInfinity;  // the lowest feasible value since the first sample
  std::optional<FrontSettings> front_settings_;
  std::optional<ParetoArchive> front_;
  ConstraintScales scales_;
  FiniteMean iteration_mean_;
  History history_;
};

}  // namespace wolfcore
