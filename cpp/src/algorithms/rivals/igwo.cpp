// The improved grey wolf optimizer, I-GWO (Nadimi-Shahraki, Taghian and Mirjalili 2021). Each wolf
// tries GWO's move, then dimension learning-based hunting (DLH), and keeps the best of the three.
#include "algorithms/rivals/led_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

class Igwo final : public LaneMethod {
 public:
  Igwo(std::size_t pop_size, const Setup& setup)
      : LaneMethod(pop_size, setup), led_(trials_), leaders_(box_.dim, LeaderRule::overwrite) {}

 private:
  void make_trials(std::size_t first) override {
    if (first_phase()) {
      follow_leaders(first);
    } else {
      learn_from_neighbours(first);
    }
  }

  void follow_leaders(std::size_t first) {
    Random random(streams_, first);
    const double a = 2 * (1 - share_);
    const Own x(members_.points, first);
    fill(first,
         [&](std::size_t j) { return inside(encircled(leaders_, a, x[j], j, random), x[j], j); });
  }

  // Eq. 10-12. A wolf is its own neighbour, so no list is empty.
  void learn_from_neighbours(std::size_t first) {
    const Own x(members_.points, first);
    const Own led(led_.points, first);
    Vec squared_radius = 0.0;
    for (std::size_t j = 0; j < box_.dim; ++j) squared_radius += square(led[j] - x[j]);
    // Lane by lane, the neighbours of each wolf.
    std::vector<double> neighbours(size() * kWidth);
    Vec found = 0.0;
    const Vec lists = lane_numbers() * count();
    for (std::size_t k = 0; k < size(); ++k) {
      const Vec ends = lists + found;
      for (std::size_t lane = 0; lane < kWidth; ++lane) {
        neighbours[static_cast<std::uint32_t>(ends[lane])] = static_cast<double>(k);
      }
      found += select(squared_distance(x, k) <= squared_radius, 1.0, 0.0);
    }

    Random random(streams_, first);
    const Picked stranger(members_.points, below(random.pair().first, count()));
    fill(first, [&](std::size_t j) {
      const auto [choice, r] = random.pair();
      const Vec places = lists + below(choice, found);
      double chosen[kWidth];
      for (std::size_t lane = 0; lane < kWidth; ++lane) {
        chosen[lane] = neighbours[static_cast<std::uint32_t>(places[lane])];
      }
      const Picked neighbour(members_.points, load(chosen));
      return inside(x[j] + r.unit() * (neighbour[j] - stranger[j]), x[j], j);
    });
  }

  // As in the authors' code, a wolf that would cross a bound goes half way to it.
  [[nodiscard]] WOLFCORE_INLINE Vec inside(Vec to, Vec from, std::size_t j) const {
    const Vec clipped = clip(to, box_.low[j], box_.high[j]);
    return select(to == clipped, to, 0.5 * (from + clipped));
  }

  // Eq. 13.
  void survive() override {
    if (first_phase()) {
      led_ = trials_;
      return;
    }
    keep_better(led_);
    keep_better(trials_);
    for (std::size_t i = 0; i < size(); ++i) {
      leaders_.offer(members_.scores[i], members_.points, i, ordering_);
    }
    leaders_.settle(members_.points);
  }

  void own_state(Serializer& serializer) override { serializer.fields(led_, leaders_); }

  ScoredPoints led_;  // the trials of GWO's move
  Leaders leaders_;
};

}  // namespace

Blueprint configure_igwo(ParameterReader& read) {
  return rival_blueprint<Igwo>(read.count("pop_size", 100, 1));
}

WOLFCORE_LANES_END
