// Moth-flame optimization (Mirjalili 2015). The members are the flames and the trials the moths.
// As in the author's code, a moth whose flame has gone out still takes its distance from that one.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double b;
};

class Mfo final : public LaneMethod {
 public:
  Mfo(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), b_(settings.b) {}

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const double burning = std::floor(count() - share_ * (count() - 1) + 0.5);  // Eq. 3.14
    const Picked centre(members_.points, min(indices(first), burning - 1));
    const Own flame(members_.points, first);
    const Own moth(trials_.points, first);
    fill_in_stages(
        first, [&](std::size_t) { return 1.0 - (2 + share_) * random.pair().first.unit(); },
        [&](std::size_t, Vec t) { return spiral(b_, t); },
        [&](std::size_t j, Vec factor) { return centre[j] + abs(flame[j] - moth[j]) * factor; });
  }

  void survive() override { keep_best(); }

  double b_;
};

}  // namespace

Blueprint configure_mfo(ParameterReader& read) {
  return rival_blueprint<Mfo>(Settings{read.count("pop_size", 30, 1), read.real("b", 1)});
}

WOLFCORE_LANES_END
