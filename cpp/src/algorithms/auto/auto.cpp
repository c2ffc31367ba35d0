// The default method. Its plan is in plan.hpp.
#include "algorithms/auto/side_by_side.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_auto(ParameterReader& read) {
  const std::size_t iteration = read.count("pop_size", 50, 1);
  const std::size_t width = read.has("batch_size") ? read.count("batch_size", 1, 1) : 0;
  const std::size_t pop_size = width > 0 ? width : iteration;
  search::Recipe recipe;
  recipe.pop_size = [pop_size](std::size_t /*dim*/) { return pop_size; };
  recipe.grows = recipe.counted_iterations = true;
  recipe.reads_outputs = recipe.keeps_scale_of_start = true;
  recipe.copies = 8;
  recipe.build = [=](search::Context& context,
                     const search::Rows& starts) -> std::unique_ptr<search::Search> {
    using search::Plan;
    if (width > 1) {
      context.width = width;
      return std::make_unique<search::SideBySide>(context, starts.size());
    }
    if (starts.size() > 0) return std::make_unique<Plan>(context, Plan::Role::given, starts.size());
    const std::size_t first_batch = std::min(search::sample_size(context.dim), pop_size);
    return std::make_unique<Plan>(context, Plan::Role::whole, first_batch);
  };
  return search::unit_box_blueprint(recipe);
}

WOLFCORE_LANES_END
