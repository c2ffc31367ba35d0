// Auto's search where there is a permutation. Annealing moves all variables. From time to time the
// orders are held, and a local search refines the other variables of the best point.
#pragma once

#include <memory>

#include "algorithms/discrete/order_annealing.hpp"

namespace wolfcore::search {

class OrderSearch final : public Search {
 public:
  // See OrderAnnealing.
  OrderSearch(Context& context, bool warm);
  ~OrderSearch() override;

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void propose_aside(Batch& aside, const Rows& pending) override {
    annealing_.propose_aside(aside, pending);
  }
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return annealing_.recommendation(); }

 private:
  struct Refinement;

  [[nodiscard]] bool refinement_is_due() const;
  void begin_refinement(std::uint64_t seed);
  bool propose_refinement(Batch& batch, const Request& request);

  OrderAnnealing annealing_;
  std::vector<std::size_t> others_;  // the coordinates that are no keys
  Cube their_cube_;
  std::unique_ptr<Refinement> refinement_;
  Score refined_;          // the incumbent's, after the latest refinement
  double refined_at_ = 0;  // in evaluations, as is the next
  double its_cost_ = 0;
};

}  // namespace wolfcore::search
