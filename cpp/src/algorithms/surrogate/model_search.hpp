// The search for small budgets. Bayesian optimization chooses a basin, and a trust region descends
// to its bottom, which a global model would resolve only slowly. Both read every observation,
// whoever proposed it, and know which points are pending.
#pragma once

#include <optional>

#include "algorithms/common/search.hpp"
#include "algorithms/surrogate/global_search.hpp"
#include "algorithms/surrogate/trust_region.hpp"

namespace wolfcore::search {

class ModelSearch final : public Search {
 public:
  explicit ModelSearch(Context& context) : Search(context), global_(context) {}

  // It ends after a descent if so much is left that the searches for large budgets do better.
  SearchStatus propose(Batch& batch, const Request& request) override;
  void propose_aside(Batch& aside, const Rows& pending) override;
  void accept(const Batch& /*batch*/) override {}
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override;

 private:
  void add_point(Batch& batch, const Responses& data, Rows& pending);
  [[nodiscard]] std::optional<std::size_t> start_of_descent(const Responses& data) const;
  [[nodiscard]] bool descent_is_due(const Responses& data, std::size_t start,
                                    std::size_t pending) const;
  [[nodiscard]] double rows_before_first_descent(double total) const;

  GlobalSearch global_;
  std::optional<TrustRegion> local_;
  std::size_t descended_at_ = 0;  // the number of rows when the last descent ended
  bool ended_ = false;
};

}  // namespace wolfcore::search
