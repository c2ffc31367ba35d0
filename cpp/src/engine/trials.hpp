// Points that were handed out one by one, and whose evaluations come back in any order.
//
// An algorithm still sees only whole batches. To run ahead of slow evaluations, the driver ends a
// batch without them, and their points enter a later batch in place of the algorithm's own.
#pragma once

#include "engine/side_search.hpp"

namespace wolfcore {

struct Trial {
  enum class Origin : std::uint8_t { open_batch, earlier_batch, side_search };

  std::uint64_t id = 0;
  Origin origin = Origin::open_batch;
  std::size_t place = 0;  // in its batch, or among the members of the side search
  // While the trial is open, its outputs are those of the keep_feasible constraints.
  EvaluatedPoint point;
  std::vector<double> decoded;

  void state(Serializer& serializer);
};

struct Trials {
  Trials(const Box& box, std::uint64_t seed) : side_search(box, seed) {}

  [[nodiscard]] std::size_t open_in_batch() const;
  // Puts the late points into the batch, whose open trials will then be late themselves. Their
  // places must hold the worst score.
  void end_batch(AsynchronousForm form, Algorithm& algorithm, std::vector<Score>& scores,
                 std::vector<Outputs>& outputs, const Ordering& ordering);
  void state(Serializer& serializer, const Box& box, std::size_t batch_capacity);

  std::vector<Trial> open;  // in the order of their ids
  std::vector<Trial> late;  // evaluated while the batch was open, but not its own
  SideSearch side_search;
  std::uint64_t next_id = 0;
  std::uint64_t side_evaluations = 0;
  bool ran_ahead = false;  // a point has been handed out beyond the open batch
};

}  // namespace wolfcore
