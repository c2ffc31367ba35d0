// Teaching-learning-based optimization (Rao, Savsani and Vakharia 2011): a teacher phase, then a
// learner phase.
#include "algorithms/rivals/row_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

class Tlbo final : public LaneMethod {
 public:
  Tlbo(std::size_t pop_size, const Setup& setup) : LaneMethod(pop_size, setup), mean_(box_.dim) {}

 private:
  void plan() override {
    if (first_phase()) average_members(mean_);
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

// As it is usually run: a learner meets its partner as the moves before have left it.
class ImmediateTlbo final : public RowMethod {
 public:
  ImmediateTlbo(std::size_t pop_size, const Setup& setup)
      : RowMethod(pop_size, pop_size, Layout::rows, setup), teacher_(best_), mean_(best_) {}

 private:
  void begin_iteration(const Progress& /*progress*/) override {
    teaching_ = !teaching_;
    teacher_ = best_;
    average(members_.points, mean_);
  }

  void make_trials() override {
    trials_.resize(1);
    const double* const x = member(step_);
    if (teaching_) {
      const auto teaching_factor = static_cast<double>(1 + control_.below(2));
      fill(0, [&](std::size_t j, Random& random) {
        const Vec lesson = load(&teacher_[j]) - teaching_factor * load(&mean_[j]);
        return load(x + j) + random.pair().first.unit() * lesson;
      });
      return;
    }
    const std::size_t partner = draw_other(step_, size());
    const double sign = beats(members_.scores[step_], partner) ? -1 : 1;
    fill(0, [&](std::size_t j, Random& random) {
      const Vec way = load(member(partner) + j) - load(x + j);
      return load(x + j) + random.pair().first.unit() * sign * way;
    });
  }

  void take(const Score* scores) override { keep_if_better(step_, scores[0]); }

  void own_state(Serializer& serializer) override { serializer.fields(teaching_, teacher_, mean_); }

  bool teaching_ = false;
  Aligned<double> teacher_;
  Aligned<double> mean_;
};

}  // namespace

Blueprint configure_tlbo(ParameterReader& read) {
  const std::size_t pop_size = read.count("pop_size", 50, 2);
  if (read.choice("updating", {"deferred", "immediate"}) == 0)
    return rival_blueprint<Tlbo>(pop_size);
  Blueprint blueprint = rival_blueprint<ImmediateTlbo>(pop_size);
  blueprint.parallel_option = "updating=\"deferred\"";
  return blueprint;
}

WOLFCORE_LANES_END
