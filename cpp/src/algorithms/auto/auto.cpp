// The default method. Its plan is in portfolio.hpp.
#include "algorithms/auto/portfolio.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_auto(ParameterReader& read) {
  const std::size_t pop_size = read.count("pop_size", 50, 1);
  search::Recipe recipe;
  recipe.pop_size = [pop_size](std::size_t /*dim*/) { return pop_size; };
  recipe.grows = recipe.counted_iterations = true;
  recipe.copies = 8;
  recipe.build = [pop_size](search::Context& context, const search::Rows& starts) {
    // The budget is not known yet and may be tiny, so the first batch is small.
    const std::size_t first_batch =
        std::max(starts.size(), std::min<std::size_t>(context.dim + 1, 10));
    return std::make_unique<search::Portfolio>(context, std::min(first_batch, pop_size),
                                               starts.size() > 0);
  };
  return search::unit_box_blueprint(recipe);
}

WOLFCORE_LANES_END
