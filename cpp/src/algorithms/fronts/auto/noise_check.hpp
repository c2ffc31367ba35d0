// Notices noise by evaluating one feasible point again. The driver then says so in the result.
#pragma once

#include "algorithms/fronts/members.hpp"

namespace wolfcore::fronts {

class NoiseCheck {
 public:
  explicit NoiseCheck(search::Context& context) : context_(context) {}

  // Takes a point that the search itself has chosen. Another may not come back from the cube
  // exactly.
  void offer(const Member& member);
  // Whether it still takes points.
  [[nodiscard]] bool open() const { return tries_left_ > 0; }
  [[nodiscard]] bool due() const;
  // Appends the repeat, which must stay the last point of the batch.
  void propose(search::Batch& batch);
  void accept(const Member& repeat);
  void state(Serializer& serializer);

 private:
  // A repeat that fails or is infeasible shows nothing, so it is tried once more.
  static constexpr std::size_t kMostTries = 2;

  search::Context& context_;
  Members first_;  // the point to repeat, if there is one
  std::size_t tries_left_ = kMostTries;
};

}  // namespace wolfcore::fronts
