// Landscapes on this SIMD path.
#pragma once

#include "problems/cec/instances.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

// The instance's problem, with its objective.
ProblemData with_objective(cec::Instance instance);

// A component's value, without its factor, at `offset` from its optimum.
double value_at_offset(const cec::Component& component, cec::Numbers offset);

#if defined(WOLFCORE_PATH_avx2)
// For a problem whose objective is `landscape`.
void speed_up_whole_blocks(ProblemData& problem, cec::Landscape landscape);
#endif

WOLFCORE_LANES_END
