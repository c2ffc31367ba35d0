// Differential evolution, DE/rand/1/bin.
#include "algorithms/baselines/classic.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_de(ParameterReader& read) {
  const search::Evolution::Settings settings{read.count("pop_size", 50, 4),
                                             read.real("f", 0.5, {0, 2}),
                                             read.real("cr", 0.9, kProbability)};
  return search::unit_box_blueprint(search::recipe_of<search::Evolution>(settings));
}

WOLFCORE_LANES_END
