// What scores points.
#pragma once

#include <cstdint>

#include "engine/points.hpp"

namespace wolfcore {

// A point's constraint values are one row: inequalities first, then |h| - tolerance for each
// equality. All are met when <= 0.
struct ConstraintCounts {
  std::size_t inequalities = 0;
  std::size_t equalities = 0;
  [[nodiscard]] std::size_t total() const { return inequalities + equalities; }
};

struct EvaluationJob {
  const Points& points;
  Span span;  // never crosses a block
  // Both are indexed by a point's place in `points` and have room for whole blocks. Entries of the
  // span's block outside the span may be overwritten by an objective that works in lanes.
  double* values;
  double* constraints;
  double* scratch;  // this thread's own, aligned
  // Noise for point i comes from Stream(seed, Purpose::noise, serial + i).
  std::uint64_t seed;
  std::uint64_t serial;
};

// Safe to call from several threads at once.
class Objective {
 public:
  Objective() = default;
  Objective(const Objective&) = delete;
  Objective& operator=(const Objective&) = delete;
  virtual ~Objective() = default;

  virtual void evaluate(const EvaluationJob& job) const = 0;

  // True if a block costs little more than a point. Otherwise spans are single points, which lets
  // threads share a block and an interrupt act sooner.
  [[nodiscard]] virtual bool in_lanes() const { return false; }
  [[nodiscard]] virtual std::size_t scratch_size() const { return 0; }
  [[nodiscard]] virtual ConstraintCounts constraint_counts() const { return {}; }
};

// Moves proposed points, inside the box, before they are evaluated. Each point's outcome depends on
// that point alone. Safe to call from several threads on different blocks.
class Repair {
 public:
  Repair() = default;
  Repair(const Repair&) = delete;
  Repair& operator=(const Repair&) = delete;
  virtual ~Repair() = default;

  // The span starts a block and does not cross it.
  virtual void repair(Points& points, Span span) const = 0;
};

}  // namespace wolfcore
