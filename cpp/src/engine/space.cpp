#include "engine/space.hpp"

#include <cmath>

#include "support/text.hpp"

namespace wolfcore {
namespace {

// Leaves the algorithms room to add and scale positions without overflow.
constexpr double kLargestBound = 1e300;
constexpr double kMostSteps = 0x1p52;

// The allowance keeps `high` itself when the quotient rounds to just under a whole number.
double step_count(const Variable& variable) {
  return std::floor((variable.high - variable.low) / variable.step + 1e-9);
}

double decimal_scale(const Variable& variable) {
  const double largest = std::max({-variable.low, variable.high, variable.step});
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

VariableKind kind_of(const Variable& variable) {
  if (variable.step == 0) return VariableKind::real;
  if (step_count(variable) == 1) return VariableKind::bit;
  const bool whole =
      variable.step == std::floor(variable.step) && variable.low == std::floor(variable.low);
  return whole ? VariableKind::ordered : VariableKind::grid;
}

const char* fault(const Variable& variable) {
  if (!std::isfinite(variable.low) || !std::isfinite(variable.high)) return "both must be finite";
  if (variable.low > variable.high) return "the lower bound is above the upper";
  if (std::max(-variable.low, variable.high) > kLargestBound) return "the limit is 1e300 in size";
  if (!std::isfinite(variable.step) || variable.step < 0) return "its step must be finite and >= 0";
  if (variable.step > 0 && step_count(variable) > kMostSteps) return "the limit is 2^52 values";
  if (variable.logarithmic && variable.step > 0) return "it cannot be logarithmic and have a step";
  if (variable.logarithmic && variable.low <= 0) return "a logarithmic range must lie above 0";
  return nullptr;
}

}  // namespace

void check_variables(const std::vector<Variable>& variables) {
  if (variables.empty()) refuse("bounds is empty; at least one variable is needed");
  if (variables.size() > kMaxDim) {
    refuse("bounds has ", variables.size(), " variables; the limit is ", kMaxDim);
  }
  for (std::size_t j = 0; j < variables.size(); ++j) {
    if (const char* cause = fault(variables[j])) {
      refuse("bounds[", j, "] is (", variables[j].low, ", ", variables[j].high, "): ", cause);
    }
  }
}

Space::Space(std::vector<Variable> variables, VariableTraits traits)
    : variables_(std::move(variables)),
      levels_(std::move(traits.levels)),
      decimal_scales_(variables_.size()) {
  check_variables(variables_);
  box_.dim = variables_.size();
  box_.low = box_.high = box_.grid = Aligned<double>(padded(box_.dim));
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const Variable& variable = variables_[j];
    box_.low[j] = variable.low;
    box_.high[j] = variable.high;
    box_.grid[j] = variable.step;
    box_.kinds.push_back(kind_of(variable));
    if (variable.step > 0) {
      has_discrete_ = true;
      if (traits.decimal_grids) decimal_scales_[j] = decimal_scale(variable);
      box_.low[j] = variable.low - variable.step / 2;
      box_.high[j] = variable.low + (step_count(variable) + 0.5) * variable.step;
    } else if (variable.logarithmic) {
      box_.low[j] = math::log(variable.low);
      box_.high[j] = std::max(box_.low[j], math::log(variable.high));
    }
    plain_ = plain_ && variable.step == 0 && !variable.logarithmic;
  }
  for (const std::size_t j : traits.unordered) {
    if (box_.kinds.at(j) == VariableKind::ordered) box_.kinds[j] = VariableKind::unordered;
  }
  for (const auto& [j, levels] : levels_) {
    const Variable& index = variables_.at(j);
    if (index.low != 0 || index.step != 1 || index.high + 1 != static_cast<double>(levels.size())) {
      refuse("the options of bounds[", j, "] do not fit its range");
    }
  }
}

double Space::size() const {
  double count = 1;
  for (const Variable& variable : variables_) {
    if (variable.low == variable.high) continue;
    count *= variable.step > 0 ? step_count(variable) + 1 : kInfinity;
  }
  return count;
}

double Space::decoded(std::size_t j, double coordinate) const {
  const Variable& variable = variables_[j];
  if (variable.logarithmic) return std::clamp(math::exp(coordinate), variable.low, variable.high);
  if (variable.step == 0) return coordinate;
  // Rounds down from the lower edge of the first cell, so that all cells are equally wide.
  const double cell = std::floor((coordinate - variable.low) / variable.step + 0.5);
  const double value = variable.low + std::clamp(cell, 0.0, step_count(variable)) * variable.step;
  if (const auto listed = levels_.find(j); listed != levels_.end()) {
    return listed->second[value > 0 ? static_cast<std::size_t>(value) : 0];
  }
  const double scale = decimal_scales_[j];
  // Adding 0 turns -0 into 0.
  return std::min(scale > 0 ? std::round(value * scale) / scale + 0.0 : value, variable.high);
}

void Space::decode(const Points& from, Points& to, Span span) const {
  for (std::size_t i = span.first; i < span.last; ++i) {
    const double* coordinates = from.point(i);
    double* values = to.point(i);
    for (std::size_t j = 0; j < box_.dim; ++j) {
      values[j * to.step()] = decoded(j, coordinates[j * from.step()]);
    }
  }
}

double Space::encoded(std::size_t j, double value, const std::string& what) const {
  if (const auto listed = levels_.find(j); listed != levels_.end()) {
    const std::vector<double>& levels = listed->second;
    const auto found = std::find(levels.begin(), levels.end(), value);
    if (found == levels.end()) refuse(what, "[", j, "] is ", value, ", which is not an option");
    return static_cast<double>(found - levels.begin());
  }
  const Variable& variable = variables_[j];
  if (std::isnan(value) || value < variable.low || value > variable.high) {
    refuse(what, "[", j, "] is ", value, ", outside its bounds (", variable.low, ", ",
           variable.high, ")");
  }
  if (variable.step > 0 && decoded(j, value) != value) {
    refuse(what, "[", j, "] is ", value, ", but the nearest allowed value is ", decoded(j, value));
  }
  return variable.logarithmic ? std::clamp(math::log(value), box_.low[j], box_.high[j]) : value;
}

std::vector<double> Space::encode(const std::vector<double>& x, const std::string& what) const {
  if (x.size() != box_.dim) {
    refuse(what, " has ", x.size(), " entries, but there are ", box_.dim, " variables");
  }
  std::vector<double> coordinates(box_.dim);
  for (std::size_t j = 0; j < box_.dim; ++j) coordinates[j] = encoded(j, x[j], what);
  return coordinates;
}

bool Space::contains(const std::vector<double>& x) const {
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const Variable& variable = variables_[j];
    if (const auto listed = levels_.find(j); listed != levels_.end()) {
      const std::vector<double>& levels = listed->second;
      if (std::find(levels.begin(), levels.end(), x[j]) == levels.end()) return false;
    } else if (!(x[j] >= variable.low && x[j] <= variable.high) ||
               (variable.step > 0 && decoded(j, x[j]) != x[j])) {
      return false;
    }
  }
  return true;
}

std::vector<double> Space::locate(const std::vector<double>& x) const {
  if (contains(x)) return encode(x, "x");
  std::vector<double> coordinates = x;
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (const auto listed = levels_.find(j); listed != levels_.end()) {
      const std::vector<double>& levels = listed->second;
      const auto found = std::find(levels.begin(), levels.end(), x[j]);
      coordinates[j] = found == levels.end() ? kNaN : static_cast<double>(found - levels.begin());
    } else if (variables_[j].logarithmic) {
      coordinates[j] = x[j] > 0 ? math::log(x[j]) : kNaN;
    }
    if (!std::isfinite(coordinates[j])) return {};
  }
  return coordinates;
}

}  // namespace wolfcore
