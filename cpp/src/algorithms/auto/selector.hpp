// Chooses Auto's search once the first batch and the budget are known, and again if the values turn
// out to be noisy. `next_route` is the whole rule.
#pragma once

#include <memory>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Selector final : public Search {
 public:
  // The first batch begins with the user's `given` points, and has at most `pop_size`.
  Selector(Context& context, std::size_t given, std::size_t pop_size);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return current().recommendation(); }

 private:
  enum class Route : std::uint8_t { first_batch, models, annealing, averaging, plan };

  [[nodiscard]] Search& current() const { return other_ ? *other_ : *plan_; }
  [[nodiscard]] Route next_route() const;
  void take(Route route);

  std::unique_ptr<Search> plan_;  // it also proposes the first batch
  std::unique_ptr<Search> other_;
  bool from_start_;
  bool mostly_choices_;
  Route route_ = Route::first_batch;
  bool models_ended_ = false;
  Batch first_batch_{dim_};
};

}  // namespace wolfcore::search
