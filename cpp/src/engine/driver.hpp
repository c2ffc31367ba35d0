// The one driver. The algorithm proposes a batch, the space decodes it, somebody scores it, the
// recorder records it and the algorithm accepts the scores. The driver is that loop, open at the
// scoring: Runner closes it with an Objective, and ask/tell leaves it to the caller.
//
// A batch may be scored in several parts. What a budget or an interrupt cuts off stays pending, so
// an algorithm only ever sees whole batches and a resumed run goes on exactly where it stopped.
#pragma once

#include "engine/space.hpp"
#include "engine/stopping.hpp"

namespace wolfcore {

struct RunSettings {
  Options options;
  bool maximize = false;
  HistoryLevel history = HistoryLevel::none;
  double memory_limit = wolfcore::memory_limit();
  bool scalar_objective = false;  // the user's own, which decides the run's speed
};

class Driver {
 public:
  Driver(const Method& method, std::vector<Variable> variables,
         std::shared_ptr<const Repair> repair, RunSettings settings);

  [[nodiscard]] bool done() const { return status_ != Status::running; }

  // The points that are to be scored next, within the budget.
  Span pending();
  // The batch as the objective sees it, once prepared.
  [[nodiscard]] const Points& points() const { return decoded_ ? *decoded_ : *batch_; }
  // Moves, repairs and decodes the points before `last`.
  void prepare(std::size_t last);
  // The same for the block of one point, from any thread. Follow up with mark_prepared.
  void prepare_block(std::size_t point);
  void mark_prepared(std::size_t last);
  // Takes the readings of the first `count` pending points, which must be prepared.
  void record(std::size_t count, const Readings& readings);

  // pending, prepare and record for a caller who may get the order or the counts wrong.
  Span ask();
  void tell(std::size_t count, const Readings& readings);
  // The points that were asked for and are not yet told.
  [[nodiscard]] std::size_t awaited() const { return awaited_; }

  void stop(Status reason);
  // Replaces the stop rules. A run that has ended goes on if the new ones allow it.
  void set_rules(const StopRules& rules);

  [[nodiscard]] Result result() const;
  [[nodiscard]] const Recorder& recorder() const { return recorder_; }
  [[nodiscard]] const StopRules& rules() const { return stopping_.rules(); }
  [[nodiscard]] Progress progress() const { return stopping_.progress(recorder_, timed_elapsed()); }
  [[nodiscard]] double coefficient() const { return algorithm_->coefficient(); }
  [[nodiscard]] std::uint64_t seed() const { return settings_.options.seed; }
  [[nodiscard]] double elapsed() const;
  [[nodiscard]] double seconds_left() const;

  // Restores only into a new driver of the same method, variables and settings.
  void state(Serializer& serializer);

 private:
  void place_starts();
  void finish_batch();
  void review();
  void check_history_fits() const;
  [[nodiscard]] double timed_elapsed() const { return rules().max_time ? elapsed() : 0; }

  RunSettings settings_;
  Blueprint blueprint_;
  Space space_;
  std::shared_ptr<const Repair> repair_;
  Stopping stopping_;
  Recorder recorder_;
  std::vector<std::vector<double>> starts_;
  Setup setup_;
  std::unique_ptr<Algorithm> algorithm_;
  Points* batch_;
  std::optional<Points> decoded_;
  std::vector<Score> scores_;

  bool first_batch_ = true;
  bool proposed_ = true;
  std::size_t prepared_ = 0;
  std::size_t scored_ = 0;
  std::size_t awaited_ = 0;
  double first_slack_ = 0;
  Status status_ = Status::running;
  double banked_seconds_ = 0;
  double resumed_at_;
};

}  // namespace wolfcore
