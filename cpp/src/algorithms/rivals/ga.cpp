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

struct Crossing {
  Vec side;
  Vec log_beta;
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
    draw_mutations(first, random);
    const Own mutation(trials_.points, first);
    const double spread = 1 / (settings_.eta_c + 1);
    fill_in_stages(
        first,
        [&](std::size_t) {
          // beta is (2 u)^spread up to u = 1/2, and (2 - 2 u)^-spread above.
          const auto [side, u] = random.pair();
          const Vec lean = u.symmetric();
          return Crossing{side.unit(), copy_sign(spread * unguarded_log(1.0 - abs(lean)), lean)};
        },
        [&](std::size_t, const Crossing& gene) {
          // Half of the genes cross, and each of those goes to either parent's side.
          const Vec towards_father = select(gene.side < 0.25, 0.5, -0.5);
          return select(mates & (gene.side < 0.5), fma(towards_father, exp(gene.log_beta), 0.5),
                        0.0);
        },
        [&](std::size_t j, Vec share_of_father) {
          const Vec own = mother[j];
          return own + share_of_father * (father[j] - own) + mutation[j];
        });
  }

  // Leaves the step of each gene, which is mostly 0, in the trials.
  WOLFCORE_INLINE void draw_mutations(std::size_t first, Random& random) {
    double* const steps = trials_.points.point(first);
    for (std::size_t j = 0; j < box_.dim; ++j) {
      const auto [chance, r] = random.pair();
      const Mask mutates = chance.unit() < settings_.mutation;
      Vec step = 0.0;
      if (any(mutates)) {
        const Vec size = 1.0 - exp(unguarded_log(1.0 - abs(r.symmetric())) / (settings_.eta_m + 1));
        step = select(mutates, copy_sign(size, r.symmetric()) * (box_.high[j] - box_.low[j]), 0.0);
      }
      store(steps + j * kBlock, step);
    }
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
