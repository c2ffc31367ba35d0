// Differential evolution, DE/rand/1/bin (Storn and Price 1997).
#include "algorithms/baselines/differential.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double weight;
  double crossover;
};

struct RandOne {
  double rate;
  Vec weight;
  const double* base;
  const double* plus;
  const double* minus;

  [[nodiscard]] WOLFCORE_INLINE Vec mutant(Vec /*x*/, std::size_t j) const {
    return fma(weight, load(plus + j) - load(minus + j), load(base + j));
  }
};

class De final : public DifferentialEvolution {
 public:
  De(const Settings& settings, const Setup& setup)
      : DifferentialEvolution(settings.pop_size, 2, setup), settings_(settings) {}

  void propose(const Progress& /*progress*/) override {}

  void make_trials(Span block) override {
    Picks base;
    Picks plus;
    Picks minus;
    Picks forced;
    for (std::size_t first = block.first; first < block.first + kBlock; first += kWidth) {
      Random random(streams_, first);
      const DrawPair one = random.pair();
      const DrawPair two = random.pair();
      const Vec own = lane_numbers() + static_cast<double>(first);
      const Vec r1 = pick_other(one.first, size(), {own});
      const Vec r2 = pick_other(one.second, size(), {own, r1});
      base.set(first, r1);
      plus.set(first, r2);
      minus.set(first, pick_other(two.first, size(), {own, r1, r2}));
      forced.set(first, pick_forced(two.second));
    }
    const auto mutation_of = [&](std::size_t i) {
      return RandOne{settings_.crossover, settings_.weight, members_.point(base[i]),
                     members_.point(plus[i]), members_.point(minus[i])};
    };
    cross(block, forced, mutation_of, [this](auto... trial) { this->redraw_outside(trial...); });
  }

 private:
  void redraw_outside(std::size_t member, Span coordinates, double* row) {
    BlockDraws draws;
    draw_for_block(draws, member, padded(coordinates.size()));
    replace_outside(coordinates, row, [&](std::size_t j, Vec /*bound*/) {
      const Vec low = load(&box_.low[j]);
      return fma(draws.pair(j - coordinates.first).first.unit(), load(&box_.high[j]) - low, low);
    });
  }

  Settings settings_;
};

}  // namespace

Blueprint configure_de(ParameterReader& read) {
  const Settings settings{read.count("pop_size", 50, De::kLeastSize), read.real("f", 0.5, {0, 2}),
                          read.real("cr", 0.9, kProbability)};
  Blueprint blueprint = blueprint_of<De>(settings);
  blueprint.default_evaluations_per_dim = 10'000;
  blueprint.state_version = 2;
  return blueprint;
}

WOLFCORE_LANES_END
