// The one driver. The algorithm proposes a batch, the space decodes it, the gate queues what must
// be evaluated, somebody scores that, the recorder keeps it and the algorithm accepts the scores.
// The driver is that loop, open at the scoring: Runner closes it with an Objective, and ask/tell
// leaves it to the caller.
//
// A batch may be scored in several parts. What a budget or an interrupt cuts off stays pending, so
// an algorithm only ever sees whole batches and a resumed run goes on exactly where it stopped.
#pragma once

#include "engine/gate.hpp"
#include "engine/journal.hpp"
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
  // A default method with a small budget keeps its log unasked, but only while that is small.
  bool log = false;
  std::shared_ptr<const KnownTable> known = nullptr;
  bool derivatives = false;
};

// A batch of one point, for what the driver does with batches.
struct LonePoint {
  LonePoint(const std::vector<double>& x, Layout layout) : points(1, x.size(), layout) {
    points.set(0, x.data());
  }
  [[nodiscard]] OpenBatch batch() { return {points, scores, outputs}; }

  Points points;
  std::vector<Score> scores{1};
  std::vector<Outputs> outputs{1};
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

  // The points that are to be scored next, within the budget and up to one that has ended early.
  // There are none if a whole batch needed no evaluation. It is then finished, and may have ended
  // the run.
  Span pending();
  // The same with those that have ended early.
  Span unrecorded();
  // Goes on until a point is pending or the run has ended.
  void look_ahead();
  // What `pending` refers to, as the objective sees it once it is prepared.
  [[nodiscard]] const Points& points() const { return gated() ? gate_->queue() : decoded_batch(); }
  // Moves, repairs and decodes the points before `last`.
  void prepare(std::size_t last);
  // The same for the one or two blocks of these points, from any thread. Then call mark_prepared.
  void prepare_blocks(Span points);
  void mark_prepared(std::size_t last);
  // Takes the evaluations of the first `count` pending points, which must be prepared.
  void record(std::size_t count, const Evaluations& evaluations);

  // Keeps the evaluations of prepared points until their turn, and tells the journal's listener. It
  // changes nothing that `prepare_blocks` or an objective reads.
  void hold(Span span, const Evaluations& evaluations);
  // Records the held evaluations whose turn has come, up to the end of the open batch.
  void catch_up();
  // Records all that are held. The points between become open trials.
  void count_held();
  // Holds what a journal's listener was given, unless the run has it. Returns the errors in that.
  std::vector<std::string> replay(std::string_view bytes, std::uint64_t entries);
  // Puts the held evaluations among the journal's unwritten rows.
  void list_held();
  [[nodiscard]] Journal& journal() { return journal_; }
  // The number of the first pending point, or of the next trial.
  [[nodiscard]] std::uint64_t next_serial() const {
    return recorder_.evaluations() + (trials_ ? trials_->open().size() : 0);
  }
  [[nodiscard]] std::size_t first_pending() const { return scored_; }

  // Takes the evaluation of a point that the run did not propose. It counts in no budget.
  void add(const std::vector<double>& x, const Evaluations& evaluation);
  // The run's own evaluations, in the order in which they were recorded. Null if it keeps none.
  [[nodiscard]] const EvaluationLog* log() const { return logging_ ? &log_ : nullptr; }
  [[nodiscard]] const EvaluationLog& added() const { return added_; }
  // The rows from now on are kept.
  void keep_log();
  // The id in the log of the run's first row.
  [[nodiscard]] std::uint64_t first_id() const { return first_id_; }
  // Between the number of an evaluation or a trial and its id in the log.
  [[nodiscard]] std::uint64_t id_of(std::uint64_t serial) const;
  [[nodiscard]] std::uint64_t serial_of(std::uint64_t id) const;
  [[nodiscard]] const KnownRows& known() const { return known_; }
  void set_first_id(std::uint64_t id) { first_id_ = id; }

  // pending, prepare and record for a caller who may get the order or the counts wrong.
  Span ask();
  void tell(std::size_t count, const Evaluations& evaluations);
  // The points that were asked for and are not yet told.
  [[nodiscard]] std::size_t awaited() const { return awaited_; }

  // The same point by point and in any order. While a trial is open, ask and record must wait.
  // Null if the next point depends on open trials, or if the budget or the run has ended. The
  // trial is valid until it is observed. An `asynchronous` run has given up its seeded result.
  const Trial* suggest(bool asynchronous);
  // Changes nothing if it refuses. It takes open trials also after the run has ended.
  void observe(const std::vector<std::uint64_t>& ids, const Evaluations& evaluations);
  [[nodiscard]] const std::map<std::uint64_t, Trial>& open_trials() const;
  // Refuses one that is not open.
  [[nodiscard]] const Trial& trial(std::uint64_t id) const;

  void stop(Status reason);
  // Replaces the stop rules. A run that has ended goes on if the new ones allow it.
  void set_rules(const StopRules& rules);

  [[nodiscard]] Result result() const;
  [[nodiscard]] const Recorder& recorder() const { return recorder_; }
  [[nodiscard]] const Algorithm& algorithm() const { return *algorithm_; }
  // Rises whenever there is news for a callback: with each iteration, and in a short run each
  // batch.
  [[nodiscard]] std::uint64_t reports() const { return reports_; }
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
  [[nodiscard]] Score weighed(Score score) const;
  [[nodiscard]] Ordering ordering() const;
  [[nodiscard]] bool is_short() const;
  void open_next_batch();
  void admit();
  [[nodiscard]] Span within_budget() const;
  void count_scored(std::size_t count);
  void finish_batch();
  void review();

  // driver_rows.cpp
  [[nodiscard]] Evaluations checked(std::size_t count, const Evaluations& evaluations);
  void record_in_full(std::size_t count, const Evaluations& evaluations);
  void record_checked(std::size_t count, const Evaluations& evaluations);
  bool commit(const Points& points, Span span, const Evaluations& evaluations, Score* scores,
              std::uint64_t serial, const char* source = nullptr);
  [[nodiscard]] Finished finished_at(std::size_t pending, const Evaluations& evaluation) const;
  void announce(Finished& finished);
  void list_row(const Finished& finished);
  void notify();
  void count_strays();

  // driver_known.cpp
  void offer_known();
  void settle_known(const Outputs& example);
  [[nodiscard]] EvaluatedPoint for_search(EvaluatedPoint point) const;
  void pass_to_search(EvaluatedPoint point);
  void restart();

  // driver_trials.cpp
  Trials& trials();
  const Trial& hand_out();
  const Trial* add_trial(Trial trial);
  const Trial* suggest_aside();
  bool answer_without_trial();
  bool answer_from_held(const Trial& trial);
  void record_trial(Trial trial, double value, double seconds);
  void finish_if_all_observed();
  [[nodiscard]] bool in_last_iteration() const;
  [[nodiscard]] bool may_end_batch_early() const;

  // driver_state.cpp
  void take_snapshot();
  void rows_state(Serializer& serializer);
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
  PointList starts_;
  KnownRows known_;
  std::vector<EvaluatedPoint> known_for_search_;
  std::vector<Outputs> outputs_;  // of the open batch, if the algorithm or the gate needs them
  Setup setup_;
  std::unique_ptr<Algorithm> algorithm_;
  Points* batch_ = nullptr;
  std::optional<Points> decoded_;
  std::vector<Score> scores_;
  std::unique_ptr<Gate> gate_;
  std::unique_ptr<Trials> trials_;
  Snapshot snapshot_;  // between saves, it holds only the origin of a restart

  EvaluationLog log_;
  EvaluationLog added_;
  std::vector<std::uint64_t> added_at_;  // next_serial() at each add
  std::uint64_t first_id_ = 0;
  Journal journal_;
  std::vector<std::string> told_names_;
  std::vector<Outputs> reordered_;  // see `checked`
  std::uint64_t reports_ = 0;
  bool logging_ = false;
  bool restart_due_ = false;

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
