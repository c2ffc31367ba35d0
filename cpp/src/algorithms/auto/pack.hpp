// One run of FSGWO as a search of the cube. It ends when its best point has long stood still.
#pragma once

#include <memory>

#include "algorithms/common/search.hpp"
#include "engine/algorithm.hpp"

namespace wolfcore::search {

class Pack final : public Search {
 public:
  explicit Pack(Context& context);

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;

 private:
  Box cube_;
  std::vector<Vector> no_starts_;
  std::unique_ptr<Algorithm> wolves_;
  bool started_ = false;
  Score best_;
  double idle_generations_ = 0;
};

}  // namespace wolfcore::search
