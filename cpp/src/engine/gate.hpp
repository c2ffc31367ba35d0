// Every point of a batch passes the gate on its way to the objective. The gate itself answers the
// repeated ones and those that break a keep_feasible constraint, and queues the others.
#pragma once

#include "engine/algorithm.hpp"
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

  // The screen computes the keep_feasible constraints. Its value is NaN for a point that it blocks.
  void set_screen(std::shared_ptr<const Objective> screen) { screen_ = std::move(screen); }
  [[nodiscard]] bool has_screen() const { return screen_ != nullptr; }

  // Answers what it can and fills the queue. If the screen throws, nothing has changed.
  void admit(OpenBatch batch, const Algorithm& algorithm, Recorder& recorder);
  [[nodiscard]] const Points& queue() const { return queue_; }
  // Takes the evaluations of queue()[span].
  void record(OpenBatch batch, Span span, const Evaluations& evaluations, Recorder& recorder);
  [[nodiscard]] std::size_t place_of(std::size_t queued) const { return queued_[queued]; }
  // For a batch of one point that is no algorithm's. Fills its score if it needs no evaluation.
  bool answers(OpenBatch lone);
  void remember(OpenBatch batch, std::size_t point);
  // Once the queue is evaluated: answers the points that repeat another of the same batch.
  void close(OpenBatch batch);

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
  PointCache cache_;
  Points queue_;
  std::vector<std::uint64_t> queued_;  // each queued point's place in the batch
  std::vector<std::uint64_t> twins_;   // for each point, the first of the batch that equals it
  std::uint64_t answered_ = 0;
  std::uint64_t allowance_;  // of answers without an evaluation; each evaluation adds to it
};

}  // namespace wolfcore
