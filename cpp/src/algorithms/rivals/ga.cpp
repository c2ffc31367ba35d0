// A real-coded genetic algorithm: binary tournaments, simulated binary crossover (Deb and Agrawal
// 1995), polynomial mutation (Deb and Goyal 1996), and survival of the best parents and children.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double crossover;
  double mutation;  // NaN for 1 / dim
  double eta_c;
  double eta_m;
};

class Ga final : public LaneMethod {
 public:
  Ga(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), settings_(settings) {
    if (std::isnan(settings.mutation)) settings_.mutation = 1 / static_cast<double>(box_.dim);
  }

 private:
  // The members are sorted, so the lower index wins.
  [[nodiscard]] WOLFCORE_INLINE Picked tournament(DrawPair draws) const {
    return {members_.points, min(below(draws.first, count()), below(draws.second, count()))};
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Picked mother = tournament(random.pair());
    const Picked father = tournament(random.pair());
    const Mask mates = random.pair().first.unit() < settings_.crossover;
    fill(first, [&](std::size_t j) {
      // Half of the genes cross, and each of those goes to either parent's side.
      const auto [side, u] = random.pair();
      const Vec base = select(u.unit() <= 0.5, u.doubled(), 1.0 / (2.0 - u.doubled()));
      const Vec beta = pow(base, 1 / (settings_.eta_c + 1));
      const Vec own = mother[j];
      const Vec half = 0.5 * (father[j] - own);
      const Vec crossed = own + half + select(side.unit() < 0.25, beta, -beta) * half;
      const Vec gene = select(mates & (side.unit() < 0.5), crossed, own);

      const auto [chance, r] = random.pair();
      const Mask mutates = chance.unit() < settings_.mutation;
      if (!any(mutates)) return gene;
      const Vec size = 1.0 - pow(1.0 - abs(r.symmetric()), 1 / (settings_.eta_m + 1));
      const Vec step = copy_sign(size, r.symmetric()) * (box_.high[j] - box_.low[j]);
      return select(mutates, gene + step, gene);
    });
  }

  void survive() override { keep_best(); }

  Settings settings_;
};

}  // namespace

Blueprint configure_ga(ParameterReader& read) {
  return rival_blueprint<Ga>(
      Settings{read.count("pop_size", 50, 2), read.real("crossover", 0.9, kProbability),
               read.has("mutation") ? read.real("mutation", 0, kProbability) : kNaN,
               read.real("eta_c", 20, kNotNegative), read.real("eta_m", 20, kNotNegative)});
}

WOLFCORE_LANES_END
