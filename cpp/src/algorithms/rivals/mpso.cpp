// The modified particle swarm of Liu, Zhang and Tu 2020, as its authors' code runs it. An iteration
// moves the swarm, and then tries one point in place of the worst particle.
#include "algorithms/rivals/row_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double c1;
  double c2;
  double w_min;
  double w_max;
  double v_max;
};

class Mpso final : public RowMethod {
 public:
  Mpso(const Settings& settings, const Setup& setup)
      : RowMethod(settings.pop_size, 2, Layout::blocks, setup),
        settings_(settings),
        velocities_(members_.points),
        bests_(members_),
        mean_best_(best_.size()),
        chaos_(control_.uniform()) {
    for (std::size_t i = 0; i < size(); ++i) {
      for_coordinates([&](std::size_t j, Random& random) {
        store(velocities_.point(i) + j, random.pair().first.symmetric() * limit(j));
      });
    }
  }

 private:
  void start() override { bests_ = members_; }

  void begin_iteration(const Progress& progress) override {
    const double tau = (progress.iterations + 1) / progress.rounds(size() + 1);
    chaos_ = 4 * chaos_ * (1 - chaos_);
    inertia_ = settings_.w_min * chaos_ + (settings_.w_max - settings_.w_min) * tau;
  }

  void make_trials() override {
    trials_.resize(step_ == 0 ? size() : 1);
    step_ == 0 ? fly() : challenge_worst();
  }

  void fly() {
    const std::size_t first = control_.below(size());
    const std::size_t second = draw_other(first, size());
    const bool second_wins = ordering_.better(bests_.scores[second], bests_.scores[first]);
    const Score& winner = bests_.scores[second_wins ? second : first];
    // The code takes the winner's place in the pair for its place in the swarm.
    const std::size_t teacher = second_wins ? 1 : 0;
    average(bests_.points, mean_best_);
    double total = 0;
    for (const Score& score : members_.scores) total += score.value;
    const double typical = math::exp(total / static_cast<double>(size()));
    for (std::size_t i = 0; i < size(); ++i) {
      const bool learns = ordering_.better(winner, bests_.scores[i]);
      // The quotient overflows as the code's does, and NaN then means no.
      const bool jumps = math::exp(members_.scores[i].value) / typical > control_.uniform();
      move_particle(i, bests_.points.point(learns ? teacher : i), jumps);
    }
  }

  void move_particle(std::size_t i, const double* exemplar, bool jumps) {
    double* const velocity = velocities_.point(i);
    fill(i, [&](std::size_t j, Random& random) {
      const auto [r1, r2] = random.pair();
      const Vec x = load(member(i) + j);
      const Vec pull = settings_.c1 * r1.unit() * (load(exemplar + j) - x) +
                       settings_.c2 * r2.unit() * (load(&mean_best_[j]) - x);
      const Vec v = clip(inertia_ * load(velocity + j) + pull, -limit(j), limit(j));
      store(velocity + j, v);
      return jumps ? inertia_ * x + (1 - inertia_) * v + best(j) : x + v;
    });
  }

  void challenge_worst() {
    const std::size_t left_out = worst();
    const auto particle = [&](std::size_t k) {
      return bests_.points.point(k < left_out ? k : k + 1);
    };
    const std::size_t first = control_.below(size() - 1);
    const double* const one = particle(first);
    const double* const other = particle(draw_other(first, size() - 1));
    const double length = control_.uniform();
    fill(0, [&](std::size_t j, Random& /*random*/) {
      return best(j) + length * (load(one + j) - load(other + j));
    });
  }

  void take(const Score* scores) override {
    if (step_ == 0) {
      for (std::size_t i = 0; i < size(); ++i) keep(i, i, scores[i]);
      return;
    }
    if (const std::size_t i = worst(); beats(scores[0], i)) keep(i, 0, scores[0]);
    for (std::size_t i = 0; i < size(); ++i) {
      if (ordering_.better(members_.scores[i], bests_.scores[i])) bests_.set(i, members_, i);
      offer_as_best(i);
    }
  }

  [[nodiscard]] std::size_t worst() const {
    std::size_t found = 0;
    for (std::size_t i = 1; i < size(); ++i) {
      if (beats(members_.scores[found], i)) found = i;
    }
    return found;
  }

  [[nodiscard]] WOLFCORE_INLINE Vec limit(std::size_t j) const {
    return settings_.v_max * (high(j) - low(j));
  }

  void own_state(Serializer& serializer) override {
    serializer.fields(velocities_, bests_, chaos_, inertia_);
  }

  Settings settings_;
  Points velocities_;
  ScoredPoints bests_;
  Aligned<double> mean_best_;
  double chaos_;
  double inertia_ = 0;
};

}  // namespace

Blueprint configure_mpso(ParameterReader& read) {
  return rival_blueprint<Mpso>(
      Settings{read.count("pop_size", 50, 3), read.real("c1", 2, kNotNegative),
               read.real("c2", 2, kNotNegative), read.real("w_min", 0.4, kProbability),
               read.real("w_max", 0.9, kProbability), read.real("v_max", 0.5, kPositive)});
}

WOLFCORE_LANES_END
