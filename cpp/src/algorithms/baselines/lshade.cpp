// L-SHADE, with the tuned values of its paper.
#include "algorithms/baselines/shade.hpp"
#include "algorithms/common/unit_box_adapter.hpp"
#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN

Blueprint configure_lshade(ParameterReader& read) {
  using search::Shade;
  const std::size_t given =
      read.has("pop_size") ? read.count("pop_size", Shade::kFinalSize, Shade::kFinalSize) : 0;
  // The cap, which acts above 333 variables, keeps a generation short enough to interrupt.
  const auto pop_size = [given](std::size_t dim) {
    return given > 0 ? given : std::min(18 * dim, std::max<std::size_t>(2'000'000 / dim, 20));
  };
  search::Recipe recipe;
  recipe.pop_size = pop_size;
  recipe.copies = 7;
  recipe.build = [pop_size](search::Context& context, const search::Rows& /*starts*/) {
    Shade::Settings settings;
    settings.size = pop_size(context.dim);
    return std::make_unique<Shade>(context, settings);
  };
  return search::unit_box_blueprint(recipe);
}

WOLFCORE_LANES_END
