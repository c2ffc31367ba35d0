// Builds a problem's landscape from its data. Only the objective is left to the SIMD path.
#pragma once

#include "problems/catalogue.hpp"
#include "problems/cec/recipes.hpp"

namespace wolfcore::cec {

struct Instance {
  ProblemData problem;
  Landscape landscape;
};

// A function of one of the competitions.
Instance competition_instance(const Request& request, const Competition& competition, int number);

// CF1 to CF6 of Liang, Suganthan and Deb 2005, with each component's factor still to be set.
Instance liang2005_instance(const Request& request, int number);

}  // namespace wolfcore::cec
