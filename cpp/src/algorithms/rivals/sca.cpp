// The sine cosine algorithm (Mirjalili 2016).
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double a;
};

class Sca final : public LaneMethod {
 public:
  Sca(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), a_(settings.a) {}

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const double r1 = a_ * (1 - share_);
    const Own x(members_.points, first);
    fill(first, [&](std::size_t j) {
      // The sine and the cosine of a uniform angle have one distribution, so r4 needs no draw.
      const auto [r2, r3] = random.pair();
      return x[j] + r1 * cos_turns(r2.unit()) * abs(r3.doubled() * best_[j] - x[j]);
    });
  }

  void survive() override { keep_trials(); }

  double a_;
};

}  // namespace

Blueprint configure_sca(ParameterReader& read) {
  return rival_blueprint<Sca>(
      Settings{read.count("pop_size", 30, 1), read.real("a", 2, kPositive)});
}

WOLFCORE_LANES_END
