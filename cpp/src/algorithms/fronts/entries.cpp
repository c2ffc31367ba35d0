// Lists the methods for several objectives in each path's table.
#include "algorithms/fronts/methods.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_mogwo(ParameterReader& read) { return fronts::configure_mogwo(read); }
Blueprint configure_nsga2(ParameterReader& read) { return fronts::configure_nsga2(read); }
Blueprint configure_pareto_auto(ParameterReader& read) {
  return fronts::configure_pareto_auto(read);
}

WOLFCORE_LANES_END
