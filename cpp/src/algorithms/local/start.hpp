// Finds where the next local search begins: the best of a few points, which are drawn either far
// from where earlier ones began and ended, or by moving some variables of the incumbent. With the
// user's gradient and nothing else, it is the next hop of a walk.
#pragma once

#include "algorithms/local/hopping.hpp"

namespace wolfcore::search {

class Start final : public Search {
 public:
  Start(Context& context, const Rows& visited, Hopping& hopping)
      : Search(context), visited_(visited), hopping_(hopping) {}

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  [[nodiscard]] Vector unvisited();
  [[nodiscard]] Vector at_any_scale();
  [[nodiscard]] Vector partly_redrawn();
  SearchStatus propose_candidates(Batch& batch);

  const Rows& visited_;
  Hopping& hopping_;
  bool begun_ = false;
  double candidates_left_ = 0;
  Vector unexplained_;  // the incumbent's residuals when the matching began
  EvaluatedPoint match_;
  double likeness_ = -1;
};

// Variable j after a normal step from x, or any option if it is a choice.
double moved_variable(Context& context, std::size_t j, double x, double sigma);

// The incumbent, with some of its variables moved.
Vector near_incumbent(Context& context);

}  // namespace wolfcore::search
