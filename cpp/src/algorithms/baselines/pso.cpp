// Particle swarm optimization. The defaults are the constriction of Clerc and Kennedy 2002.
#include "algorithms/baselines/classic.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_pso(ParameterReader& read) {
  const search::Swarm::Settings settings{
      read.count("pop_size", 40, 1), read.real("w", 0.7298, kProbability),
      read.real("c1", 1.49618, kNotNegative), read.real("c2", 1.49618, kNotNegative),
      read.real("v_max", 0.5, kPositive)};
  return search::unit_box_blueprint(search::recipe_of<search::Swarm>(settings));
}

WOLFCORE_LANES_END
