// Evaluations as they end, in any order. Whoever listens writes them down at once, so that a run
// that is killed can be told them again.
#pragma once

#include <functional>
#include <map>

#include "engine/evaluation_log.hpp"

namespace wolfcore {

// All of one evaluation.
struct Finished {
  std::uint64_t serial = 0;  // how many points of the run were handed out before it
  std::vector<double> x;
  double value = 0;
  Outputs outputs;
  double seconds = kNaN;
  bool was_trial = false;

  [[nodiscard]] Evaluations evaluations() const { return {&value, &outputs, &seconds}; }
  void state(Serializer& serializer) {
    serializer.fields(serial, value, outputs, seconds, was_trial);
    serializer.lists(x);
  }
};

struct Journal {
  explicit Journal(std::size_t dim) : unwritten_rows(dim) {}

  // Called when there is something unwritten, perhaps on another thread.
  std::function<void()> listener;
  bool wants_bytes = false;
  bool wants_rows = false;
  // Otherwise only those that were dear, or that ended out of turn.
  bool wants_all = false;
  std::uint64_t unwritten = 0;
  Serializer unwritten_bytes;
  EvaluationLog unwritten_rows;

  // By serial: those that have ended before their turn. The run takes each when its turn comes, so
  // the order in which they ended changes nothing.
  std::map<std::uint64_t, Finished> early;
  bool early_checked = false;  // against the points of the open batch
};

}  // namespace wolfcore
