// The whale optimization algorithm (Mirjalili and Lewis 2016). As in the authors' code, the lower
// end of l falls from -1 to -2, and a searching whale follows another whale in each coordinate.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double b;
};

class Woa final : public LaneMethod {
 public:
  Woa(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), b_(settings.b) {}

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const auto [r1, r2] = random.pair();
    const auto [r3, p] = random.pair();
    const Vec a = 2 * (1 - share_) * r1.symmetric();  // A of Eq. 2.3
    const Vec c = r2.doubled();                       // C of Eq. 2.4
    const Vec turn = spiral(b_, 1.0 - (2 + share_) * r3.unit());
    const Mask encircles = p.unit() < 0.5;
    const Mask searches = encircles & (abs(a) >= 1.0);
    const Own x(members_.points, first);
    fill(first, [&](std::size_t j) {
      const Vec other = below(random.pair().first, count());
      Vec prey = best_[j];
      if (any(searches)) prey = select(searches, Picked(members_.points, other)[j], prey);
      return select(encircles, prey - a * abs(c * prey - x[j]),  // Eq. 2.2 and 2.8
                    prey + turn * abs(prey - x[j]));             // Eq. 2.5
    });
  }

  void survive() override { keep_trials(); }

  double b_;
};

}  // namespace

Blueprint configure_woa(ParameterReader& read) {
  return rival_blueprint<Woa>(Settings{read.count("pop_size", 30, 1), read.real("b", 1)});
}

WOLFCORE_LANES_END
