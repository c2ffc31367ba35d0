#include "algorithms/wolves/leaders.hpp"

#include <cmath>

namespace wolfcore {

Leaders::Leaders(std::size_t dim, LeaderRule rule) : rule_(rule), centroid_(padded(dim)) {
  for (Slot& slot : slots_) slot.position.resize(dim);
}

void Leaders::place(const Score& score, const Points& home, std::size_t wolf,
                    const Ordering& ordering) {
  for (std::size_t k = 0; k < kCount; ++k) {
    if (ordering.better(slots_[k].score, score)) continue;
    if (rule_ != LeaderRule::overwrite_with_ties && !ordering.better(score, slots_[k].score))
      return;
    if (rule_ == LeaderRule::demote) {
      for (std::size_t below = kCount - 1; below > k; --below) {
        std::swap(slots_[below], slots_[below - 1]);
      }
    }
    Slot& slot = slots_[k];
    slot.score = score;
    slot.filled = true;
    slot.home = &home;
    slot.wolf = wolf;
    set_bar();
    return;
  }
}

void Leaders::set_bar() {
  double excess = 0;
  double highest = -kInfinity;
  for (const Slot& slot : slots_) {
    excess += slot.score.violation + slot.score.equality_violation;
    highest = std::max(highest, slot.score.value);
  }
  // In a pack that has converged, most wolves tie with the leaders.
  if (rule_ != LeaderRule::overwrite_with_ties) highest = std::nextafter(highest, -kInfinity);
  if (excess != 0) highest = kInfinity;
  bar_ = highest;
}

void Leaders::settle(const Points& home_of_first_wolf) {
  bool changed = false;
  for (std::size_t k = 0; k < kCount; ++k) {
    Slot& slot = slots_[k];
    if (slot.home != nullptr) {
      slot.home->get(slot.wolf, slot.position.data());
      slot.home = nullptr;
    } else if (slot.filled) {
      continue;
    } else if (k == 0) {
      home_of_first_wolf.get(0, slot.position.data());
    } else {
      slot.position = slots_[k - 1].position;
    }
    changed = true;
  }
  if (!changed) return;
  for (std::size_t j = 0; j < slots_[0].position.size(); ++j) {
    centroid_[j] = (position(0)[j] + position(1)[j] + position(2)[j]) / 3;
  }
}

}  // namespace wolfcore
