// The gravitational search algorithm (Rashedi, Nezamabadi-pour and Saryazdi 2009). As in the
// authors' code, 2% of the agents attract at the end, and a coordinate that leaves is drawn anew.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double g0;
  double alpha;
};

class Gsa final : public LaneMethod {
 public:
  Gsa(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup),
        settings_(settings),
        velocities_(size(), box_.dim),
        pulls_(size()) {}

 private:
  // Eq. 15, 16, 21 and 28.
  void plan() override {
    attractors_ = ranking(members_.scores);
    weigh();
    double total = 0;
    for (const double mass : pulls_) total += mass;
    const double gravity = settings_.g0 * math::exp(-settings_.alpha * share_);
    for (double& pull : pulls_) pull = gravity * (pull / total);
    const double attracting = std::floor(count() * (1 - 0.98 * share_) + 0.5);
    attractors_.resize(static_cast<std::size_t>(std::max(attracting, 1.0)));
  }

  // From 1 for the best to 0 for the worst. Where the values alone do not say how good the agents
  // are (constraints, or a value that is not finite), their ranks stand in.
  void weigh() {
    const std::vector<Score>& scores = members_.scores;
    const Score& best = scores[attractors_.front()];
    const Score& worst = scores[attractors_.back()];
    const double spread = worst.value / 2 - best.value / 2;
    const bool by_value = spread > 0 && spread < kInfinity &&
                          ordering_.infeasibility(best) == ordering_.infeasibility(worst);
    double rank = 0;
    for (std::size_t place = 0; place < size(); ++place) {
      const std::size_t k = attractors_[place];
      if (place > 0 && ordering_.better(scores[attractors_[place - 1]], scores[k])) ++rank;
      pulls_[k] = by_value ? (worst.value / 2 - scores[k].value / 2) / spread : rank;
    }
    if (by_value) return;
    for (double& pull : pulls_) pull = rank > 0 ? 1 - pull / rank : 1;
  }

  // Eq. 7-12. An agent's pull on itself is 0.
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Own x(members_.points, first);
    const Own v(velocities_, first);
    double* const velocity = velocities_.point(first);
    const std::size_t dim = box_.dim;
    for (std::size_t j = 0; j < dim; ++j) {
      store(velocity + j * kBlock, random.pair().first.unit() * v[j]);
    }
    for (const std::size_t k : attractors_) {
      const Vec pull = pulls_[k] / (sqrt(squared_distance(x, k)) + kEpsilon);
      const double* const other = members_.points.point(k);
      for (std::size_t j = 0; j < dim; ++j) {
        const Vec force = random.pair().first.unit() * pull * (other[j * kBlock] - x[j]);
        store(velocity + j * kBlock, v[j] + force);
      }
    }
    fill(first, [&](std::size_t j) {
      const Vec moved = x[j] + v[j];
      const Vec anew = box_.low[j] + random.uniform() * (box_.high[j] - box_.low[j]);
      return select((moved >= box_.low[j]) & (moved <= box_.high[j]), moved, anew);
    });
  }

  void survive() override { keep_trials(); }
  void own_state(Serializer& serializer) override { serializer.fields(velocities_); }

  Settings settings_;
  Points velocities_;
  std::vector<double> pulls_;  // each agent's mass times G
  std::vector<std::size_t> attractors_;
};

}  // namespace

Blueprint configure_gsa(ParameterReader& read) {
  return rival_blueprint<Gsa>(Settings{read.count("pop_size", 50, 2),
                                       read.real("g0", 100, kPositive),
                                       read.real("alpha", 20, kNotNegative)});
}

WOLFCORE_LANES_END
