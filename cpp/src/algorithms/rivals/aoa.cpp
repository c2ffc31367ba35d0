// The arithmetic optimization algorithm (Abualigah, Diabat, Mirjalili, Abd Elaziz and Gandomi
// 2021), as its authors' code runs it. Each trial is made from the best point as the last trial
// left it.
#include "algorithms/rivals/row_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double alpha;
  double mu;
};

class Aoa final : public RowMethod {
 public:
  Aoa(const Settings& settings, const Setup& setup)
      : RowMethod(settings.pop_size, settings.pop_size, Layout::rows, setup), settings_(settings) {}

 private:
  void begin_iteration(const Progress& progress) override {
    const double tau = progress.iterations / (progress.rounds(size()) - 1);
    mop_ = 1 - math::pow(tau, 1 / settings_.alpha);
    moa_ = 0.2 + 0.8 * tau;
  }

  void make_trials() override {
    trials_.resize(1);
    const double inverse = 1 / (mop_ + kEpsilon);
    fill(0, [&](std::size_t j, Random& random) {
      const auto [kind, side] = random.pair();
      const Mask first = side.unit() < 0.5;
      const Vec s = low(j) + settings_.mu * (high(j) - low(j));
      return select(kind.unit() < moa_, best(j) * s * select(first, inverse, mop_),
                    best(j) + s * select(first, -mop_, mop_));
    });
  }

  // No move reads the members; they are kept for the result.
  void take(const Score* scores) override { keep_if_better(step_, scores[0]); }

  void own_state(Serializer& serializer) override { serializer.fields(mop_, moa_); }

  Settings settings_;
  double mop_ = 1;  // the size of a step
  double moa_ = 0;  // the chance to divide or multiply, rather than subtract or add
};

}  // namespace

Blueprint configure_aoa(ParameterReader& read) {
  Blueprint blueprint =
      rival_blueprint<Aoa>(Settings{read.count("pop_size", 30, 1), read.real("alpha", 5, kPositive),
                                    read.real("mu", 0.499, kProbability)});
  blueprint.parallel_option = "method to another algorithm";
  return blueprint;
}

WOLFCORE_LANES_END
