// One number of the user's point, and the coordinate of the box that stands for it.
#pragma once

#include "engine/algorithm.hpp"
#include "wolfcore/problem.hpp"

namespace wolfcore {

// Why a variable is not valid, or null. A bound may be infinite only with `may_be_open`.
const char* fault_of(const Variable& variable, bool may_be_open);

// The coordinate is the number itself, or its logarithm. With an open side it is the number near
// the start, and a compressed one far from it, so that the box is finite and of the start's size.
class Axis {
 public:
  // With `decimal`, steps of 0.1 give 0.7, not 0.7000000000000001. Only an open side needs `start`.
  Axis(const Variable& variable, bool decimal, double start);

  struct Side {
    double low;
    double high;
    double grid;
    VariableKind kind;
  };
  [[nodiscard]] Side side() const;

  [[nodiscard]] const Variable& variable() const { return variable_; }
  [[nodiscard]] bool plain() const;
  // How many values there are; infinite if it is continuous.
  [[nodiscard]] double size() const;
  // What a point holds where the variable does not apply.
  [[nodiscard]] double resting_value() const;

  [[nodiscard]] double value(double coordinate) const;
  // The nearest allowed value of a variable that has a step.
  [[nodiscard]] double rounded(double value) const;
  // A value outside the bounds gives a coordinate outside the box, or none that is finite.
  [[nodiscard]] double coordinate(double value) const;
  // The derivative of the value by the coordinate, leaving aside any rounding to a step.
  [[nodiscard]] double slope(double coordinate) const;

 private:
  [[nodiscard]] bool open() const;
  [[nodiscard]] bool compressed() const { return open() && !variable_.logarithmic; }
  [[nodiscard]] double straight_reach() const;
  [[nodiscard]] double unrounded(double coordinate) const;

  Variable variable_;
  double decimal_scale_ = 0;  // the power of ten that makes a grid whole, or 0
  double start_;
};

}  // namespace wolfcore
