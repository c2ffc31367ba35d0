// The two binary grey wolf optimizers of Emary, Zawbaa and Hassanien 2016.
#include "algorithms/wolves/grey_wolf_base.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  std::size_t variant;
};

// A variable with one value passes too: it is a bit that the user has fixed.
void require_bits(const Box& box) {
  for (std::size_t j = 0; j < box.dim; ++j) {
    if (box.high[j] - box.low[j] > 2.5 * box.grid[j]) {
      refuse("BGWO searches bits only, but bounds[", j,
             "] has more than two values; use Binary(), or another algorithm");
    }
  }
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

class Bgwo final : public GreyWolfBase {
 public:
  Bgwo(const Settings& settings, const Setup& setup)
      : GreyWolfBase(settings.pop_size, LeaderRule::overwrite, setup), variant_(settings.variant) {
    require_bits(setup.box);
  }

  void propose(const Progress& progress) override {
    set_coefficient(2 * (1 - (progress.iterations - 1) / progress.rounds(pop_size())));
  }

  void move(Span wolves) override {
    for (std::size_t first = wolves.first; first < wolves.last; first += kWidth) {
      Random random(streams(), first);
      double* position = batch().point(first);
      for (std::size_t j = 0; j < box().dim; ++j, position += kBlock) {
        const BitCoding coding(box(), j);
        const Vec x = coding.bit(load(position));
        const Vec guides[] = {coding.bit(leaders().position(0)[j]),
                              coding.bit(leaders().position(1)[j]),
                              coding.bit(leaders().position(2)[j])};
        store(position, coding.position(variant_ == 1 ? crossover(guides, x, random)
                                                      : squashed_mean(guides, x, random)));
      }
    }
  }

 private:
  // A D, as in GWO.
  WOLFCORE_INLINE Vec step(Vec leader, Vec x, Random& random) const {
    const DrawPair draws = random.pair();
    return coefficient() * draws.first.symmetric() * abs(draws.second.doubled() * leader - x);
  }

  // Eq. 14-23. The crossover keeps one of three moves, so only that one is made.
  WOLFCORE_INLINE Mask crossover(const Vec* guides, Vec x, Random& random) const {
    const DrawPair draws = random.pair();
    const Vec third = 3.0 * draws.first.unit();
    const Vec leader = select(third < 1.0, guides[0], select(third < 2.0, guides[1], guides[2]));
    return (leader == 1.0) | (sigmoid(step(leader, x, random)) >= draws.second.unit());
  }

  // Eq. 24.
  WOLFCORE_INLINE Mask squashed_mean(const Vec* guides, Vec x, Random& random) const {
    Vec sum = 0.0;
    for (std::size_t k = 0; k < Leaders::kCount; ++k) sum += guides[k] - step(guides[k], x, random);
    return sigmoid(sum / 3.0) >= random.pair().first.unit();
  }

  std::size_t variant_;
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
