// Every point of a batch passes the gate on its way to the objective. The gate itself answers the
// known and the repeated ones and those that break a keep_feasible constraint, and queues the
// others.
#pragma once

#include "engine/algorithm.hpp"
#include "engine/known_rows.hpp"
#include "engine/objective.hpp"
#include "engine/point_cache.hpp"
#include "engine/recorder.hpp"

namespace wolfcore {

enum class CacheMode : std::uint8_t {
  off,
  on,
  by_default  // the algorithm may ask for a repeat
};

// A batch as the objective sees it, and the places for what is learnt of each point.
struct OpenBatch {
  const Points& points;
  std::vector<Score>& scores;
  std::vector<Outputs>& outputs;
};

class Gate {
 public:
  Gate(const Points& batch, CacheMode mode, bool caches_outputs, double space_size);

  // They must outlive the gate.
  void set_known(const KnownRows& known) { known_ = &known; }
  // The screen computes the keep_feasible constraints. Its value is NaN for a point that it blocks.
  void set_screen(std::shared_ptr<const Objective> screen) { screen_ = std::move(screen); }
  [[nodiscard]] bool has_screen() const { return screen_ != nullptr; }

  // Answers what it can and fills the queue. If the screen throws, nothing has changed.
  void admit(OpenBatch batch, const Algorithm& algorithm, Recorder& recorder);
  [[nodiscard]] const Points& queue() const { return queue_; }
  [[nodiscard]] std::size_t place_of(std::size_t queued) const { return queued_[queued]; }
  // For a batch of one point that is no algorithm's. Fills its score if it needs no evaluation.
  bool answers(OpenBatch lone);
  // Fills only the keep_feasible constraints of such a point. Returns whether they block it.
  bool screen(OpenBatch lone) const;
  // Whether the cache may answer a point of the batch.
  [[nodiscard]] bool caches(const Algorithm& algorithm, std::size_t point) const;
  // Fills the score and outputs of a point that needs no evaluation, as it is known or cached.
  bool recall(OpenBatch batch, const Algorithm& algorithm, std::size_t point) const;
  // A point of the queue has turned out to need no evaluation of its own.
  void count_answer() { ++answered_in_queue_; }
  void remember(OpenBatch batch, std::size_t point);
  // Once the queue is evaluated: answers the points that repeat another of the same batch.
  void close(OpenBatch batch);
  // The known rows now read otherwise, so the open batch's answers from them are out of date.
  void answer_again(OpenBatch batch) const;

  // The points of finished batches that were answered without an evaluation.
  [[nodiscard]] std::uint64_t answered() const { return answered_; }
  [[nodiscard]] bool exhausted() const { return allowance_ == 0; }
  [[nodiscard]] std::string explain_exhaustion() const;

  void state(Serializer& serializer);

 private:
  [[nodiscard]] bool knows_all_points() const;

  CacheMode mode_;
  bool caches_outputs_;
  double space_size_;
  std::shared_ptr<const Objective> screen_;
  const KnownRows* known_ = nullptr;
  PointCache cache_;
  Points queue_;
  std::vector<std::uint64_t> queued_;  // each queued point's place in the batch
  std::vector<std::uint64_t> twins_;   // for each point, the first of the batch that equals it
  std::uint64_t answered_ = 0;
  std::uint64_t answered_in_queue_ = 0;
  std::uint64_t allowance_;  // of answers without an evaluation; each evaluation adds to it
};

}  // namespace wolfcore
