// Points that were handed out one by one, and whose evaluations come back in any order.
//
// An algorithm still sees only whole batches. To run ahead of slow evaluations, the driver ends a
// batch without them, and their points enter a later batch in place of the algorithm's own.
#pragma once

#include <map>
#include <set>

#include "engine/point_cache.hpp"
#include "engine/side_search.hpp"

namespace wolfcore {

struct Trial {
  enum class Origin : std::uint8_t { open_batch, earlier_batch, side_search, outside };

  std::uint64_t id = 0;
  Origin origin = Origin::open_batch;
  std::size_t place = 0;  // in its batch, or among the members of the side search
  // While the trial is open, its outputs are those of the keep_feasible constraints.
  EvaluatedPoint point;
  std::vector<double> decoded;
  std::string source;

  void state(Serializer& serializer);
};

class Trials {
 public:
  Trials(const Box& box, std::uint64_t seed) : side_search(box, seed) {}

  [[nodiscard]] const std::map<std::uint64_t, Trial>& open() const { return open_; }
  [[nodiscard]] std::size_t open_in_batch() const { return in_batch_.size(); }
  // The open trial of that point, or null.
  [[nodiscard]] const Trial* at(const std::vector<double>& decoded) const;
  const Trial& add(Trial trial);
  Trial close(std::uint64_t id);
  // Lets an open trial answer a point of the batch that decodes to the same.
  void adopt(std::uint64_t id, std::size_t place, std::vector<double> x);

  // Puts the late points into the batch, whose open trials will then be late themselves. Their
  // places must hold the worst score.
  void end_batch(const Blueprint& blueprint, Algorithm& algorithm, std::vector<Score>& scores,
                 std::vector<Outputs>& outputs, const Ordering& ordering);
  void state(Serializer& serializer, const Box& box, std::size_t batch_capacity);

  std::vector<Trial> late;  // evaluated while the batch was open, but not its own
  SideSearch side_search;
  std::uint64_t next_id = 0;
  std::uint64_t side_evaluations = 0;
  bool ran_ahead = false;  // a point has been handed out beyond the open batch

 private:
  std::map<std::uint64_t, Trial> open_;
  std::set<std::uint64_t> in_batch_;
  std::unordered_map<PointCache::Key, std::uint64_t, PointCache::KeyHash> by_point_;
};

}  // namespace wolfcore
