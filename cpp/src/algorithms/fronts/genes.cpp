#include "algorithms/fronts/genes.hpp"

#include "simd/elementary.hpp"

WOLFCORE_LANES_BEGIN
namespace {

// With the usual index of 15, the power and its root need only products and square roots.
constexpr double kUsualPower = 16;

// Each of these passes is short, so that the processor overlaps the long chains of its steps.
template <class Step>
WOLFCORE_INLINE void apply(Genes::Column& column, std::size_t count, Step step) {
  for (std::size_t i = 0; i < count; i += kWidth) store(&column[i], step(load(&column[i]), i));
}

// Turns the room between a parent and its bound into the spread of the child on that side.
void spread(Genes::Column& room, const Genes& genes, double power) {
  const bool usual = power == kUsualPower;
  apply(room, genes.count, [&](Vec behind, std::size_t i) {
    const Vec apart = abs(load(&genes.first[i]) - load(&genes.second[i]));
    const Vec near = apart / (apart + 2.0 * behind);
    const Vec lost = usual ? square(square(square(square(near)))) : pow(near, power);
    const Vec u = load(&genes.draw[i]) * (2.0 - lost);
    return min(u, 1.0) / (2.0 - max(u, 1.0));  // u up to 1, and 1 / (2 - u) above it
  });
  if (!usual)
    return apply(room, genes.count, [&](Vec x, std::size_t) { return pow(x, 1 / power); });
  for (int pass = 0; pass < 2; ++pass) {
    apply(room, genes.count, [](Vec x, std::size_t) { return sqrt(sqrt(x)); });
  }
}

}  // namespace

void cross_genes(Genes& genes, double eta) {
  Genes::Column below;
  Genes::Column above;
  for (std::size_t i = 0; i < genes.count; i += kWidth) {
    const Vec a = load(&genes.first[i]);
    const Vec b = load(&genes.second[i]);
    store(&below[i], min(a, b) - load(&genes.low[i]));
    store(&above[i], load(&genes.high[i]) - max(a, b));
  }
  spread(below, genes, eta + 1);
  spread(above, genes, eta + 1);
  for (std::size_t i = 0; i < genes.count; i += kWidth) {
    const Vec a = 0.5 * load(&genes.first[i]);
    const Vec b = 0.5 * load(&genes.second[i]);
    const Vec low = load(&genes.low[i]);
    const Vec high = load(&genes.high[i]);
    store(&genes.first[i], clip(a + b - load(&below[i]) * abs(a - b), low, high));
    store(&genes.second[i], clip(a + b + load(&above[i]) * abs(a - b), low, high));
  }
}

void mutate_genes(Genes& genes) {
  const auto down = [&](std::size_t i) { return load(&genes.draw[i]) <= 0.5; };
  const auto power = [&](std::size_t i) { return load(&genes.second[i]) + 1.0; };
  const auto range = [&](std::size_t i) { return load(&genes.high[i]) - load(&genes.low[i]); };
  Genes::Column kept = genes.first;  // the share of the range that the step leaves out
  apply(kept, genes.count, [&](Vec x, std::size_t i) {
    return log(select(down(i), load(&genes.high[i]) - x, x - load(&genes.low[i])) / range(i));
  });
  apply(kept, genes.count, [&](Vec log_behind, std::size_t i) {
    const Vec share = 2.0 * min(load(&genes.draw[i]), 1.0 - load(&genes.draw[i]));
    return share + (1.0 - share) * exp(power(i) * log_behind);
  });
  apply(kept, genes.count, [&](Vec x, std::size_t i) { return log(x) / power(i); });
  apply(genes.first, genes.count, [&](Vec x, std::size_t i) {
    const Vec step = (1.0 - exp(load(&kept[i]))) * range(i);
    return clip(x + select(down(i), -step, step), load(&genes.low[i]), load(&genes.high[i]));
  });
}

WOLFCORE_LANES_END
