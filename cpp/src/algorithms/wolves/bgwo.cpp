// The two binary grey wolf optimizers of Emary, Zawbaa and Hassanien 2016.
#include "algorithms/common/scatter.hpp"
#include "algorithms/wolves/leaders.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  std::size_t variant;
};

// A variable with one value passes too: it is a bit that the user has fixed.
const Box& require_bits(const Box& box) {
  for (std::size_t j = 0; j < box.dim; ++j) {
    if (box.high[j] - box.low[j] > 2.5 * box.grid[j]) {
      refuse("BGWO searches bits only, but bounds[", j,
             "] has more than two values; use Binary(), or another algorithm");
    }
  }
  return box;
}

// The middle of a variable's range separates its two values.
struct BitCoding {
  WOLFCORE_INLINE BitCoding(const Box& box, std::size_t j)
      : zero(box.low[j] + box.grid[j] / 2),
        one(std::max(zero, box.high[j] - box.grid[j] / 2)),
        middle((zero + one) / 2) {}
  [[nodiscard]] WOLFCORE_INLINE Vec bit(Vec x) const { return select(x >= middle, 1.0, 0.0); }
  [[nodiscard]] WOLFCORE_INLINE Vec position(Mask set) const { return select(set, one, zero); }

  double zero;
  double one;
  double middle;
};

WOLFCORE_INLINE Vec sigmoid(Vec z) { return 1.0 / (1.0 + exp(-10.0 * (z - 0.5))); }

class Bgwo final : public Algorithm {
 public:
  Bgwo(const Settings& settings, const Setup& setup)
      : box_(require_bits(setup.box)),
        variant_(settings.variant),
        streams_(setup.seed, Purpose::wolves, setup.require_points(1, settings.pop_size)),
        pack_(scatter(settings.pop_size, box_, streams_)),
        leaders_(box_.dim, LeaderRule::overwrite) {}

  Points& batch() override { return pack_; }
  [[nodiscard]] Points population() const override { return pack_; }
  [[nodiscard]] double coefficient() const override { return a_; }

  void propose(const Progress& progress) override {
    a_ = 2 * (1 - (progress.iterations - 1) / progress.rounds(pack_.size()));
  }

  void move(Span wolves) override {
    for (std::size_t first = wolves.first; first < wolves.last; first += kWidth) {
      Random random(streams_, first);
      double* position = pack_.point(first);
      for (std::size_t j = 0; j < box_.dim; ++j, position += kBlock) {
        const BitCoding coding(box_, j);
        const Vec x = coding.bit(load(position));
        const Vec leaders[] = {coding.bit(leaders_.position(0)[j]),
                               coding.bit(leaders_.position(1)[j]),
                               coding.bit(leaders_.position(2)[j])};
        store(position, coding.position(variant_ == 1 ? crossover(leaders, x, random)
                                                      : squashed_mean(leaders, x, random)));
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

 private:
  // A D, as in GWO.
  WOLFCORE_INLINE Vec step(Vec leader, Vec x, Random& random) const {
    const DrawPair draws = random.pair();
    return a_ * draws.first.symmetric() * abs(draws.second.doubled() * leader - x);
  }

  // Eq. 14-23. The crossover keeps one of three moves, so only that one is made.
  WOLFCORE_INLINE Mask crossover(const Vec* leaders, Vec x, Random& random) const {
    const DrawPair draws = random.pair();
    const Vec third = 3.0 * draws.first.unit();
    const Vec leader = select(third < 1.0, leaders[0], select(third < 2.0, leaders[1], leaders[2]));
    return (leader == 1.0) | (sigmoid(step(leader, x, random)) >= draws.second.unit());
  }

  // Eq. 24.
  WOLFCORE_INLINE Mask squashed_mean(const Vec* leaders, Vec x, Random& random) const {
    Vec sum = 0.0;
    for (std::size_t k = 0; k < Leaders::kCount; ++k) sum += leaders[k] - step(leaders[k], x, random);
    return sigmoid(sum / 3.0) >= random.pair().first.unit();
  }

  const Box& box_;
  std::size_t variant_;
  Streams streams_;
  Points pack_;
  Leaders leaders_;
  double a_ = 2;
};

}  // namespace

Blueprint configure_bgwo(ParameterReader& read) {
  const Settings settings{read.count("pop_size", 8, 1), read.count("variant", 2, 1)};
  if (settings.variant > 2) refuse("bgwo: variant must be 1 or 2, got ", settings.variant);
  Blueprint blueprint = blueprint_of<Bgwo>(settings);
  blueprint.default_iterations = 70;
  return blueprint;
}

WOLFCORE_LANES_END
