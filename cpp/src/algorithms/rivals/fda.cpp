// The flow direction algorithm (Karami, Valikhan Anaraki, Farzin and Mirjalili 2021), as its
// authors' code runs it. Each flow in turn takes two batches: its neighbours, and then its move.
#include "algorithms/common/search.hpp"
#include "algorithms/rivals/row_method.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  std::size_t beta;
  double v_max;
};

class Fda final : public RowMethod {
 public:
  Fda(const Settings& settings, const Setup& setup)
      : RowMethod(settings.pop_size, 2 * settings.pop_size, Layout::rows, setup),
        settings_(settings),
        reach_(best_.size()),
        lowest_(best_.size()) {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      fastest_ = std::max(fastest_, settings.v_max * (box_.high[j] - box_.low[j]));
    }
  }

 private:
  void start() override {
    const ScoredPoints unsorted = members_;
    const std::vector<std::size_t> order = search::ranking(unsorted.scores, ordering_);
    for (std::size_t i = 0; i < size(); ++i) members_.set(i, unsorted, order[i]);
  }

  void begin_iteration(const Progress& progress) override {
    const double tau = progress.iterations / (progress.rounds((settings_.beta + 1) * size()) - 1);
    const double scale = math::pow(1 - tau + kEpsilon, 2 * control_.normal()) * tau;
    for_coordinates([&](std::size_t j, Random& random) {
      const auto [r1, r2] = random.pair();
      store(&reach_[j], scale * r1.unit() * r2.unit());
    });
  }

  void make_trials() override {
    const std::size_t i = step_ / 2;
    trials_.resize(step_ % 2 == 0 ? settings_.beta : 1);
    if (step_ % 2 == 0) return look_around(member(i));
    beats(lowest_score_, i) ? flow_downhill(i) : follow_another(i);
  }

  void look_around(const double* x) {
    const double radius = distance(best_.data(), x);
    for (std::size_t k = 0; k < settings_.beta; ++k) {
      const double of_random = control_.uniform();
      const double of_own = control_.uniform();
      fill(k, [&](std::size_t j, Random& random) {
        const Vec u = low(j) + random.pair().first.unit() * (high(j) - low(j));
        const Vec delta = load(&reach_[j]) * (of_random * u - of_own * load(x + j)) * radius;
        return load(x + j) + normal(random.pair()) * delta;
      });
    }
  }

  // The code divides by the root of the distance, and turns a flow that is too fast around.
  void flow_downhill(std::size_t i) {
    const double* const x = member(i);
    const Score& own = members_.scores[i];
    const double from = ordering_.infeasibility(own);
    const double to = ordering_.infeasibility(lowest_score_);
    const double drop = from == to ? lowest_score_.value - own.value : to - from;
    const double root = std::sqrt(distance(lowest_.data(), x));
    const double speed = control_.normal() * drop / root;
    fill(0, [&](std::size_t j, Random& /*random*/) {
      if (root == 0) return load(x + j);
      const Vec limited = std::copysign(settings_.v_max, -speed) * (high(j) - low(j));
      const Vec velocity = std::fabs(speed) <= fastest_ ? Vec(speed) : limited;
      return load(x + j) + velocity * (load(&lowest_[j]) - load(x + j)) / root;
    });
  }

  void follow_another(std::size_t i) {
    const double* const x = member(i);
    const std::size_t k = control_.below(size());
    if (beats(members_.scores[i], k)) {
      const double length = control_.normal();
      fill(0, [&](std::size_t j, Random& /*random*/) {
        return load(x + j) + length * (best(j) - load(x + j));
      });
    } else {
      fill(0, [&](std::size_t j, Random& random) {
        return load(x + j) + normal(random.pair()) * (load(member(k) + j) - load(x + j));
      });
    }
  }

  // A neighbour only shows the way; it is never kept.
  void take(const Score* scores) override {
    if (step_ % 2 == 1) return keep_if_better(step_ / 2, scores[0]);
    std::size_t lowest = 0;
    for (std::size_t k = 1; k < trials_.size(); ++k) {
      if (ordering_.better(scores[k], scores[lowest])) lowest = k;
    }
    trials_.get(lowest, lowest_.data());
    lowest_score_ = scores[lowest];
  }

  [[nodiscard]] double distance(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t j = 0; j < box_.dim; ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
    return std::sqrt(sum);
  }

  void own_state(Serializer& serializer) override {
    serializer.fields(reach_, lowest_, lowest_score_);
  }

  Settings settings_;
  double fastest_ = 0;
  Aligned<double> reach_;   // W of the paper
  Aligned<double> lowest_;  // the best neighbour
  Score lowest_score_;
};

}  // namespace

Blueprint configure_fda(ParameterReader& read) {
  const Settings settings{read.count("pop_size", 30, 1), read.count("beta", 1, 1),
                          read.real("v_max", 0.1, kPositive)};
  if (settings.beta > settings.pop_size) {
    refuse("beta is ", settings.beta, ", above pop_size = ", settings.pop_size);
  }
  Blueprint blueprint = rival_blueprint<Fda>(settings);
  if (settings.beta == 1) blueprint.parallel_option = "beta above 1";
  return blueprint;
}

WOLFCORE_LANES_END
