// CMA-ES for noisy values. Its populations are as large as the budget allows, and it recommends the
// mean of the parents over the latest generations that were equally good (Polyak and Juditsky
// 1992).
#pragma once

#include "algorithms/common/budgeted_search.hpp"

namespace wolfcore::search {

class AveragedCma final : public Search {
 public:
  // The first run starts from `start`, with the step size `sigma`.
  AveragedCma(Context& context, Vector start, double sigma);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return recommended_; }

 private:
  void begin_run(double sigma);

  BudgetedSearch run_;
  // For the latest generations of this run: the parents' mean, and the median value.
  Rows means_;
  Vector medians_;
  Vector recommended_;
  double to_beat_ = kInfinity;  // the upper quartile of the generation that it came from
  bool leads_ = true;           // it came from this run
};

}  // namespace wolfcore::search
