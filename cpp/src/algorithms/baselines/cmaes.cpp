// CMA-ES with the active update and restarts.
#include "algorithms/baselines/restarts.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_cmaes(ParameterReader& read) {
  const std::size_t given = read.has("pop_size") ? read.count("pop_size", 2, 2) : 0;
  const double sigma = read.real("sigma", 0.3, kProperFraction);
  const auto pop_size = [given](std::size_t dim) {
    return given > 0 ? given : search::default_offspring(dim);
  };
  search::Recipe recipe;
  recipe.pop_size = pop_size;
  recipe.grows = true;
  recipe.copies = 12;
  recipe.build = [pop_size, sigma](search::Context& context, const search::Rows& starts) {
    const search::Cma::Settings settings{pop_size(context.cube.dim), sigma};
    return std::make_unique<search::Restarts>(context, settings, starts);
  };
  return search::unit_box_blueprint(recipe);
}

WOLFCORE_LANES_END
