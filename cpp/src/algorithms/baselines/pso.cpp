// Particle swarm optimization with one global best (Kennedy and Eberhart 1995; Shi and Eberhart
// 1998). The defaults are the constriction of Clerc and Kennedy 2002.
#include "algorithms/common/scatter.hpp"
#include "algorithms/common/selection.hpp"
#include "random/block_draws.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  Ramp inertia;
  double cognitive;
  double social;
  double v_max;
};

class Pso final : public Algorithm {
 public:
  Pso(const Settings& settings, const Setup& setup)
      : settings_(settings),
        box_(setup.box),
        streams_(setup.seed, Purpose::wolves, setup.require_points(3, settings.pop_size)),
        positions_(scatter(settings.pop_size, box_, streams_)),
        velocities_(settings.pop_size, box_.dim),
        bests_(positions_),
        scores_(settings.pop_size),
        improved_(padded(settings.pop_size)),
        leader_(box_.dim),
        limits_(box_.dim) {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      limits_[j] = settings.v_max * (box_.high[j] - box_.low[j]);
    }
  }

  Points& batch() override { return positions_; }
  [[nodiscard]] Points population() const override { return positions_; }
  void propose(const Progress& progress) override {
    inertia_ = settings_.inertia.at(progress.fraction());
  }

  void move(Span particles) override {
    draw_and_move<1>(streams_, particles, box_.dim, [this](auto&&... part) { this->fly(part...); });
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    const auto improves = [&](std::size_t i) {
      const bool improved = !ordering.better(scores_[i], scores[i]);
      improved_[i] = static_cast<double>(improved);
      return improved;
    };
    for_each_passing(scores_.size(), improves, [&](std::size_t i) { scores_[i] = scores[i]; });
    std::size_t best = 0;
    for (std::size_t i = 1; i < scores_.size(); ++i) {
      if (ordering.better(scores_[i], scores_[best])) best = i;
    }
    (improved_[best] == 1 ? positions_ : bests_).get(best, leader_.data());
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, positions_, velocities_, bests_, scores_, improved_, leader_);
    serializer.require(positions_.size() == settings_.pop_size);
    if (settings_.inertia.start != settings_.inertia.end) serializer.fields(inertia_);
  }

 private:
  // One word gives the factors of both pulls.
  template <class Group, class Draws>
  WOLFCORE_INLINE void fly(std::size_t first, Group /*group*/, Span coordinates,
                           const Draws& draws) {
    const Vec inertia = inertia_;
    const Vec half_cognitive = settings_.cognitive / 2;
    const Vec half_social = settings_.social / 2;
    const double* const leader = leader_.data();
    const double* const limits = limits_.data();
    const double* const lows = box_.low.data();
    const double* const highs = box_.high.data();
    const Mask improved[] = {load(&improved_[first]) == 1.0,
                             load(&improved_[first + Group::value - kWidth]) == 1.0};
    double* const positions = positions_.point(first);
    double* const velocities = velocities_.point(first);
    double* const bests = bests_.point(first);
    const std::size_t dim = box_.dim;
    std::size_t word = first % kBlock;
    for (std::size_t j = coordinates.first; j < coordinates.last; ++j, word += kBlock) {
      const Vec guide = leader[j];
      const Vec limit = limits[j];
      const Vec low = lows[j];
      const Vec high = highs[j];
      WOLFCORE_UNROLL
      for (std::size_t lane = 0; lane < Group::value; lane += kWidth) {
        const std::size_t at = j * kBlock + block_offset(lane, dim);
        const DrawPair r = draws.pair(word, lane);
        const Vec x = load(positions + at);
        const Vec best = select(improved[lane / kWidth], x, load(bests + at));
        const Vec kept =
            fma(half_social * r.second.doubled(), guide - x, inertia * load(velocities + at));
        const Vec velocity =
            clip(fma(half_cognitive * r.first.doubled(), best - x, kept), -limit, limit);
        const Vec target = x + velocity;
        const Vec reached = clip(target, low, high);
        store(bests + at, best);
        store(positions + at, reached);
        // A particle stops at a wall.
        store(velocities + at, select(reached == target, velocity, 0.0));
      }
    }
  }

  Settings settings_;
  double inertia_ = settings_.inertia.start;
  const Box& box_;
  Streams streams_;
  Points positions_;
  Points velocities_;
  Points bests_;
  std::vector<Score> scores_;  // of each particle's best point
  // 1 if that point is the scored position. The next move copies it, saving a pass.
  Aligned<double> improved_;
  std::vector<double> leader_;
  std::vector<double> limits_;
};

}  // namespace

Blueprint configure_pso(ParameterReader& read) {
  const double w = read.real("w", 0.7298, kProbability);
  const Settings settings{read.count("pop_size", 40, 1),
                          {w, read.real("w_end", w, kProbability)},
                          read.real("c1", 1.49618, kNotNegative),
                          read.real("c2", 1.49618, kNotNegative),
                          read.real("v_max", 0.5, kPositive)};
  Blueprint blueprint = blueprint_of<Pso>(settings);
  blueprint.default_evaluations_per_dim = 10'000;
  blueprint.state_version = 2;
  return blueprint;
}

WOLFCORE_LANES_END
