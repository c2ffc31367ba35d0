// L-SHADE: differential evolution that learns F and CR from its successes while its population
// shrinks (Tanabe and Fukunaga 2014). Equation numbers and tuned values are theirs.
#include <numeric>

#include "algorithms/baselines/differential.hpp"
#include "algorithms/baselines/population.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr std::size_t kMemory = 6;
constexpr double kEliteShare = 0.11;
constexpr double kArchiveRate = 2.6;
// A slot of the memory that holds this gives CR = 0 for good.
constexpr double kTerminal = -1;

// To the nearest whole number.
std::size_t share_of(std::size_t count, double share) {
  return static_cast<std::size_t>(std::floor(share * static_cast<double>(count) + 0.5));
}

// The cap, which acts above 333 variables, keeps a generation short enough to interrupt.
std::size_t default_size(const Box& box) {
  const std::size_t dim = search::free_variables(box).size();
  return std::min(18 * dim, std::max<std::size_t>(2'000'000 / dim, 20));
}

struct CurrentToElite {
  double rate;
  Vec weight;
  const double* leader;
  const double* plus;
  const double* minus;

  // Eq. 3.
  [[nodiscard]] WOLFCORE_INLINE Vec mutant(Vec x, std::size_t j) const {
    return fma(weight, (load(leader + j) - x) + (load(plus + j) - load(minus + j)), x);
  }
};

class Lshade final : public DifferentialEvolution {
 public:
  // A `pop_size` of 0 stands for the default.
  Lshade(std::size_t pop_size, const Setup& setup)
      : DifferentialEvolution(pop_size > 0 ? pop_size : default_size(setup.box), 2 + kArchiveRate,
                              setup),
        control_(setup.seed, Purpose::control),
        retired_(archive_limit(), box_.dim, Layout::rows),
        f_(padded(size())),
        cr_(f_),
        order_(size()),
        elite_(size()) {
    retired_.resize(0);
    mean_f_.fill(0.5);
    mean_cr_.fill(0.5);
  }

  void propose(const Progress& progress) override {
    // Eq. 10.
    shrink(kLeastSize + share_of(members_.capacity() - kLeastSize, 1 - progress.fraction()));
    rank_elite();
  }

  void make_trials(Span block) override {
    Picks leader;
    Picks plus;
    Picks minus;
    Picks forced;
    double mean_f[kBlock];
    for (std::size_t first = block.first; first < block.first + kBlock; first += kWidth) {
      Random random(streams_, first);
      const DrawPair one = random.pair();
      const DrawPair two = random.pair();
      const Vec own = lane_numbers() + static_cast<double>(first);
      const Vec r1 = pick_other(one.first, size(), {own});
      plus.set(first, r1);
      minus.set(first, pick_other(one.second, size() + retired_.size(), {own, r1}));
      leader.set(first, floor(two.first.unit() * static_cast<double>(elite_size())));
      forced.set(first, pick_forced(two.second));

      // Eq. 1.
      const Vec slot = floor(random.uniform() * static_cast<double>(kMemory));
      const Vec mean_cr = recall(mean_cr_, slot);
      const Vec cr = clip(fma(0.1, random.normal(), mean_cr), 0.0, 1.0);
      store(&cr_[first], select(mean_cr == kTerminal, 0.0, cr));
      store(mean_f + first % kBlock, recall(mean_f_, slot));
    }
    draw_weights(block.first, mean_f);
    const auto mutation_of = [&](std::size_t i) {
      const std::size_t r2 = minus[i];
      const bool archived = r2 >= size();
      return CurrentToElite{cr_[i], f_[i], members_.point(elite_[leader[i]]),
                            members_.point(plus[i]),
                            (archived ? retired_ : members_).point(archived ? r2 - size() : r2)};
    };
    // Eq. 4.
    cross(block, forced, mutation_of, [&](std::size_t i, Span coordinates, double* row) {
      replace_outside(coordinates, row, [&](std::size_t j, Vec bound) {
        return 0.5 * (load(members_.point(i) + j) + bound);
      });
    });
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    ordering_ = ordering;
    if (started_) learn(scores);
    return DifferentialEvolution::accept(scores, ordering);
  }

  void state(Serializer& serializer) override {
    DifferentialEvolution::state(serializer);
    serializer.fields(control_, retired_, f_, cr_, mean_f_, mean_cr_, ordering_.slack);
    serializer.bounded(next_slot_, kMemory - 1);
    if (serializer.restoring()) rank_elite();
  }

 private:
  using Memory = std::array<double, kMemory>;

  [[nodiscard]] std::size_t archive_limit() const { return share_of(size(), kArchiveRate); }
  [[nodiscard]] std::size_t elite_size() const {
    return std::max<std::size_t>(2, share_of(size(), kEliteShare));
  }

  // Of two equal members the earlier ranks higher, so any sort gives the same order.
  [[nodiscard]] bool outranks(std::size_t a, std::size_t b) const {
    return a < b ? !ordering_.better(scores_[b], scores_[a])
                 : ordering_.better(scores_[a], scores_[b]);
  }

  // Lists the members that `last` does not outrank, by index, and counts them.
  std::size_t list_down_to(std::size_t last) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      elite_[count] = i;
      count += static_cast<std::size_t>(!outranks(last, i));
    }
    return count;
  }

  // The old elite rules out most members at once. The outcome does not depend on it.
  void rank_elite() {
    const auto before = [this](std::size_t a, std::size_t b) { return outranks(a, b); };
    std::size_t* const elite = elite_.data();
    const std::size_t wanted = elite_size();
    std::size_t count = 0;
    if (elite[wanted - 1] < size())
      count = list_down_to(*std::max_element(elite, elite + wanted, before));
    if (count == wanted) return;
    if (count < wanted) std::iota(elite, elite + (count = size()), std::size_t{0});
    std::nth_element(elite, elite + wanted - 1, elite + count, before);
    list_down_to(elite[wanted - 1]);
  }

  // Drops the worst members, and random ones of the archive. The last row fills each gap.
  void shrink(std::size_t new_size) {
    if (new_size >= size()) return;
    const std::size_t surplus = size() - new_size;
    std::size_t* const order = order_.data();
    std::iota(order, order + size(), std::size_t{0});
    std::partial_sort(order, order + surplus, order + size(),
                      [this](std::size_t a, std::size_t b) { return outranks(b, a); });
    std::sort(order, order + surplus, std::greater<>());
    for (std::size_t k = 0; k < surplus; ++k) {
      scores_[order[k]] = scores_[size() - 1];
      drop(members_, order[k]);
    }
    trials_.resize(new_size);
    while (retired_.size() > archive_limit()) drop(retired_, control_.below(retired_.size()));
  }

  static void drop(Points& rows, std::size_t i) {
    const std::size_t last = rows.size() - 1;
    if (i != last) std::copy_n(rows.point(last), rows.dim(), rows.point(i));
    rows.resize(last);
  }

  static WOLFCORE_INLINE Vec recall(const Memory& memory, Vec slot) {
    Vec value = memory[0];
    for (std::size_t k = 1; k < kMemory; ++k) {
      value = select(slot == static_cast<double>(k), memory[k], value);
    }
    return value;
  }

  // Eq. 2: F is drawn from a Cauchy distribution, again until it is above 0. The whole block draws
  // in each round, so the number of draws does not depend on the width.
  void draw_weights(std::size_t block, const double* means) {
    constexpr int kMostRounds = 64;
    std::fill_n(&f_[block], kBlock, 0.0);
    bool open = true;
    for (int round = 0; open && round < kMostRounds; ++round) {
      open = false;
      for (std::size_t lane = 0; lane < kBlock; lane += kWidth) {
        // Two draws a round make a second round rare.
        const DrawPair draws = Random(streams_, block + lane).pair();
        Vec f = load(&f_[block + lane]);
        WOLFCORE_UNROLL
        for (const Draw draw : {draws.first, draws.second}) {
          const Vec turns = 0.5 * draw.unit();
          const Vec drawn =
              fma(0.1, cos_turns(turns) / cos_turns(turns - 0.25), load(means + lane));
          f = select(f > 0.0, f, clip(drawn, 0.0, 1.0));
        }
        store(&f_[block + lane], f);
        open = open || any(f == 0.0);
      }
    }
  }

  void retire(std::size_t parent) {
    const std::size_t count = retired_.size();
    const bool full = count >= archive_limit();
    if (!full) retired_.resize(count + 1);
    std::copy_n(members_.point(parent), box_.dim,
                retired_.point(full ? control_.below(count) : count));
  }

  // Algorithm 1.
  void learn(const Score* scores) {
    search::LehmerMean good_f;
    search::LehmerMean good_cr;
    for_each_passing(
        size(), [&](std::size_t i) { return ordering_.better(scores[i], scores_[i]); },
        [&](std::size_t i) {
          const double weight = search::gain(scores_[i], scores[i], ordering_);
          good_f.add(f_[i], weight);
          good_cr.add(cr_[i], weight);
          retire(i);
        });
    if (good_f.value() == 0) return;
    const bool terminal = mean_cr_[next_slot_] == kTerminal || good_cr.value() == 0;
    mean_f_[next_slot_] = good_f.value();
    mean_cr_[next_slot_] = terminal ? kTerminal : good_cr.value();
    next_slot_ = (next_slot_ + 1) % kMemory;
  }

  Stream control_;
  Points retired_;     // the paper's archive of replaced parents
  Aligned<double> f_;  // of each trial in hand, as is the next
  Aligned<double> cr_;
  Memory mean_f_{};
  Memory mean_cr_{};
  std::size_t next_slot_ = 0;
  Ordering ordering_;
  std::vector<std::size_t> order_;
  std::vector<std::size_t> elite_;  // in rising order of index, and then room for all others
};

}  // namespace

Blueprint configure_lshade(ParameterReader& read) {
  constexpr std::size_t kLeast = Lshade::kLeastSize;
  Blueprint blueprint = blueprint_of<Lshade>(
      read.has("pop_size") ? read.count("pop_size", kLeast, kLeast) : std::size_t{0});
  blueprint.default_evaluations_per_dim = 10'000;
  blueprint.state_version = 2;
  return blueprint;
}

WOLFCORE_LANES_END
