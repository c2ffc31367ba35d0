// Runs a search for one objective, to push one point of the front forward or to find an end.
#pragma once

#include <memory>

#include "algorithms/fronts/auto/scale.hpp"

namespace wolfcore::fronts {

enum Solver : std::uint8_t {
  kSqp,    // for smooth problems, with or without constraints
  kCma,    // for rugged ones
  kSweep,  // for those whose variables can be set one by one
  kSolvers
};

struct Task {
  Solver solver = kSqp;
  // The objective to minimise alone. If it is their number, all are improved together.
  std::size_t axis = 0;
  double budget = 0;
  Member start;  // its values are the origin of the search's own, even if its x is another point
  Scale scale;

  [[nodiscard]] bool seeks_end() const { return axis < scale.objective_count; }
  void state(Serializer& serializer);
};

class Scalarised {
 public:
  Scalarised(const search::Context& run, std::uint64_t seed, Task task);

  // Appends nothing once it has ended. That is early if it gains less than `pace` per evaluation.
  void propose(search::Batch& batch, const Scale& latest, double pace);
  // Its own points are the first of `members` and of `outputs`.
  void accept(const Members& members, const std::vector<Outputs>& outputs, std::size_t count);

  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] const Member& best() const { return best_; }
  [[nodiscard]] double spent() const { return own_.spent(); }
  void state(Serializer& serializer);

 private:
  [[nodiscard]] double value(const Member& member) const;
  [[nodiscard]] std::size_t offspring() const;
  [[nodiscard]] bool stalled(const Scale& latest, double pace);
  void add_limits(const Member& member, Score& score, Vector& inequalities) const;
  void begin_search();

  Task task_;
  search::Context own_;
  Member best_;
  double marked_value_ = kInfinity;  // of the best feasible point when the window began
  double marked_at_ = 0;
  search::Rows no_directions_;
  double finds_ = 0;
  std::unique_ptr<search::Search> search_;  // once the start is evaluated
};

}  // namespace wolfcore::fronts
