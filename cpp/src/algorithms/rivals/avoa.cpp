// The African vultures optimization algorithm (Abdollahzadeh, Gharehchopogh and Mirjalili 2021), as
// in its first author's code of August 2021.
#include "algorithms/rivals/led_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double p1;
  double p2;
  double p3;
  double alpha;
  double gamma;
};

class Avoa final : public LedMethod {
 public:
  Avoa(const Settings& settings, const Setup& setup)
      : LedMethod(settings.pop_size, setup),
        settings_(settings),
        control_(setup.seed, Purpose::control) {}

 private:
  void begin_iteration(const Progress& progress) override {
    LedMethod::begin_iteration(progress);
    const double angle = kPi / 2 * tau_;
    const double swell = math::pow(math::sin(angle), settings_.gamma) + math::cos(angle) - 1;
    satiety_ = (2 * control_.uniform() + 1) * (1 - tau_);
    satiety_ += (4 * control_.uniform() - 2) * swell;
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const auto [hunger, leader] = random.pair();
    const Vec f = satiety_ * hunger.symmetric();
    const Mask follows_first = leader.unit() < settings_.alpha;
    const Mask explores = abs(f) >= 1.0;
    const Mask attacks = abs(f) < 0.5;
    const Vec chance = select(explores, settings_.p1, select(attacks, settings_.p2, settings_.p3));
    const Mask first_move = random.pair().first.unit() < chance;
    const DrawPair lengths = random.pair();
    const Vec r1 = lengths.first.unit();
    const Vec r2 = lengths.second.unit();
    // The costly moves are worked out only if a lane takes them.
    const Mask circles = !(explores | attacks | first_move);
    const Mask gathers = attacks & first_move;
    const Mask dives = attacks & !first_move;
    const Own own(members_.points, first);
    fill_with_flights(first, random, [&](std::size_t j, Vec levy) {
      const Vec x = own[j];
      const Vec one = leaders_.position(0)[j];
      const Vec two = leaders_.position(1)[j];
      const Vec guide = select(follows_first, one, two);
      const Vec gap = abs(2.0 * r1 * guide - x);
      const Vec anywhere = box_.low[j] + r2 * (box_.high[j] - box_.low[j]);
      Vec y = select(explores, select(first_move, guide - f * gap, guide - f + r1 * anywhere),
                     (f + r2) * gap - (guide - x));
      if (any(circles)) {
        const Vec turns = x * (0.5 / kPi);
        const Vec wave = r1 * cos_turns(turns) + r2 * cos_turns(turns - 0.25);
        y = select(circles, guide - guide * turns * wave, y);
      }
      if (any(gathers)) {
        const auto towards = [&](Vec best) { return best - f * (best * x / (best - x * x)); };
        y = select(gathers, 0.5 * (towards(one) + towards(two)), y);
      }
      y = select(dives, guide - f * abs(guide - x) * levy, y);
      return select(is_nan(y), x, y);  // 0 / 0 at the origin
    });
  }

  void own_state(Serializer& serializer) override {
    LedMethod::own_state(serializer);
    serializer.fields(control_, satiety_);
  }

  Settings settings_;
  Stream control_;
  double satiety_ = 0;  // the largest |F| of this iteration
};

}  // namespace

Blueprint configure_avoa(ParameterReader& read) {
  return rival_blueprint<Avoa>(
      Settings{read.count("pop_size", 30, 1), read.real("p1", 0.6, kProbability),
               read.real("p2", 0.4, kProbability), read.real("p3", 0.6, kProbability),
               read.real("alpha", 0.8, kProbability), read.real("gamma", 2.5, kPositive)});
}

WOLFCORE_LANES_END
