// A descent in the discrete variables, and then cycles of simulated annealing (Kirkpatrick, Gelatt
// and Vecchi 1983), each followed by a descent from the best point. The temperature is steered so
// that a given share of the uphill moves is taken, which needs no knowledge of the values' scale.
#pragma once

#include "algorithms/discrete/moves.hpp"

namespace wolfcore::search {

class Annealing final : public Search {
 public:
  enum class Extent : std::uint8_t { first_descent, endless };

  // It starts from the context's best point, and there must be a discrete variable.
  Annealing(Context& context, Extent extent);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return point_; }

 private:
  void go_to_best();
  void follow_schedule();
  [[nodiscard]] bool takes(const Score& score);

  Extent extent_;
  Moves moves_;
  std::vector<std::uint64_t> kinds_;  // of the open moves
  Vector point_;
  Score score_;
  double samples_ = 1;  // behind the score, under noise
  bool flat_;           // all scores so far are equal
  double gained_at_;
  double cycle_start_ = 0;
  double first_share_ = 0;  // of the uphill moves that are to be taken in this cycle
  double share_ = 0;        // the same now; 0 during a descent
  double temperature_ = 0;
  double left_ = 0;  // of the budget, at the latest proposal
  double idle_ = 0;  // proposals in a row that cost nothing, as they were repeats or were blocked
};

}  // namespace wolfcore::search
