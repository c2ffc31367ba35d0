// What MOGWO and NSGA-II share: batches of one size, the first of which is drawn uniformly.
#pragma once

#include "algorithms/fronts/members.hpp"
#include "engine/algorithm.hpp"

namespace wolfcore::fronts {

class Generational : public Algorithm {
 public:
  Points& batch() final { return batch_; }

 protected:
  Generational(const Setup& setup, std::size_t pop_size, std::size_t kept)
      : box_(setup.box),
        random_(setup.seed, Purpose::control),
        batch_(setup.require_points(3, pop_size + kept) - kept, box_.dim, Layout::rows),
        outputs_(setup.outputs) {
    for (std::size_t i = 0; i < pop_size; ++i) {
      for (std::size_t j = 0; j < box_.dim; ++j) {
        const double x = box_.low[j] + random_.uniform() * (box_.high[j] - box_.low[j]);
        batch_.point(i)[j] = std::min(x, box_.high[j]);
      }
    }
  }

  void append_batch(const Score* scores, Members& members) {
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      Member& member = members.emplace_back();
      if (!spare_points_.empty()) {
        member.x = std::move(spare_points_.back());
        spare_points_.pop_back();
      }
      member.x.assign(batch_.point(i), batch_.point(i) + box_.dim);
      member.set_outcome(scores[i], outputs_[i]);
    }
  }

  const Box& box_;
  Stream random_;
  Points batch_;
  std::vector<Vector> spare_points_;  // storage for the next members

 private:
  const std::vector<Outputs>& outputs_;
};

}  // namespace wolfcore::fronts
