// Points for workers that would otherwise wait for the algorithm's next batch. It is a steady-state
// DE/current-to-best/1/bin that is drawn towards the best point of the whole run.
#pragma once

#include "engine/algorithm.hpp"
#include "random/stream.hpp"

namespace wolfcore {

class SideSearch {
 public:
  static constexpr std::size_t kSize = 10;

  SideSearch(const Box& box, std::uint64_t seed) : box_(box), random_(seed, Purpose::side_search) {}

  // Fills `x`, and returns the member that it competes with. Until all members are known, the
  // points are uniform.
  std::size_t propose(std::vector<double>& x);
  void accept(std::size_t member, const EvaluatedPoint& point, const Ordering& ordering);
  // Takes note of any evaluated point.
  void note(const EvaluatedPoint& point, const Ordering& ordering);

  void state(Serializer& serializer);

 private:
  [[nodiscard]] bool has_closed_in() const;

  const Box& box_;
  Stream random_;
  std::vector<EvaluatedPoint> members_;
  EvaluatedPoint best_;  // without coordinates until there is one
  std::size_t turn_ = 0;
};

}  // namespace wolfcore
