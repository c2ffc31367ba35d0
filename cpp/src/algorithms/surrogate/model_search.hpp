// The search for small budgets. Bayesian optimization chooses a basin, and a trust region descends
// to its bottom, which a global model would resolve only slowly.
#pragma once

#include <optional>

#include "algorithms/local/trust_region.hpp"
#include "algorithms/surrogate/bayesian.hpp"

namespace wolfcore::search {

class ModelSearch final : public Search {
 public:
  explicit ModelSearch(Context& context) : Search(context), global_(context) {}

  SearchStatus propose(Batch& batch, const Request& request) override;
  // Also takes the points that came before it.
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return global_.recommendation(); }

 private:
  [[nodiscard]] double end_of_choosing() const;
  void begin_descent();
  void end_descent();

  BayesianSearch global_;
  std::optional<TrustRegion> local_;
  double descents_ = 0;  // that have ended
  double descended_at_ = 0;
};

}  // namespace wolfcore::search
