// What an algorithm can say of its answer, beyond the point and its value.
#pragma once

#include <vector>

#include "engine/algorithm.hpp"

namespace wolfcore {

// The derivatives of a fit near its answer. Each list has a row for each coordinate of the search
// that was measured.
struct Sensitivity {
  std::vector<double> residuals;  // at the point of the measurement; empty if there is none
  std::vector<double> of_residuals;
  std::vector<double> of_equalities;
  std::vector<double> of_parameters;  // of the user's variables
  std::vector<double> errors;         // of each row of `of_residuals`, relative to its length
  // A search sets these two in place of `of_parameters`, in its own coordinates.
  std::vector<double> centre;
  std::vector<std::size_t> coordinates;
};

enum class WrongDerivatives : std::uint8_t { none, of_objective, of_constraint };

struct Findings {
  WrongDerivatives wrong_derivatives = WrongDerivatives::none;
  Sensitivity sensitivity;
  // Good points of a fit that lie apart, best first, in the user's variables.
  PointList rivals;
  std::vector<double> rival_values;
};

}  // namespace wolfcore
