// The flower pollination algorithm (Yang 2012).
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double p;
  double gamma;
  bool from_last_trial;
};

class Fpa final : public LaneMethod {
 public:
  Fpa(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), settings_(settings) {}

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const auto [chance, epsilon] = random.pair();
    const Mask global = chance.unit() < settings_.p;
    const Vec length = epsilon.unit();
    const DrawPair flowers = random.pair();
    const Vec index = below(flowers.first, count());
    const Picked one(members_.points, index);
    const Picked other(members_.points, other_than(index, flowers.second, count()));
    const Own x(members_.points, first);
    const Own start(settings_.from_last_trial ? trials_.points : members_.points, first);
    fill_with_flights(first, random, [&](std::size_t j, Vec levy) {
      const Vec flight = settings_.gamma * levy * (best_[j] - x[j]);
      return select(global, x[j] + flight, start[j] + length * (one[j] - other[j]));
    });
  }

  void survive() override { keep_better(trials_); }

  Settings settings_;
};

}  // namespace

Blueprint configure_fpa(ParameterReader& read) {
  return rival_blueprint<Fpa>(
      Settings{read.count("pop_size", 25, 2), read.real("p", 0.8, kProbability),
               read.real("gamma", 0.01, kPositive), read.flag("from_last_trial", false)});
}

WOLFCORE_LANES_END
