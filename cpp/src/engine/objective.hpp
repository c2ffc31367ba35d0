// What scores points.
#pragma once

#include <cstdint>

#include "engine/outputs.hpp"
#include "engine/points.hpp"

namespace wolfcore {

struct EvaluationJob {
  const Points& points;
  Span span;  // within two neighbouring blocks
  // Both are indexed by a point's place in `points` and have room for whole blocks. Entries of the
  // span's blocks outside the span may be overwritten by an objective that works in lanes.
  double* values;
  Outputs* outputs;  // null for an objective without has_outputs
  double* scratch;   // this thread's own, aligned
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
  // The inequalities that it writes in place: each point's list comes with that length.
  [[nodiscard]] virtual std::size_t inequality_count() const { return 0; }
  // Whether it writes any Outputs. Beyond inequality_count, it must clear and fill them itself.
  [[nodiscard]] virtual bool has_outputs() const { return inequality_count() > 0; }
};

// Room for the outputs of `count` points; none if the objective writes none.
inline std::vector<Outputs> outputs_for(const Objective& objective, std::size_t count) {
  Outputs blank;
  blank.inequalities.resize(objective.inequality_count());
  std::vector<Outputs> outputs(objective.has_outputs() ? count : 0, blank);
  return outputs;
}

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
