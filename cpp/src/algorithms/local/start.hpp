// Finds where the next local search begins: the best of a few points, which are drawn either far
// from where earlier ones began and ended, or by moving some variables of the incumbent.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Start final : public Search {
 public:
  Start(Context& context, const Rows& visited) : Search(context), visited_(visited) {}

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& /*batch*/) override {}
  void state(Serializer& /*serializer*/) override {}

 private:
  [[nodiscard]] Vector unvisited();
  [[nodiscard]] Vector at_any_scale();

  const Rows& visited_;
};

// The incumbent, with some of its variables moved.
Vector near_incumbent(Context& context);

}  // namespace wolfcore::search
