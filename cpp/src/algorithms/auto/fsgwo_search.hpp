// One run of FSGWO as a search of the cube. It ends when its best point has long stood still.
#pragma once

#include <memory>

#include "algorithms/common/search.hpp"
#include "engine/algorithm.hpp"

namespace wolfcore::search {

class FsgwoSearch final : public Search {
 public:
  explicit FsgwoSearch(Context& context);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  void create_wolves(std::uint64_t seed);

  Box box_;
  std::vector<Vector> no_starts_;
  std::unique_ptr<Algorithm> wolves_;  // null until the first proposal
  bool started_ = false;
  Score best_;
  double idle_generations_ = 0;
};

}  // namespace wolfcore::search
