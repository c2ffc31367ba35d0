// The two scores of a load dispatch: the fuel cost under constraints, and that of CEC 2011.
#include "problems/design/grid.hpp"
#include "problems/formula.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr double kBalanceTolerance = 1e-4;  // MW

Table column_of(const Fleet& fleet, double Unit::* field) {
  return make_table(fleet.units.size(), [&](std::size_t j) { return fleet.units[j].*field; });
}

class Plant {
 public:
  explicit Plant(const Fleet& fleet)
      : p_min_(column_of(fleet, &Unit::p_min)),
        quadratic_(column_of(fleet, &Unit::quadratic)),
        linear_(column_of(fleet, &Unit::linear)),
        constant_(column_of(fleet, &Unit::constant)),
        amplitude_(column_of(fleet, &Unit::valve_amplitude)),
        frequency_(column_of(fleet, &Unit::valve_frequency)),
        zones_(fleet.zones) {
    for (std::size_t j = 0; j < fleet.units.size(); ++j) {
      const Unit& unit = fleet.units[j];
      if (!unit.higher.empty() || !unit.kinks.empty()) curved_.emplace_back(j, unit);
    }
  }

  template <class View>
  [[nodiscard]] WOLFCORE_NOINLINE Vec fuel_cost(const View& power) const {
    Vec cost = sum(power, [this](const Site<View>& at) {
      const Vec smooth = (at.of(quadratic_) * at.x + at.of(linear_)) * at.x + at.of(constant_);
      const Mask valves = !(at.of(amplitude_) == 0.0);
      if (!any(valves)) return smooth;
      const Vec ripple = at.of(amplitude_) * sin(at.of(frequency_) * (at.of(p_min_) - at.x));
      return select(valves, smooth + abs(ripple), smooth);
    });
    for (const auto& entry : curved_) {
      const Vec output = power[entry.first];
      Vec term = output * output;
      for (const double coefficient : entry.second.higher) {
        term = term * output;
        cost += coefficient * term;
      }
      for (const Kink& kink : entry.second.kinks)
        cost += kink.change * max(output - kink.output, 0.0);
    }
    return cost;
  }

  // How far the units lie inside prohibited zones, in all.
  template <class View>
  [[nodiscard]] WOLFCORE_INLINE Vec zone_depth(const View& power) const {
    Vec depth = 0.0;
    for (const Zone& zone : zones_) {
      depth += max(min(power[zone.unit] - zone.low, zone.high - power[zone.unit]), 0.0);
    }
    return depth;
  }

 private:
  Table p_min_;
  Table quadratic_;
  Table linear_;
  Table constant_;
  Table amplitude_;
  Table frequency_;
  std::vector<Zone> zones_;
  std::vector<std::pair<std::size_t, Unit>> curved_;
};

// The balance is a constraint in spite of the repair, as x0 and direct calls do not pass through
// that. It is no equality, whose tolerance the driver would widen for no gain.
class FuelCost final : public Objective {
 public:
  explicit FuelCost(const Fleet& fleet) : plant_(fleet), grid_(fleet) {}

  [[nodiscard]] bool in_lanes() const override { return true; }
  [[nodiscard]] std::size_t inequality_count() const override { return 2; }

  void evaluate(const EvaluationJob& job) const override {
    evaluate_views(job, [this](const auto& power, const Context& context) {
      return score(power, context.job.outputs + context.first);
    });
  }

 private:
  template <class View>
  WOLFCORE_INLINE Vec score(const View& power, Outputs* outputs) const {
    const Vec imbalance = abs(grid_.shortfall(power, grid_.loss(power))) - kBalanceTolerance;
    const Vec depth = plant_.zone_depth(power);
    for (std::size_t lane = 0; lane < View::kPoints; ++lane) {
      outputs[lane].inequalities[0] = imbalance[lane];
      outputs[lane].inequalities[1] = depth[lane];
    }
    return plant_.fuel_cost(power);
  }

  Plant plant_;
  Grid grid_;
};

// To four decimals, with halves away from zero.
WOLFCORE_INLINE Vec round4(Vec x) {
  const Vec scaled = abs(x) * 1e4;
  const Vec whole = floor(scaled);
  return copy_sign(whole + select(scaled - whole >= 0.5, 1.0, 0.0), x) / 1e4;
}

class CompetitionScore {
 public:
  CompetitionScore(const Fleet& fleet, const Penalties& weights)
      : plant_(fleet),
        grid_(fleet),
        weights_(weights),
        capacity_{column_of(fleet, &Unit::p_min), column_of(fleet, &Unit::p_max)},
        ramp_{column_of(fleet, &Unit::low), column_of(fleet, &Unit::high)} {}

  template <class View>
  Vec operator()(const View& x, Context context) const {
    const View power =
        transform(x, context.work, [](const Site<View>& at) { return round4(at.x); });
    return plant_.fuel_cost(power) +
           weights_.balance * abs(grid_.shortfall(power, round4(grid_.loss(power)))) +
           weights_.capacity * outside(power, capacity_, weights_.excess_factor) +
           weights_.ramp * outside(power, ramp_, 1) + weights_.zones * plant_.zone_depth(power);
  }

 private:
  struct Limits {
    Table low;
    Table high;
  };

  // The competition's code counts each MW beyond a limit twice.
  template <class View>
  static WOLFCORE_INLINE Vec outside(const View& power, const Limits& limits, double factor) {
    return 2.0 * sum(power, [&](const Site<View>& at) {
             return max(at.of(limits.low) - at.x, 0.0) +
                    factor * max(at.x - at.of(limits.high), 0.0);
           });
  }

  Plant plant_;
  Grid grid_;
  Penalties weights_;
  Limits capacity_;
  Limits ramp_;
};

}  // namespace

ProblemData make_dispatch(const Fleet& fleet) {
  ProblemData problem;
  for (const Unit& unit : fleet.units) {
    problem.variables.push_back(fleet.penalties ? Variable{unit.p_min, unit.p_max}
                                                : Variable{unit.low, unit.high});
  }
  if (fleet.penalties) {
    set_formula(problem, CompetitionScore(fleet, *fleet.penalties), 1);
  } else {
    problem.objective.reset(new FuelCost(fleet));
    problem.repair = make_merit_order(fleet);
  }
  return problem;
}

WOLFCORE_LANES_END
