// The one driver. The algorithm proposes a batch, the space decodes it, the gate queues what must
// be evaluated, somebody scores that, the recorder keeps it and the algorithm accepts the scores.
// The driver is that loop, open at the scoring: Runner closes it with an Objective, and ask/tell
// leaves it to the caller.
//
// A batch may be scored in several parts. What a budget or an interrupt cuts off stays pending, so
// an algorithm only ever sees whole batches and a resumed run goes on exactly where it stopped.
#pragma once

#include "engine/gate.hpp"
#include "engine/restarted.hpp"
#include "engine/space.hpp"
#include "engine/stopping.hpp"
#include "engine/trials.hpp"

namespace wolfcore {

struct RunSettings {
  Options options;
  bool maximize = false;
  HistoryLevel history = HistoryLevel::none;
  double memory_limit = wolfcore::memory_limit();
};

class Driver {
 public:
  Driver(Blueprint blueprint, Space space, std::shared_ptr<const Repair> repair,
         RunSettings settings);

  // See Gate::set_screen. Call it before the first point is asked for, and again after a restore.
  void set_screen(std::shared_ptr<const Objective> screen);
  // What earlier releases kept outside the state: how much comes together with each value.
  void expect_told(const OutputCounts& counts) { told_ = counts; }
  void reserve(const Outputs& example) { recorder_.reserve(example); }

  [[nodiscard]] bool done() const { return status_ != Status::running; }

  // The points that are to be scored next, within the budget. There are none if the gate has
  // answered a whole batch, which is then finished and may have ended the run.
  Span pending();
  // Goes on until a point is pending or the run has ended. Only a gate gives it work.
  void look_ahead();
  // What `pending` refers to, as the objective sees it once it is prepared.
  [[nodiscard]] const Points& points() const { return gated() ? gate_->queue() : decoded_batch(); }
  // Moves, repairs and decodes the points before `last`.
  void prepare(std::size_t last);
  // The same for the block of one point, from any thread. Follow up with mark_prepared.
  void prepare_block(std::size_t point);
  void mark_prepared(std::size_t last);
  // Takes the evaluations of the first `count` pending points, which must be prepared.
  void record(std::size_t count, const Evaluations& evaluations);

  // pending, prepare and record for a caller who may get the order or the counts wrong.
  Span ask();
  void tell(std::size_t count, const Evaluations& evaluations);
  // The points that were asked for and are not yet told.
  [[nodiscard]] std::size_t awaited() const { return awaited_; }

  // The same point by point and in any order. While a trial is open, ask and record must wait.
  // Null if the next point depends on open trials, or if the budget or the run has ended. The
  // trial is valid until the next call.
  const Trial* suggest();
  // Makes the first pending point a trial, even if the run has ended.
  const Trial* hand_out();
  // Changes nothing if it refuses. It takes open trials also after the run has ended.
  void observe(const std::vector<std::uint64_t>& ids, const Evaluations& evaluations);
  [[nodiscard]] const std::vector<Trial>& open_trials() const;
  // Refuses one that is not open.
  [[nodiscard]] const Trial& trial(std::uint64_t id) const;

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
  // Where the open batch stands with the gate.
  enum class Admission : std::uint8_t { due, admitted, ungated };

  [[nodiscard]] bool gated() const { return admission_ == Admission::admitted; }
  [[nodiscard]] const Points& decoded_batch() const { return decoded_ ? *decoded_ : *batch_; }
  // How many points of the open batch go to the objective.
  [[nodiscard]] std::size_t evaluated_size() const { return (gated() ? points() : *batch_).size(); }
  [[nodiscard]] OpenBatch open_batch() { return {decoded_batch(), scores_, outputs_}; }
  [[nodiscard]] CacheMode cache_mode() const;
  [[nodiscard]] double timed_elapsed() const { return rules().max_time ? elapsed() : 0; }
  [[nodiscard]] Progress search_progress() const;
  [[nodiscard]] std::string explain_status() const;
  void install(std::unique_ptr<Algorithm> algorithm);
  void open_gate();
  void place_starts();
  void check_history_fits() const;
  void check_told(std::size_t count, const Evaluations& evaluations);
  [[nodiscard]] Score weighed(Score score) const;
  [[nodiscard]] Ordering ordering() const;
  Trials& trials();
  const Trial* add_trial(Trial trial);
  const Trial* suggest_aside();
  void record_trial(Trial trial, double value);
  [[nodiscard]] bool in_last_iteration() const;
  [[nodiscard]] bool may_end_batch_early() const;
  void finish_batch();
  void review();
  void algorithm_state(Serializer& serializer);
  void batch_state(Serializer& serializer, std::uint64_t version);
  void resume();

  RunSettings settings_;
  Blueprint blueprint_;
  Space space_;
  std::shared_ptr<const Repair> repair_;
  Stopping stopping_;
  Status status_ = Status::running;
  double banked_seconds_ = 0;
  double resumed_at_;
  Recorder recorder_;
  std::vector<std::vector<double>> starts_;
  std::vector<Outputs> outputs_;  // of the open batch, if the algorithm or the gate needs them
  Setup setup_;
  std::unique_ptr<Algorithm> algorithm_;
  Points* batch_ = nullptr;
  std::optional<Points> decoded_;
  std::vector<Score> scores_;
  std::unique_ptr<Gate> gate_;
  std::unique_ptr<Trials> trials_;
  Snapshot snapshot_;  // between saves, it holds only the origin of a restart

  bool first_batch_ = true;
  bool proposed_ = true;
  bool plain_scores_ = true;  // the open batch needs no weighing
  Admission admission_ = Admission::due;
  std::size_t prepared_ = 0;
  std::size_t scored_ = 0;
  std::size_t awaited_ = 0;
  std::optional<OutputCounts> told_;
  double first_slack_ = 0;
};

}  // namespace wolfcore
