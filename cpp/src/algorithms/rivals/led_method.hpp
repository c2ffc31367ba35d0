// Rivals whose members always move, guided by leaders that are kept as in GWO.
#pragma once

#include "algorithms/rivals/lane_method.hpp"
#include "algorithms/wolves/leaders.hpp"

WOLFCORE_LANES_BEGIN

// Coordinate j of GWO's move from x.
WOLFCORE_INLINE Vec encircled(const Leaders& leaders, double a, Vec x, std::size_t j,
                              Random& random) {
  Vec pull = 0.0;
  for (std::size_t k = 0; k < Leaders::kCount; ++k) {
    const auto [r1, r2] = random.pair();
    pull += r1.symmetric() * abs(r2.doubled() * leaders.position(k)[j] - x);
  }
  return leaders.centroid()[j] - a / 3 * pull;
}

class LedMethod : public LaneMethod {
 protected:
  LedMethod(std::size_t pop_size, const Setup& setup)
      : LaneMethod(pop_size, setup), leaders_(box_.dim, LeaderRule::overwrite) {}

  void begin_iteration(const Progress& progress) override {
    tau_ = (progress.iterations - 1) / progress.rounds(size());
  }
  void own_state(Serializer& serializer) override { serializer.fields(leaders_, tau_); }

  // GWO's coefficient.
  [[nodiscard]] double a() const { return 2 * (1 - tau_); }

  Leaders leaders_;
  double tau_ = 0;  // t / T, where the first move has t = 0

 private:
  void survive() final {
    keep_trials();
    for (std::size_t i = 0; i < size(); ++i) {
      leaders_.offer(members_.scores[i], members_.points, i, ordering_);
    }
    leaders_.settle(members_.points);
  }
};

WOLFCORE_LANES_END
