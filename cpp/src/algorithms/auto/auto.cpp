// The default method. selector.hpp chooses its search, and plan.hpp is the usual one.
#include "algorithms/auto/selector.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "algorithms/local/error_bars.hpp"
#include "algorithms/noise/noise_guard.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_auto(ParameterReader& read) {
  const std::size_t iteration = read.count("pop_size", 50, 1);
  const std::size_t batch_size = read.has("batch_size") ? read.count("batch_size", 1, 1) : 0;
  const std::size_t pop_size = batch_size > 0 ? batch_size : iteration;
  search::Recipe recipe;
  recipe.pop_size = [pop_size](std::size_t /*dim*/) { return pop_size; };
  recipe.keeps_observations = recipe.grows = recipe.counted_iterations = true;
  recipe.reads_outputs = recipe.keeps_scale_of_start = true;
  recipe.batch_size = std::max<std::size_t>(batch_size, 1);
  recipe.copies = 8;
  recipe.build = [=](search::Context& context, const search::Rows& starts) {
    auto selector = std::make_unique<search::Selector>(context, starts.size(), pop_size);
    auto guard = std::make_unique<search::NoiseGuard>(context, std::move(selector), starts.size());
    return std::make_unique<search::ErrorBars>(context, std::move(guard));
  };
  Blueprint blueprint = search::unit_box_blueprint(recipe);
  blueprint.caches_by_default = true;
  return blueprint;
}

WOLFCORE_LANES_END
