// Shares the trials among kinds of move, by how much each has gained in its recent trials.
#pragma once

#include "algorithms/common/vectors.hpp"

namespace wolfcore::search {

class MoveShares {
 public:
  // No kind falls below its least share, and one whose least share is 0 is never drawn. The record
  // fades over about `memory` trials.
  MoveShares(Vector least_shares, double memory);

  std::size_t draw(Stream& random);
  void note(std::size_t kind, double gain) {
    trials_[kind] += 1;
    gains_[kind] += gain;
  }
  void state(Serializer& serializer);

 private:
  void update();

  Vector least_shares_;
  double fading_;
  Vector trials_, gains_, shares_;
  std::size_t draws_ = 0;  // since the last update
};

}  // namespace wolfcore::search
