// Closes the gap between demand and output by raising the cheapest units or lowering the dearest.
// The other units stay where they are, which is often a valve point that the search has found.
#include <algorithm>
#include <cmath>

#include "problems/design/grid.hpp"

WOLFCORE_LANES_BEGIN
namespace {

// In MW. A smaller gap is rounding, and no reason to move a unit into a zone.
constexpr double kClosed = 1e-9;

enum class Zones : std::uint8_t { avoid, ignore };

// A place in the merit order of each lane's point. A tie goes to the earlier unit.
struct Rank {
  Vec price;  // the marginal cost, negated where output must fall
  Vec unit;
};

// At a kink, it is the slope in the direction of the move.
WOLFCORE_INLINE Vec marginal_cost(const Unit& unit, const Vec& output, const Mask& rising) {
  Vec slope = 2 * unit.quadratic * output + unit.linear;
  Vec term = output;
  for (std::size_t k = 0; k < unit.higher.size(); ++k) {
    term = term * output;
    slope += static_cast<double>(k + 3) * unit.higher[k] * term;
  }
  for (const Kink& kink : unit.kinks) {
    slope += select((output > kink.output) | ((output == kink.output) & rising), kink.change, 0.0);
  }
  return slope;
}

class MeritOrder final : public Repair {
 public:
  explicit MeritOrder(const Fleet& fleet)
      : units_(fleet.units), zones_(fleet.zones), grid_(fleet) {}

  void repair(Points& points, Span span) const override {
    if (points.layout() == Layout::rows) {
      for (std::size_t i = span.first; i < span.last; ++i) balance<Row>(points.point(i), 1, 1);
      return;
    }
    for (std::size_t i = span.first; i < span.last; i += kWidth) {
      balance<Column>(points.point(i), kBlock, std::min(kWidth, span.last - i));
    }
  }

 private:
  // `count` points side by side, each with its coordinates `step` apart.
  template <class View>
  void balance(double* power, std::size_t step, std::size_t count) const {
    for (std::size_t lane = 0; lane < count; ++lane) leave_zones(power + lane, step);
    const View view{power, units_.size(), step};
    const Mask present = lane_numbers() < static_cast<double>(count);
    double gaps[kWidth];
    store(gaps, select(present, grid_.shortfall(view, grid_.loss(view)), 0.0));
    close(view, power, gaps, Zones::avoid);
    // Where zones block every unit, the balance comes first and the zone constraint reports it.
    close(view, power, gaps, Zones::ignore);
  }

  void leave_zones(double* power, std::size_t step) const {
    for (const Zone& zone : zones_) {
      const double output = power[zone.unit * step];
      if (output <= zone.low || output >= zone.high) continue;
      power[zone.unit * step] = output - zone.low <= zone.high - output ? zone.low : zone.high;
    }
  }

  template <class View>
  void close(const View& view, double* power, double* gaps, Zones zones) const {
    Rank rank{-kInfinity, -1.0};
    for (;;) {
      const Vec gap = load(gaps);
      const Mask open = (abs(gap) > kClosed) & (rank.price < kInfinity);
      if (!any(open)) return;
      rank = next_rank(view, gap > 0.0, rank);
      const Vec chosen = select(open, rank.unit, -1.0);
      for (std::size_t lane = 0; lane < View::kPoints; ++lane) {
        if (chosen[lane] < 0) continue;
        const auto unit = static_cast<std::size_t>(chosen[lane]);
        gaps[lane] = move(power + lane, view.step, unit, gaps[lane], zones);
      }
    }
  }

  // The first unit after `last` that has room to move; without one, the price is infinite.
  // Few units move once a search has settled, so this beats sorting them all.
  template <class View>
  [[nodiscard]] WOLFCORE_INLINE Rank next_rank(const View& power, const Mask& rising,
                                               const Rank& last) const {
    const Vec sign = select(rising, 1.0, -1.0);
    Rank next{kInfinity, -1.0};
    Vec number = 0.0;
    for (std::size_t j = 0; j < power.size; ++j, number += 1.0) {
      const Unit& unit = units_[j];
      const Vec output = power[j];
      const Vec price = sign * marginal_cost(unit, output, rising);
      const Mask later = (price > last.price) | ((price == last.price) & (number > last.unit));
      const Mask at_limit = output == select(rising, unit.high, unit.low);
      const Vec offer = select(later & !at_limit, price, kInfinity);
      next.unit = select(offer < next.price, number, next.unit);
      next.price = min(offer, next.price);
    }
    return next;
  }

  // Moves one unit as far as the gap asks and its limits allow, and returns what is left.
  double move(double* power, std::size_t step, std::size_t unit, double gap, Zones zones) const {
    const auto [slope, bend] = grid_.delivery(power, step, unit);
    const double from = power[unit * step];
    // The root of (slope - bend d) d = gap that is nearer to 0. Without one, the limit is reached.
    const double discriminant = slope * slope - 4 * bend * gap;
    const double change =
        discriminant < 0 ? gap * kInfinity : 2 * gap / (slope + std::sqrt(discriminant));
    double to = std::clamp(from + change, units_[unit].low, units_[unit].high);
    if (zones == Zones::avoid) {
      for (const Zone& zone : zones_) {
        if (zone.unit == unit && zone.low < to && to < zone.high) {
          to = gap > 0 ? zone.low : zone.high;
        }
      }
    }
    power[unit * step] = to;
    return to == from + change ? 0 : gap - (slope - bend * (to - from)) * (to - from);
  }

  std::vector<Unit> units_;
  std::vector<Zone> zones_;
  Grid grid_;
};

}  // namespace

std::shared_ptr<const Repair> make_merit_order(const Fleet& fleet) {
  return std::shared_ptr<const Repair>(new MeritOrder(fleet));
}

WOLFCORE_LANES_END
