// Economic and emission dispatch: a load dispatch with what its units emit as a second objective.
#pragma once

#include <array>

#include "problems/catalogue.hpp"

namespace wolfcore {

// a P^2 + b P + c + d exp(e P) for one unit's output P.
using EmissionCurve = std::array<double, 5>;

// The constraints and the repair stay those of `dispatch`.
ProblemData with_emissions(ProblemData dispatch, std::vector<EmissionCurve> curves);

}  // namespace wolfcore
