// Alpha, beta and delta: stored copies of three good points, which persist between rounds.
#pragma once

#include <array>
#include <vector>

#include "engine/ordering.hpp"
#include "engine/points.hpp"

namespace wolfcore {

enum class LeaderRule : std::uint8_t {
  overwrite,           // a wolf strictly between two leaders replaces the worse
  demote,              // the same, but the replaced leader moves down a slot
  overwrite_with_ties  // a wolf replaces the first leader that is no better
};

class Leaders {
 public:
  static constexpr std::size_t kCount = 3;

  Leaders(std::size_t dim, LeaderRule rule);

  // Offer a round's wolves in index order, then call `settle`.
  void offer(const Score& score, const Points& home, std::size_t wolf, const Ordering& ordering) {
    if (score.value <= bar_) place(score, home, wolf, ordering);
  }
  // Copies the winners. An empty slot follows the one above it, and an empty alpha the first wolf.
  void settle(const Points& home_of_first_wolf);

  [[nodiscard]] const double* position(std::size_t slot) const {
    return slots_[slot].position.data();
  }
  // Padded to whole blocks.
  [[nodiscard]] const double* centroid() const { return centroid_.data(); }

  void state(Serializer& serializer) {
    serializer.fields(slots_);
    serializer.words(centroid_.data(), slots_[0].position.size());
    set_bar();
  }

 private:
  struct Slot {
    Score score;
    bool filled = false;
    std::vector<double> position;
    // A slot may change hands several times in a round; only its last holder is copied.
    const Points* home = nullptr;
    std::size_t wolf = 0;
    void state(Serializer& serializer) { serializer.fields(score, filled, position); }
  };

  void place(const Score& score, const Points& home, std::size_t wolf, const Ordering& ordering);
  void set_bar();

  LeaderRule rule_;
  double bar_ = kInfinity;  // no wolf with a higher value can take a slot
  std::array<Slot, kCount> slots_;
  std::vector<double> centroid_;
};

}  // namespace wolfcore
