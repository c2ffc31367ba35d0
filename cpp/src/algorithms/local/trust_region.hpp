// A descent on quadratic models within a trust region, after Powell's BOBYQA (2009). It takes one
// evaluation a step where finite differences take one for each variable, and while its radius is
// wide it steps over ripples. Only real variables move.
#pragma once

#include "algorithms/local/quadratic_model.hpp"

namespace wolfcore::search {

class TrustRegion final : public Search {
 public:
  // There must be a real variable.
  TrustRegion(Context& context, const EvaluatedPoint& start, double radius);

  SearchStatus propose(Batch& batch, const Request& request) override;
  // Also takes points that others have proposed.
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  [[nodiscard]] Vector step_to(const double* point) const;
  bool fit();
  [[nodiscard]] Vector next_step();
  [[nodiscard]] bool refine();
  void judge_step(double gain);

  std::vector<std::size_t> real_;
  Vector centre_;
  double value_;
  Rows points_;  // beside the centre
  Vector values_;
  QuadraticModel model_;
  double radius_;
  double resolution_;  // the least radius, until the model is known to be of no more use at it
  double predicted_reduction_ =
      0;  // the gain that the model predicts for the open step; 0 for a probe
  double step_length_ = 0;
  double probes_ = 0;   // at this resolution since the last gain
  double stage_value_;  // when the resolution last fell
  double idle_stages_ = 0;
  bool failed_ = false;  // the last step, so the points' spread is to be checked
  bool ended_ = false;
};

}  // namespace wolfcore::search
