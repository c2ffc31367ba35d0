// The velocity-aided grey wolf optimizer (Rezaei et al. 2022), as its authors' code runs it.
#include "algorithms/common/scatter.hpp"
#include "algorithms/wolves/leaders.hpp"
#include "random/block_draws.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  Ramp a;
  Ramp c;
  Ramp k;
  double v_max;
  bool elitism;
};

class Vagwo final : public Algorithm {
 public:
  Vagwo(const Settings& settings, const Setup& setup)
      : settings_(settings),
        box_(setup.box),
        streams_(setup.seed, Purpose::wolves, setup.require_points(5, settings.pop_size)),
        candidates_(scatter(settings.pop_size, box_, streams_)),
        pack_(candidates_),
        velocities_(settings.pop_size, Leaders::kCount * box_.dim),
        limits_(padded(box_.dim)),
        reach_low_(limits_),
        reach_high_(limits_),
        scores_(settings.pop_size),
        moved_(padded(settings.pop_size), 1.0),
        leaders_(box_.dim, LeaderRule::overwrite_with_ties),
        a_(settings.a.start) {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      limits_[j] = settings.v_max * (box_.high[j] - box_.low[j]);
    }
    for (std::size_t first = 0; first < settings.pop_size; first += kWidth) {
      Random random(streams_, first);
      for (std::size_t entry = 0; entry < velocities_.dim(); ++entry) {
        store(velocities_.point(first) + entry * kBlock,
              (2.0 * random.uniform() - 1.0) * limits_[entry / Leaders::kCount]);
      }
    }
  }

  Points& batch() override { return candidates_; }
  [[nodiscard]] double coefficient() const override { return a_; }

  void propose(const Progress& progress) override {
    const double tau = progress.iterations / (progress.rounds(settings_.pop_size) - 1);
    a_ = settings_.a.at(tau);
    c_ = settings_.c.at(tau);
    k_ = settings_.k.at(tau);
    find_reach();
  }

  void move(Span wolves) override {
    draw_and_move<Leaders::kCount>(streams_, wolves, box_.dim,
                                   [this](auto&&... part) { this->accelerate(part...); });
    std::fill_n(&moved_[wolves.first], padded(wolves.size()), 0.0);
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    for (std::size_t i = 0; i < settings_.pop_size; ++i) {
      // Indexed, not branched: whether a wolf moves is as good as random.
      const bool moves = !settings_.elitism || !ordering.better(scores_[i], scores[i]);
      const Score* const outcomes[] = {&scores_[i], &scores[i]};
      scores_[i] = *outcomes[moves ? 1 : 0];
      moved_[i] = static_cast<double>(moves);
      leaders_.offer(scores_[i], home(i), i, ordering);
    }
    leaders_.settle(home(0));
    return true;
  }

  [[nodiscard]] Points population() const override {
    Points pack = pack_;
    for (std::size_t i = 0; i < pack.size(); ++i) pack.set(i, home(i), i);
    return pack;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, candidates_, pack_, velocities_, scores_, moved_, leaders_, a_, c_,
                      k_);
    serializer.require(candidates_.size() == settings_.pop_size &&
                       pack_.size() == settings_.pop_size);
    find_reach();
  }

 private:
  [[nodiscard]] const Points& home(std::size_t wolf) const {
    return moved_[wolf] == 1 ? candidates_ : pack_;
  }

  // The limit on the mean velocity and the box together leave each coordinate one interval.
  void find_reach() {
    for (std::size_t j = 0; j < box_.dim; j += kWidth) {
      const Vec centre = load(leaders_.centroid() + j);
      const Vec limit = load(&limits_[j]);
      const Vec low = load(&box_.low[j]);
      const Vec high = load(&box_.high[j]);
      store(&reach_low_[j], clip(centre - limit, low, high));
      store(&reach_high_[j], clip(centre + limit, low, high));
    }
  }

  template <class Group, class Draws>
  WOLFCORE_INLINE void accelerate(std::size_t first, Group /*group*/, Span coordinates,
                                  const Draws& draws) {
    const double* const leader[] = {leaders_.position(0), leaders_.position(1),
                                    leaders_.position(2)};
    const Vec a_squared = a_ * a_;
    const Vec spread = a_squared * (c_ * c_);
    // sgn(A) is 0 when a is. Otherwise it is the sign of the draw, and a^2 goes into the distance.
    const Vec inertia = a_ * a_ > 0 ? k_ : 0;
    const Mask moved[] = {load(&moved_[first]) == 1.0,
                          load(&moved_[first + Group::value - kWidth]) == 1.0};
    double* const position = pack_.point(first);
    double* const candidate = candidates_.point(first);
    double* velocities = velocities_.point(first) + coordinates.first * Leaders::kCount * kBlock;
    const std::size_t dim = box_.dim;
    std::size_t word = first % kBlock;
    for (std::size_t j = coordinates.first; j < coordinates.last; ++j) {
      const Vec guides[] = {leader[0][j], leader[1][j], leader[2][j]};
      WOLFCORE_UNROLL
      for (std::size_t lane = 0; lane < Group::value; lane += kWidth) {
        const std::size_t at = j * kBlock + block_offset(lane, dim);
        const Vec x = select(moved[lane / kWidth], load(candidate + at), load(position + at));
        store(position + at, x);
        const Vec scaled_x = -a_squared * x;
        Vec total = -0.0;
        WOLFCORE_UNROLL
        for (std::size_t k = 0; k < Leaders::kCount; ++k) {
          double* const velocity =
              velocities + k * kBlock + block_offset(lane, Leaders::kCount * dim);
          const DrawPair r = draws.pair(word + k * kBlock, lane);
          const Vec step = r.first.symmetric();
          const Vec weight = fma(r.second.symmetric(), spread, a_squared);
          const Vec distance = abs(fma(weight, guides[k], scaled_x));
          // Stored without a limit; only the mean of the three is limited.
          const Vec updated = fma(step, distance, copy_sign(inertia * load(velocity), step));
          store(velocity, updated);
          total += updated;
        }
        store(candidate + at, total);
      }
      word += Leaders::kCount * kBlock;
      velocities += Leaders::kCount * kBlock;
    }

    // A pass of its own: at the end of the long loop, this chain of steps stalls the processor.
    const double* const centroid = leaders_.centroid();
    const double* const lows = reach_low_.data();
    const double* const highs = reach_high_.data();
    for (std::size_t j = coordinates.first; j < coordinates.last; ++j) {
      const Vec centre = centroid[j];
      const Vec low = lows[j];
      const Vec high = highs[j];
      WOLFCORE_UNROLL
      for (std::size_t lane = 0; lane < Group::value; lane += kWidth) {
        double* const at = candidate + j * kBlock + block_offset(lane, dim);
        // In this order NaN becomes `high`, as it would by way of the lowest velocity.
        store(at, max(min(centre - load(at) * (1.0 / 3), high), low));
      }
    }
  }

  Settings settings_;
  const Box& box_;
  Streams streams_;
  Points candidates_;
  Points pack_;
  Points velocities_;  // three for each coordinate, one a leader
  Aligned<double> limits_;
  Aligned<double> reach_low_;
  Aligned<double> reach_high_;
  std::vector<Score> scores_;
  // 1 while a wolf's place is its accepted candidate. The next move copies it, saving a pass.
  Aligned<double> moved_;
  Leaders leaders_;
  double a_;
  double c_ = 0;
  double k_ = 0;
};

}  // namespace

Blueprint configure_vagwo(ParameterReader& read) {
  const Settings settings{
      read.count("pop_size", 30, 1),        read.pair("a", {std::sqrt(2.0), 0}, kNotNegative),
      read.pair("c", {1, 0}, kNotNegative), read.pair("k", {0.9, 0.4}, kNotNegative),
      read.real("v_max", 0.1, kPositive),   read.flag("elitism", true)};
  Blueprint blueprint = blueprint_of<Vagwo>(settings);
  blueprint.default_iterations = 1000;
  return blueprint;
}

WOLFCORE_LANES_END
