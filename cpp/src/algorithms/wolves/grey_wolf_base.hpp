// The move of Mirjalili et al. 2014. GWO and AGWO differ only in how they set the coefficient a.
#pragma once

#include "algorithms/common/scatter.hpp"
#include "algorithms/wolves/leaders.hpp"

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

  // Eq. 3.5-3.7 with the leaders' centroid and a taken out of the sum. One word a leader gives
  // A (Eq. 3.3) and C (Eq. 3.4).
  void move(Span wolves) final {
    const double* const leader[] = {leaders_.position(0), leaders_.position(1),
                                    leaders_.position(2)};
    const double* const centroid = leaders_.centroid();
    const double* const low = box_.low.data();
    const double* const high = box_.high.data();
    const std::size_t dim = box_.dim;
    const Vec scale = -a_ / 3;
    for (std::size_t first = wolves.first; first < wolves.last; first += kWidth) {
      Random random(streams_, first);
      double* position = pack_.point(first);
      for (std::size_t j = 0; j < dim; ++j, position += kBlock) {
        const Vec x = load(position);
        Vec pull = 0.0;
        WOLFCORE_UNROLL
        for (const double* guide : leader) {
          const DrawPair draws = random.pair();
          pull = fma(draws.first.symmetric(), abs(fma(draws.second.doubled(), guide[j], -x)), pull);
        }
        store(position, clip(fma(scale, pull, centroid[j]), low[j], high[j]));
      }
    }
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

 private:
  const Box& box_;
  Streams streams_;
  Points pack_;
  Leaders leaders_;
  double a_ = 2;
};

WOLFCORE_LANES_END
