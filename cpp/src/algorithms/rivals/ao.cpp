// The Aquila optimizer (Abualigah, Yousri, Abd Elaziz, Ewees, Al-qaness and Gandomi 2021), with the
// moves of its authors' code. Unlike that code, it clips a trial before evaluating it.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

// The spiral's first radius, its growth and its turn from one coordinate to the next.
constexpr double kRadius = 10;
constexpr double kGrowth = 0.0265;
constexpr double kTurn = 0.005;

struct Settings {
  std::size_t pop_size;
  double alpha;
  double delta;
};

class Ao final : public LaneMethod {
 public:
  Ao(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup),
        settings_(settings),
        control_(setup.seed, Purpose::control),
        spiral_(box_.dim),
        mean_(box_.dim) {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      const auto place = static_cast<double>(j + 1);
      const double theta = 1.5 * kPi - kTurn * place;
      spiral_[j] = (kRadius + kGrowth * place) * (math::cos(theta) - math::sin(theta));
    }
  }

 private:
  void begin_iteration(const Progress& progress) override {
    const double t = progress.iterations;
    const double moves = progress.rounds(size()) - 1;
    const double span = std::max(moves - 1, 1.0);
    explores_ = 3 * t <= 2 * moves;
    left_ = 1 - t / moves;
    g_ = 2 * control_.uniform() - 1;
    quality_ = math::pow(t, (2 * control_.uniform() - 1) / (span * span));
  }

  void plan() override {
    if (!explores_) average_members(mean_);
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const auto [choice, partner] = random.pair();
    const Mask expanded = choice.unit() < 0.5;
    const DrawPair lengths = random.pair();
    const Vec r1 = lengths.first.unit();
    const Vec r2 = lengths.second.unit();
    const Own x(members_.points, first);
    if (explores_) {
      const Picked other(members_.points, below(partner, count()));
      Vec centre = 0.0;  // the code averages a point's own coordinates, not the population
      for (std::size_t j = 0; j < box_.dim; ++j) centre += x[j];
      centre = centre / static_cast<double>(box_.dim);
      fill_with_flights(first, random, [&](std::size_t j, Vec levy) {
        return select(expanded, left_ * best_[j] + r1 * (centre - best_[j]),
                      best_[j] * levy + other[j] + r1 * spiral_[j]);
      });
      return;
    }
    fill_with_flights(first, random, [&](std::size_t j, Vec levy) {
      const Vec anywhere = box_.low[j] + r2 * (box_.high[j] - box_.low[j]);
      const Vec descent = settings_.alpha * (best_[j] - mean_[j]) - r1 + settings_.delta * anywhere;
      const Vec flight = 2 * left_ * levy;
      return select(expanded, descent, quality_ * best_[j] - g_ * r1 * x[j] - flight + g_ * r2);
    });
  }

  void survive() override { keep_better(trials_); }

  void own_state(Serializer& serializer) override {
    serializer.fields(control_, explores_, left_, g_, quality_);
  }

  Settings settings_;
  Stream control_;
  std::vector<double> spiral_;
  std::vector<double> mean_;
  bool explores_ = true;
  double left_ = 1;  // 1 - t / T
  double g_ = 0;
  double quality_ = 1;
};

}  // namespace

Blueprint configure_ao(ParameterReader& read) {
  return rival_blueprint<Ao>(Settings{read.count("pop_size", 30, 1),
                                      read.real("alpha", 0.1, kNotNegative),
                                      read.real("delta", 0.1, kNotNegative)});
}

WOLFCORE_LANES_END
