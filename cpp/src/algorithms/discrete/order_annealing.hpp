// Simulated annealing over permutations and any variables beside them. Each cycle ends with a
// descent from the best point. The temperature is steered so that a given share of the uphill moves
// is taken, which needs no knowledge of the values' scale.
#pragma once

#include <optional>

#include "algorithms/discrete/move_shares.hpp"
#include "algorithms/discrete/moves.hpp"
#include "algorithms/discrete/order.hpp"

namespace wolfcore::search {

class OrderAnnealing final : public Search {
 public:
  // The cube must have a permutation. With `warm`, the incumbent may be good already, so a descent
  // comes before the first cycle.
  OrderAnnealing(Context& context, bool warm);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void propose_aside(Batch& aside, const Rows& pending) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return point_; }

 private:
  // A proposal. Its kinds are those of each order in turn, and then these.
  enum OtherKind : std::uint8_t { kLevels, kReal, kScramble, kRepeat };
  struct Step {
    std::size_t kind = 0;
    Order::Move move;
    std::size_t detail = 0;  // which real variable, or which kind of Moves
    double allowed = 0;      // the rise up to which it is taken
    std::uint64_t hash = 0;  // of the point that a move of an order leads to
    void state(Serializer& serializer);
  };
  struct Visit {
    std::uint64_t hash = 0;
    double value = 0;
    void state(Serializer& serializer) { serializer.fields(hash, value); }
  };

  [[nodiscard]] std::size_t order_kinds() const { return orders_.size() * Order::kKinds.size(); }
  [[nodiscard]] bool is(const Step& step, OtherKind kind) const {
    return step.kind == other_kind(kind);
  }
  [[nodiscard]] std::size_t other_kind(OtherKind kind) const { return order_kinds() + kind; }
  Order& order_of(const Step& step) { return orders_[step.kind / Order::kKinds.size()]; }
  [[nodiscard]] Vector least_shares() const;

  void go_to(const double* point, const Score& score);
  void stand_on(const Score& score);
  void follow_schedule();
  Step make_step(double* point);
  void scramble(double* point, double moves);
  bool answer_from_memory(const Step& step, const double* point, bool may_move);
  [[nodiscard]] double rise_to(const Score& score) const;
  [[nodiscard]] double bounded(double rise) const;
  bool leads_to(const Step& step, const double* point);
  void learn(const Step& step, const Score& score);
  void take(const Step& step, const double* point, const Score& score);

  std::vector<Order> orders_;
  std::vector<std::size_t> reals_;
  std::optional<Moves> levels_;
  double items_ = 0;
  double neighbours_ = 0;  // about how many moves a point has
  MoveShares shares_;
  Vector real_steps_;

  Vector point_;
  Score score_;
  Score best_;          // that this search has seen
  double samples_ = 1;  // behind the score, under noise
  std::uint64_t hash_ = 0;
  std::vector<Visit> visits_;  // the latest for each remainder of the hash
  std::vector<Step> steps_;    // of the open batch

  bool begun_ = false;
  bool warm_;
  double gained_at_ = 0;
  double cycle_start_ = 0;
  double next_update_ = 0;
  double uphill_share_ = 0;  // that is to be taken; 0 during a descent
  double temperature_ = 0;
  double typical_change_ = 0;  // a running median
  double left_ = 0;            // of the budget, at the latest proposal
  double idle_ = 0;            // proposals in a row that cost nothing
};

}  // namespace wolfcore::search
