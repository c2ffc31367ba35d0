// Gives each batch of Auto to the search that route.hpp chooses.
#pragma once

#include <memory>

#include "algorithms/auto/route.hpp"
#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Selector final : public Search {
 public:
  // The first batch begins with the user's `given` points, and has at most `pop_size`.
  Selector(Context& context, std::size_t given, std::size_t pop_size);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void propose_aside(Batch& aside, const Rows& pending) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return current().recommendation(); }

 private:
  [[nodiscard]] Search& current() const { return other_ ? *other_ : *plan_; }
  [[nodiscard]] Situation situation() const;
  void follow_route();
  void take(Route route, const Vector& estimate);

  std::unique_ptr<Search> plan_;  // it also proposes the first batch
  std::unique_ptr<Search> other_;
  double given_;
  bool warm_;            // the user has given points, to start from or as known rows
  Situation variables_;  // only its counts of variables are set
  Vector tiny_start_;
  Route route_ = Route::first_batch;
  bool models_ended_ = false;
};

}  // namespace wolfcore::search
