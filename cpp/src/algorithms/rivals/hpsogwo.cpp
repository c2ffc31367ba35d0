// The hybrid of PSO and GWO (Singh and Singh 2017). Its authors' code was not found, so this is the
// reading of a widely copied program, whose results agree with those of Qin et al. 2022.
#include "algorithms/rivals/led_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr double kFirstSpeed = 0.3;  // whatever the box
constexpr double kPull = 0.5;        // c1, c2 and c3, which also stand in for GWO's random C

class Hpsogwo final : public LedMethod {
 public:
  Hpsogwo(std::size_t pop_size, const Setup& setup)
      : LedMethod(pop_size, setup),
        velocities_(size(), box_.dim),
        inertia_(0.5 + Stream(setup.seed, Purpose::control).uniform() / 2) {
    for (std::size_t first = 0; first < size(); first += kWidth) {
      Random random(streams_, first);
      for (std::size_t j = 0; j < box_.dim; ++j) {
        store(velocities_.point(first) + j * kBlock, kFirstSpeed * normal(random.pair()));
      }
    }
  }

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Own own(members_.points, first);
    double* const velocity = velocities_.point(first);
    fill(first, [&](std::size_t j) {
      const Vec x = own[j];
      const auto way_to = [&](std::size_t k, Draw r) {
        const double leader = leaders_.position(k)[j];
        return leader - a() * r.symmetric() * abs(kPull * leader - inertia_ * x) - x;
      };
      const auto [q1, q2] = random.pair();
      const auto [q3, q4] = random.pair();
      const Draw q5 = random.pair().first;
      // The program uses q3 twice.
      const Vec pull =
          q3.unit() * way_to(0, q1) + q4.unit() * way_to(1, q2) + q5.unit() * way_to(2, q3);
      const Vec v = inertia_ * (load(velocity + j * kBlock) + kPull * pull);
      store(velocity + j * kBlock, v);
      return x + v;
    });
  }

  void own_state(Serializer& serializer) override {
    LedMethod::own_state(serializer);
    serializer.fields(velocities_, inertia_);
  }

  Points velocities_;
  double inertia_;
};

}  // namespace

Blueprint configure_hpsogwo(ParameterReader& read) {
  return rival_blueprint<Hpsogwo>(read.count("pop_size", 30, 1));
}

WOLFCORE_LANES_END
