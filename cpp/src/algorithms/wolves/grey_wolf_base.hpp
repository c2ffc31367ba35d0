// The move of Mirjalili et al. 2014. GWO and AGWO differ only in how they set the coefficient a.
#pragma once

#include "algorithms/common/scatter.hpp"
#include "algorithms/wolves/leaders.hpp"
#include "random/block_draws.hpp"

WOLFCORE_LANES_BEGIN

class GreyWolfBase : public Algorithm {
 public:
  GreyWolfBase(std::size_t pop_size, LeaderRule rule, const Setup& setup)
      : box_(setup.box),
        streams_(setup.seed, Purpose::wolves, setup.require_points(1, pop_size)),
        pack_(scatter(pop_size, box_, streams_)),
        leaders_(box_.dim, rule) {}

  Points& batch() final { return pack_; }
  [[nodiscard]] Points population() const final { return pack_; }
  [[nodiscard]] double coefficient() const final { return a_; }

  void move(Span wolves) override {
    draw_and_move<Leaders::kCount>(streams_, wolves, box_.dim,
                                   [this](auto&&... part) { this->encircle(part...); });
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    for (std::size_t i = 0; i < pack_.size(); ++i) leaders_.offer(scores[i], pack_, i, ordering);
    leaders_.settle(pack_);
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, pack_, leaders_, a_);
    serializer.require(pack_.size() == pack_.capacity());
  }

 protected:
  [[nodiscard]] std::size_t pop_size() const { return pack_.size(); }
  void set_coefficient(double a) { a_ = a; }
  // For BGWO, which has a move of its own.
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Leaders& leaders() const { return leaders_; }
  Streams& streams() { return streams_; }

 private:
  // Eq. 3.5-3.7 with the leaders' centroid and a taken out of the sum. One word a leader gives
  // A (Eq. 3.3) and C (Eq. 3.4).
  template <class Group, class Draws>
  WOLFCORE_INLINE void encircle(std::size_t first, Group /*group*/, Span coordinates,
                                const Draws& draws) {
    const double* const leader[] = {leaders_.position(0), leaders_.position(1),
                                    leaders_.position(2)};
    const double* const centroid = leaders_.centroid();
    const double* const lows = box_.low.data();
    const double* const highs = box_.high.data();
    const Vec scale = -a_ / 3;
    double* const wolves = pack_.point(first);
    const std::size_t dim = box_.dim;
    std::size_t word = first % kBlock;
    for (std::size_t j = coordinates.first; j < coordinates.last; ++j) {
      const Vec guides[] = {leader[0][j], leader[1][j], leader[2][j]};
      const Vec centre = centroid[j];
      const Vec low = lows[j];
      const Vec high = highs[j];
      WOLFCORE_UNROLL
      for (std::size_t lane = 0; lane < Group::value; lane += kWidth) {
        double* const at = wolves + j * kBlock + block_offset(lane, dim);
        const Vec x = load(at);
        Vec pull = 0.0;
        WOLFCORE_UNROLL
        for (std::size_t k = 0; k < Leaders::kCount; ++k) {
          const DrawPair r = draws.pair(word + k * kBlock, lane);
          pull = fma(r.first.symmetric(), abs(fma(-r.second.doubled(), guides[k], x)), pull);
        }
        store(at, clip(fma(scale, pull, centre), low, high));
      }
      word += Leaders::kCount * kBlock;
    }
  }

  const Box& box_;
  Streams streams_;
  Points pack_;
  Leaders leaders_;
  double a_ = 2;
};

WOLFCORE_LANES_END
