#include "engine/axis.hpp"

#include <algorithm>
#include <cmath>

#include "simd/math.hpp"

namespace wolfcore {
namespace {

// Leaves the algorithms room to add and scale positions without overflow.
constexpr double kLargestBound = 1e300;
constexpr double kMostSteps = 0x1p52;
// With more cells than this, a search cannot tell a grid from a line.
constexpr double kMostLogarithmicCells = 0x1p32;

// An open side is straight this many times the start's size from it.
constexpr double kStraightSizes = 10;
// Then come this many factors of e. Further out, the start would be lost in rounding.
constexpr double kOpenLogReach = 32;
constexpr double kTailBend = 1 - 1 / kOpenLogReach;

// Distances are in units of the straight part. The tail takes as much of the box as that part,
// and joins it with the same slope.
double expand(double distance) {
  const double tail = std::min(std::fabs(distance) - 1, 1.0);
  return std::copysign(math::exp(tail / (1 - kTailBend * tail)), distance);
}

double compress(double distance) {
  const double factors = math::log(std::min(std::fabs(distance), kLargestBound));
  return std::copysign(1 + std::min(factors / (1 + kTailBend * factors), 1.0), distance);
}

// The allowance keeps `high` itself when the quotient rounds to just under a whole number.
double step_count(const Variable& variable) {
  return std::floor((variable.high - variable.low) / variable.step + 1e-9);
}

double finite_size(double bound) { return std::isinf(bound) ? 0 : std::fabs(bound); }

double largest_bound(const Variable& variable) {
  return std::max(finite_size(variable.low), finite_size(variable.high));
}

double decimal_scale(const Variable& variable) {
  const double largest = std::max(largest_bound(variable), variable.step);
  const auto whole = [](double x, double scale) { return std::round(x * scale) / scale == x; };
  double scale = 1;
  // 1e22 is the last power of ten that a double holds exactly.
  for (int digits = 0; digits <= 22; ++digits) {
    if (largest * scale >= 0x1p50) break;
    if (whole(variable.low, scale) && whole(variable.step, scale)) return digits > 0 ? scale : 0;
    scale *= 10;
  }
  return 0;
}

bool has_whole_steps(const Variable& variable) {
  return variable.step == std::floor(variable.step) && variable.low == std::floor(variable.low);
}

}  // namespace

const char* fault_of(const Variable& variable, bool may_be_open) {
  const auto& [low, high, step, logarithmic] = variable;
  const bool open = std::isinf(low) || std::isinf(high);
  if (!(low < kInfinity && high > -kInfinity) || (open && !may_be_open)) {
    return "both must be finite";
  }
  if (low > high) return "the lower bound is above the upper";
  if (largest_bound(variable) > kLargestBound) return "the limit is 1e300 in size";
  if (!std::isfinite(step) || step < 0) return "its step must be finite and >= 0";
  if (step > 0 && !open && step_count(variable) > kMostSteps) return "the limit is 2^52 values";
  if (logarithmic && step > 0 && !(step == 1 && has_whole_steps(variable))) {
    return "it cannot be logarithmic and have a step, unless it is an integer";
  }
  if (logarithmic && low <= 0) return "a logarithmic range must lie above 0";
  return nullptr;
}

Axis::Axis(const Variable& variable, bool decimal, double start)
    : variable_(variable),
      start_(std::isfinite(start) ? std::clamp(start, variable.low, variable.high)
                                  : resting_value()) {
  if (decimal && variable.step > 0) decimal_scale_ = decimal_scale(variable);
  // Two values have no scale.
  if (variable.step > 0 && size() <= 2) variable_.logarithmic = false;
}

bool Axis::open() const { return std::isinf(variable_.low) || std::isinf(variable_.high); }

bool Axis::plain() const { return variable_.step == 0 && !variable_.logarithmic && !open(); }

double Axis::size() const {
  if (variable_.low == variable_.high) return 1;
  return variable_.step > 0 ? step_count(variable_) + 1 : kInfinity;
}

double Axis::resting_value() const {
  return std::isinf(variable_.low) ? std::min(0.0, variable_.high) : variable_.low;
}

double Axis::straight_reach() const {
  const double size = std::max({std::fabs(start_), variable_.step, 1.0});
  return std::min(kStraightSizes * size, kLargestBound / 4);
}

Axis::Side Axis::side() const {
  const auto& [low, high, step, logarithmic] = variable_;
  if (open()) {
    const double top =
        logarithmic ? math::log(start_) + kOpenLogReach : coordinate(high + step / 2);
    return {coordinate(low - step / 2), top, 0, VariableKind::real};
  }
  if (step == 0) {
    return {coordinate(low), std::max(coordinate(low), coordinate(high)), 0, VariableKind::real};
  }
  const double bottom = coordinate(low - step / 2);
  const double top = coordinate(low + (step_count(variable_) + 0.5) * step);
  if (!logarithmic) {
    const VariableKind kind =
        has_whole_steps(variable_) ? VariableKind::ordered : VariableKind::grid;
    return {bottom, top, step, size() == 2 ? VariableKind::bit : kind};
  }
  // Equal cells, so narrow that each integer has the middle of one.
  const double cells = std::ceil((top - bottom) * (high + 1));
  if (cells > kMostLogarithmicCells) return {bottom, top, 0, VariableKind::real};
  return {bottom, top, (top - bottom) / cells, VariableKind::ordered};
}

double Axis::unrounded(double coordinate) const {
  if (variable_.logarithmic) return math::exp(coordinate);
  if (!open()) return coordinate;
  const double distance = (coordinate - start_) / straight_reach();
  return std::fabs(distance) <= 1 ? coordinate : start_ + straight_reach() * expand(distance);
}

double Axis::rounded(double value) const {
  const double origin = std::isinf(variable_.low) ? 0 : variable_.low;
  // Rounds down from the lower edge of the first cell, so that all cells are equally wide.
  const double cell = std::floor((value - origin) / variable_.step + 0.5);
  const double last = std::floor((variable_.high - origin) / variable_.step + 1e-9);
  const double first = std::isinf(variable_.low) ? -kMostSteps : 0;
  const double on_grid =
      origin + std::min({std::max(cell, first), last, kMostSteps}) * variable_.step;
  const double scale = decimal_scale_;
  // Adding 0 turns -0 into 0.
  return std::min(scale > 0 ? std::round(on_grid * scale) / scale + 0.0 : on_grid, variable_.high);
}

double Axis::value(double coordinate) const {
  if (plain()) return coordinate;
  const double number = unrounded(coordinate);
  if (variable_.step > 0) return rounded(number);
  // The round trip through the compression would miss a finite bound by a little.
  if (compressed() && number != coordinate) {
    if (std::isfinite(variable_.low) && coordinate <= side().low) return variable_.low;
    if (std::isfinite(variable_.high) && coordinate >= side().high) return variable_.high;
  }
  return std::clamp(number, std::max(variable_.low, -kLargestBound),
                    std::min(variable_.high, kLargestBound));
}

double Axis::coordinate(double value) const {
  if (variable_.logarithmic) return math::log(value);
  if (!open()) return value;
  const double distance = (value - start_) / straight_reach();
  return std::fabs(distance) <= 1 ? value : start_ + straight_reach() * compress(distance);
}

double Axis::slope(double coordinate) const {
  if (variable_.logarithmic) return math::exp(coordinate);
  if (!open()) return 1;
  const double distance = std::fabs(coordinate - start_) / straight_reach();
  if (distance <= 1) return 1;
  const double room = 1 - kTailBend * std::min(distance - 1, 1.0);
  return expand(distance) / (room * room);
}

}  // namespace wolfcore
