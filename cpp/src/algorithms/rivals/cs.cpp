// Cuckoo search (Yang and Deb 2009), with the two steps of the authors' code: a Levy flight of each
// nest, then a walk along the difference of two nests.
#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  double pa;
  double alpha;
};

// The authors' code multiplies each Levy step by one more normal draw.
struct Draws {
  Polar of_flight;
  Polar of_factor;
};

class Cs final : public LaneMethod {
 public:
  Cs(const Settings& settings, const Setup& setup)
      : LaneMethod(settings.pop_size, setup), settings_(settings) {}

 private:
  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Own x(members_.points, first);
    if (first_phase()) {
      fill_in_stages(
          first, [&](std::size_t) { return Draws{polar(random.pair()), polar(random.pair())}; },
          [](std::size_t, Draws draws) {
            LevyFlight flight = levy_flight(draws.of_flight);
            flight.u *= normal(draws.of_factor);
            return flight;
          },
          [&](std::size_t j, LevyFlight flight) {
            return x[j] + settings_.alpha * flight.step() * (x[j] - best_[j]);
          });
      return;
    }
    const DrawPair nests = random.pair();
    const Picked one(members_.points, below(nests.first, count()));
    const Picked other(members_.points, below(nests.second, count()));
    const Vec length = random.pair().first.unit();
    fill(first, [&](std::size_t j) {
      const Mask moves = random.pair().first.unit() >= settings_.pa;
      return select(moves, x[j] + length * (one[j] - other[j]), x[j]);
    });
  }

  void survive() override { keep_better(trials_); }

  Settings settings_;
};

}  // namespace

Blueprint configure_cs(ParameterReader& read) {
  return rival_blueprint<Cs>(Settings{read.count("pop_size", 25, 2),
                                      read.real("pa", 0.25, kProbability),
                                      read.real("alpha", 0.01, kPositive)});
}

WOLFCORE_LANES_END
