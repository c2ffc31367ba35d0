// The equilibrium optimizer (Faramarzi, Heidarinejad, Stephens and Mirjalili 2020), with V = 1.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

// The pool holds this many good points, and then their mean.
constexpr std::size_t kCandidates = 4;

struct Settings {
  std::size_t pop_size;
  double a1;
  double a2;
  double gp;
};

class Eo final : public LaneMethod {
 public:
  Eo(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup),
        settings_(settings),
        pool_(Points(kCandidates + 1, box_.dim)) {
    // The authors' code leaves an empty place at the origin, which may be outside the box.
    for (std::size_t k = 0; k < kCandidates; ++k) pool_.points.set(k, members_.points, k % size());
  }

 private:
  void plan() override {
    time_ = math::pow(1 - share_, settings_.a2 * share_);
    double* pool = pool_.points.point(0);
    for (std::size_t j = 0; j < box_.dim; ++j, pool += kBlock) {
      pool[kCandidates] = (pool[0] + pool[1] + pool[2] + pool[3]) / kCandidates;
    }
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Picked equilibrium(pool_.points, below(random.pair().first, kCandidates + 1.0));
    const auto [r1, r2] = random.pair();
    const Vec control = select(r2.unit() >= settings_.gp, 0.5 * r1.unit(), 0.0);
    const Own c(members_.points, first);
    fill(first, [&](std::size_t j) {
      const auto [rate, r] = random.pair();
      const Vec lambda = 1.0 - rate.unit();
      const Vec f = copy_sign(settings_.a1, r.symmetric()) * (exp(-lambda * time_) - 1.0);
      const Vec c_eq = equilibrium[j];
      const Vec generation = control * (c_eq - lambda * c[j]) * f;
      return c_eq + (c[j] - c_eq) * f + generation / lambda * (1.0 - f);
    });
  }

  // A trial strictly between two candidates overwrites the worse.
  void survive() override {
    for (std::size_t i = 0; i < size(); ++i) {
      const Score& score = trials_.scores[i];
      std::size_t k = 0;
      while (k < kCandidates && ordering_.better(pool_.scores[k], score)) ++k;
      if (k < kCandidates && ordering_.better(score, pool_.scores[k])) pool_.set(k, trials_, i);
    }
    keep_better(trials_);
  }

  void own_state(Serializer& serializer) override { serializer.fields(pool_); }

  Settings settings_;
  ScoredPoints pool_;
  double time_ = 1;
};

}  // namespace

Blueprint configure_eo(ParameterReader& read) {
  return rival_blueprint<Eo>(Settings{read.count("pop_size", 30, 1), read.real("a1", 2, kPositive),
                                      read.real("a2", 1, kNotNegative),
                                      read.real("gp", 0.5, kProbability)});
}

WOLFCORE_LANES_END
