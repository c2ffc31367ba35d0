// Teaching-learning-based optimization (Rao, Savsani and Vakharia 2011): a teacher phase, then a
// learner phase.
#include "algorithms/rivals/rival.hpp"

WOLFCORE_LANES_BEGIN
namespace {

class Tlbo final : public Rival {
 public:
  Tlbo(std::size_t pop_size, const Setup& setup) : Rival(pop_size, setup), mean_(box_.dim) {}

 private:
  void plan() override {
    if (!first_phase()) return;
    std::fill(mean_.begin(), mean_.end(), 0.0);
    const double weight = 1 / count();
    for (std::size_t i = 0; i < size(); ++i) {
      const double* const learner = members_.points.point(i);
      for (std::size_t j = 0; j < box_.dim; ++j) mean_[j] += weight * learner[j * kBlock];
    }
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Own x(members_.points, first);
    if (first_phase()) {
      const Vec teaching_factor = 1.0 + below(random.pair().first, 2.0);
      fill(first, [&](std::size_t j) {
        return x[j] + random.pair().first.unit() * (best_[j] - teaching_factor * mean_[j]);
      });
      return;
    }
    const Vec own = indices(first);
    const Vec partners = other_than(own, random.pair().first, count());
    double signs[kWidth];  // away from a worse partner, else towards it
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      signs[lane] = ordering_.better(score(own[lane]), score(partners[lane])) ? -1 : 1;
    }
    const Picked partner(members_.points, partners);
    fill(first, [&](std::size_t j) {
      return x[j] + random.pair().first.unit() * load(signs) * (partner[j] - x[j]);
    });
  }

  [[nodiscard]] const Score& score(double index) const {
    return members_.scores[static_cast<std::size_t>(index)];
  }

  void survive() override { keep_better(trials_); }

  std::vector<double> mean_;
};

}  // namespace

Blueprint configure_tlbo(ParameterReader& read) {
  return rival_blueprint<Tlbo>(read.count("pop_size", 50, 2));
}

WOLFCORE_LANES_END
