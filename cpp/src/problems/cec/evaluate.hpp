// Landscapes on this SIMD path.
#pragma once

#include "problems/cec/instances.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

// The instance's problem, with its objective.
ProblemData with_objective(cec::Instance instance);

// A component's value, without its factor, at `offset` from its optimum.
double value_at_offset(const cec::Component& component, cec::Numbers offset);

namespace doubled {
// On AVX2 and AVX-512, for a problem whose objective is `landscape`.
void speed_up(ProblemData& problem, cec::Landscape landscape);
}  // namespace doubled

WOLFCORE_LANES_END
