// The methods for several objectives. Their code is scalar and compiled once, so all paths agree.
#pragma once

#include "engine/algorithm.hpp"

namespace wolfcore::fronts {

Blueprint configure_mogwo(ParameterReader& read);
Blueprint configure_nsga2(ParameterReader& read);
Blueprint configure_pareto_auto(ParameterReader& read);

// Declares that an algorithm seeks a front, and reads the parameters that all such have.
Blueprint for_fronts(Blueprint blueprint, ParameterReader& read);

}  // namespace wolfcore::fronts
