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

// Rounds down from the lower edge of the first cell, so that all cells are equally wide.
double nearest_allowed(const Variable& variable, double coordinate) {
  const double cell = std::floor((coordinate - variable.low) / variable.step + 0.5);
  const double value = variable.low + std::clamp(cell, 0.0, step_count(variable)) * variable.step;
  return std::min(value, variable.high);
}

double decoded(const Variable& variable, double coordinate) {
  if (variable.step > 0) return nearest_allowed(variable, coordinate);
  if (variable.logarithmic) return std::clamp(math::exp(coordinate), variable.low, variable.high);
  return coordinate;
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

Space::Space(std::vector<Variable> variables) : variables_(std::move(variables)) {
  check_variables(variables_);
  box_.dim = variables_.size();
  box_.low = box_.high = box_.grid = Aligned<double>(padded(box_.dim));
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const Variable& variable = variables_[j];
    box_.low[j] = variable.low;
    box_.high[j] = variable.high;
    box_.grid[j] = variable.step;
    if (variable.step > 0) {
      box_.low[j] = variable.low - variable.step / 2;
      box_.high[j] = variable.low + (step_count(variable) + 0.5) * variable.step;
    } else if (variable.logarithmic) {
      box_.low[j] = math::log(variable.low);
      box_.high[j] = std::max(box_.low[j], math::log(variable.high));
    }
    plain_ = plain_ && variable.step == 0 && !variable.logarithmic;
  }
}

void Space::decode(const Points& from, Points& to, Span span) const {
  for (std::size_t i = span.first; i < span.last; ++i) {
    const double* coordinates = from.point(i);
    double* values = to.point(i);
    for (std::size_t j = 0; j < box_.dim; ++j) {
      values[j * to.step()] = decoded(variables_[j], coordinates[j * from.step()]);
    }
  }
}

std::vector<double> Space::encode(const std::vector<double>& x, const std::string& what) const {
  if (x.size() != box_.dim) {
    refuse(what, " has ", x.size(), " entries, but there are ", box_.dim, " variables");
  }
  std::vector<double> coordinates = x;
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const Variable& variable = variables_[j];
    if (std::isnan(x[j]) || x[j] < variable.low || x[j] > variable.high) {
      refuse(what, "[", j, "] is ", x[j], ", outside its bounds (", variable.low, ", ",
             variable.high, ")");
    }
    if (variable.step > 0 && std::fabs(nearest_allowed(variable, x[j]) - x[j]) > 0) {
      refuse(what, "[", j, "] is ", x[j], ", but the nearest allowed value is ",
             nearest_allowed(variable, x[j]));
    }
    if (variable.logarithmic) {
      coordinates[j] = std::clamp(math::log(x[j]), box_.low[j], box_.high[j]);
    }
  }
  return coordinates;
}

}  // namespace wolfcore
