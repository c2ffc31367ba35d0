// The fuzzy strategy grey wolf optimizer (Qin, Meng and Cao 2022). Equation numbers are theirs.
#include "algorithms/common/row_trials.hpp"
#include "algorithms/common/scatter.hpp"
#include "algorithms/common/selection.hpp"

WOLFCORE_LANES_BEGIN
namespace {

enum class Ablation : std::uint8_t { none, uniform_controls, random_teacher };

struct Settings {
  std::size_t pop_size;
  double learning_rate;
  bool immediate;
  Ablation ablation;
};

// How much a trial improved on its wolf. Nearing the feasible set outranks any gain in value.
struct Gain {
  double feasibility = 0;
  double value = 0;

  [[nodiscard]] bool exceeds(const Gain& other) const {
    return feasibility == other.feasibility ? value > other.value : feasibility > other.feasibility;
  }
  void state(Serializer& serializer) { serializer.fields(feasibility, value); }
};

// The trial is strictly better, so infinity is never taken from itself. All infinite gains tie.
Gain gain_of(const Score& trial, const Score& wolf, const Ordering& ordering) {
  const double before = ordering.infeasibility(wolf);
  const double after = ordering.infeasibility(trial);
  if (after < before) return {before - after, 0};
  const double fall = wolf.value - trial.value;
  return fall < kInfinity ? Gain{0, fall} : Gain{kInfinity, 0};
}

// What each wolf takes from its own stream at the start of a generation, in this order.
namespace drawn {
enum Index : std::uint8_t {
  step,       // r_a of the paper
  threshold,  // r_b
  p,          // this and the rest are uniform, and pick an index
  q,
  forced,
  count
};
}  // namespace drawn

class Fsgwo final : public Algorithm {
 public:
  Fsgwo(const Settings& settings, const Setup& setup)
      : settings_(settings),
        box_(setup.box),
        streams_(setup.seed, Purpose::wolves, setup.require_points(arrays(), settings.pop_size)),
        coordinate_streams_(setup.seed, Purpose::coordinates, kBlock * settings.pop_size),
        control_(setup.seed, Purpose::control),
        pack_(settings.pop_size, box_.dim, Layout::rows),
        trials_(settings.pop_size, box_.dim, settings.immediate ? Layout::rows : Layout::blocks),
        draws_(settings.pop_size, drawn::count),
        scores_(settings.pop_size),
        prey_(padded(box_.dim)) {
    const Points first = scatter(settings.pop_size, box_, streams_);
    for (std::size_t i = 0; i < first.size(); ++i) trials_.set(i, first, i);
  }

  Points& batch() override { return trials_; }
  [[nodiscard]] Points population() const override { return started_ ? pack_ : trials_; }

  void propose(const Progress& /*progress*/) override {
    if (wolf_ == 0) {
      locate_prey();
      draw_generation();
    }
    if (!settings_.immediate) return;
    trials_.resize(1);
    make_trial(wolf_, {0, padded(box_.dim)}, trials_.point(0));
  }

  void move(Span wolves) override {
    if (settings_.immediate) return;
    for_each_block(wolves, [this](Span block) {
      lay_out_trials(trials_, block, [this](std::size_t wolf, Span coordinates, double* row) {
        make_trial(wolf, {coordinates.first, padded(coordinates.last)}, row);
      });
    });
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    ordering_ = ordering;
    if (!started_) {
      for (std::size_t i = 0; i < pack_.size(); ++i) pack_.set(i, trials_, i);
      std::copy_n(scores, scores_.size(), scores_.begin());
      started_ = true;
      return true;
    }
    const std::size_t count = std::min(trials_.size(), pack_.size() - wolf_);
    for_each_passing(
        count, [&](std::size_t k) { return ordering.better(scores[k], scores_[wolf_ + k]); },
        [&](std::size_t k) { select_trial(k, wolf_ + k, scores[k]); });
    wolf_ += count;
    if (wolf_ < pack_.size()) return false;
    learn();
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, coordinate_streams_, control_, pack_, trials_, draws_, scores_,
                      prey_, started_, ordering_.slack, step_mean_, threshold_mean_, step_spread_,
                      threshold_spread_, best_gain_);
    serializer.bounded(wolf_, settings_.pop_size - 1);
    serializer.bounded(teacher_, settings_.pop_size - 1);
    serializer.require(pack_.size() == settings_.pop_size &&
                       (trials_.size() == pack_.size() || (settings_.immediate && started_)));
    for (std::size_t i = 0; serializer.restoring() && i < settings_.pop_size; ++i) {
      for (std::size_t k = drawn::p; k < drawn::count; ++k) {
        serializer.require(draw(i, k) >= 0 && draw(i, k) < 1);
      }
    }
  }

 private:
  // Three sets of points, and each wolf's streams for its coordinates.
  [[nodiscard]] double arrays() const {
    return static_cast<double>(3 * padded(box_.dim) + 4 * kBlock) / static_cast<double>(box_.dim);
  }

  // Eq. 6: the mean of the three best wolves; a tie goes to the lower index.
  void locate_prey() {
    std::array<std::size_t, 3> top{};
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      std::size_t rank = std::min(i, top.size());
      for (; rank > 0 && ordering_.better(scores_[i], scores_[top[rank - 1]]); --rank) {
        if (rank < top.size()) top[rank] = top[rank - 1];
      }
      if (rank < top.size()) top[rank] = i;
    }
    const double* const best[] = {pack_.point(top[0]), pack_.point(top[1]), pack_.point(top[2])};
    for (std::size_t j = 0; j < padded(box_.dim); j += kWidth) {
      store(&prey_[j], (load(best[0] + j) + load(best[1] + j) + load(best[2] + j)) / 3.0);
    }
  }

  // Eq. 10 and 12.
  WOLFCORE_INLINE Vec draw_control(Random& random, double mean, double spread) const {
    if (settings_.ablation == Ablation::uniform_controls) return random.uniform();
    const Vec drawn = mean + spread * random.normal();
    return select(drawn >= 1.0, 0.999, select(drawn <= 0.0, 0.001, drawn));
  }

  void draw_generation() {
    for (std::size_t first = 0; first < padded(settings_.pop_size); first += kWidth) {
      Random random(streams_, first);
      double* const out = draws_.point(first);
      store(out + drawn::step * kBlock, draw_control(random, step_mean_, step_spread_));
      store(out + drawn::threshold * kBlock,
            draw_control(random, threshold_mean_, threshold_spread_));
      for (std::size_t k = drawn::p; k < drawn::count; ++k) {
        store(out + k * kBlock, random.uniform());
      }
    }
  }

  [[nodiscard]] double draw(std::size_t wolf, std::size_t index) const {
    return draws_.point(wolf)[index * kBlock];
  }
  [[nodiscard]] std::size_t pick(std::size_t wolf, std::size_t index, std::size_t count) const {
    return static_cast<std::size_t>(draw(wolf, index) * static_cast<double>(count));
  }

  // Eq. 7-9 for whole blocks of one wolf's coordinates. Coordinate j takes one word from the wolf's
  // stream number j % kBlock: the first half decides the crossover, and the second places a
  // coordinate that has left the box.
  WOLFCORE_INLINE void make_trial(std::size_t wolf, Span coordinates, double* trial) {
    std::size_t p = pick(wolf, drawn::p, settings_.pop_size - 1);
    p += p >= wolf ? 1 : 0;
    std::size_t q = pick(wolf, drawn::q, settings_.pop_size - 2);
    q += q >= std::min(p, wolf) ? 1 : 0;
    q += q >= std::max(p, wolf) ? 1 : 0;
    const auto forced = static_cast<double>(pick(wolf, drawn::forced, box_.dim));
    const Vec step = draw(wolf, drawn::step);
    const Vec threshold = draw(wolf, drawn::threshold);

    const double* const own = pack_.point(wolf);
    const double* const plus = pack_.point(p);
    const double* const minus = pack_.point(q);
    const double* const prey = prey_.data();
    const double* const lows = box_.low.data();
    const double* const highs = box_.high.data();
    for (std::size_t lane = 0; lane < kBlock; lane += kWidth) {
      Random random(coordinate_streams_, wolf * kBlock + lane);
      Vec index = lane_numbers() + static_cast<double>(coordinates.first + lane);
      for (std::size_t j = coordinates.first + lane; j < coordinates.last; j += kBlock) {
        const DrawPair draws = random.pair();
        const Vec x = load(own + j);
        const Vec mutant = fma(step, load(prey + j) - x + (load(plus + j) - load(minus + j)), x);
        Vec u = select(index == forced, mutant, select(draws.first.unit() >= threshold, mutant, x));
        const Vec low = load(lows + j);
        const Vec high = load(highs + j);
        const Vec inside = clip(u, low, high);
        // On the widest path the test would cost as much as the repair.
        if (kWidth == kBlock || any(!(u == inside))) {
          const Vec middle = fma(0.5, high - low, low);
          u = select(u == inside, u, fma(draws.second.unit(), inside - middle, middle));
        }
        store(trial + (j - coordinates.first), u);
        index += static_cast<double>(kBlock);
      }
    }
  }

  void select_trial(std::size_t k, std::size_t wolf, const Score& trial) {
    const Gain gain = gain_of(trial, scores_[wolf], ordering_);
    if (gain.exceeds(best_gain_)) {
      best_gain_ = gain;
      teacher_ = wolf;
    }
    scores_[wolf] = trial;
    trials_.get(k, pack_.point(wolf));
  }

  // Eq. 13, 14 and 11.
  void learn() {
    if (settings_.ablation == Ablation::random_teacher)
      teacher_ = control_.below(settings_.pop_size);
    const double c = settings_.learning_rate;
    step_mean_ = (1 - c) * step_mean_ + c * draw(teacher_, drawn::step);
    threshold_mean_ = (1 - c) * threshold_mean_ + c * draw(teacher_, drawn::threshold);
    const double scale = control_.uniform();
    step_spread_ = std::fabs(scale * control_.normal());
    threshold_spread_ = std::fabs(scale * control_.normal());
    best_gain_ = {};
    teacher_ = wolf_ = 0;
  }

  Settings settings_;
  const Box& box_;
  Streams streams_;
  Streams coordinate_streams_;
  Stream control_;
  Points pack_;
  Points trials_;
  Points draws_;
  std::vector<Score> scores_;
  Aligned<double> prey_;
  bool started_ = false;
  Ordering ordering_;
  double step_mean_ = 0.5;
  double threshold_mean_ = 0.5;
  double step_spread_ = 0.1;
  double threshold_spread_ = 0.1;
  Gain best_gain_;
  std::size_t teacher_ = 0;  // the wolf of the largest gain
  std::size_t wolf_ = 0;     // the first wolf of the next batch
};

}  // namespace

Blueprint configure_fsgwo(ParameterReader& read) {
  const Settings settings{
      read.count("pop_size", 50, 3), read.real("c", 0.2, kProperFraction),
      read.choice("updating", {"deferred", "immediate"}) == 1,
      static_cast<Ablation>(read.choice("ablation", {"none", "fsgwo1", "fsgwo2"}))};
  Blueprint blueprint = blueprint_of<Fsgwo>(settings);
  blueprint.default_evaluations_per_dim = 10'000;
  if (settings.immediate) blueprint.parallel_option = "updating=\"deferred\"";
  return blueprint;
}

WOLFCORE_LANES_END
