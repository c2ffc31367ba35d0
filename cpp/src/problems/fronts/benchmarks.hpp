// The usual test problems with several objectives: ZDT, DTLZ, and UF1 to UF10 of CEC 2009.
#pragma once

#include "problems/catalogue.hpp"

namespace wolfcore {

// They stand apart, as programs run through the names of the others and minimise each.
const Catalogue& front_benchmarks();

}  // namespace wolfcore
