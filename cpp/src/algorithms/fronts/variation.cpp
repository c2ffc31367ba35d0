#include "algorithms/fronts/variation.hpp"

#include "fronts/columns.hpp"
#include "simd/path.hpp"

namespace wolfcore::fronts {

void Crossover::add(double* first, double* second, const Bounds& bounds, Stream& random) {
  constexpr std::size_t kGroup = 32;  // variables that share one random word
  for (std::size_t start = 0; start < bounds.dim; start += kGroup) {
    const std::uint64_t coins = random.word();
    for (auto crossed = static_cast<Places>(coins); crossed != 0; crossed &= crossed - 1) {
      const std::size_t place = first_of(crossed);
      const std::size_t j = start + place;
      if (j >= bounds.dim) break;
      const std::size_t i = genes_.count;
      genes_.first[i] = first[j];
      genes_.second[i] = second[j];
      genes_.low[i] = bounds.low[j];
      genes_.high[i] = bounds.high[j];
      genes_.draw[i] = random.uniform();
      const std::size_t exchange = coins >> (kGroup + place) & 1;
      children_[i][exchange] = first + j;
      children_[i][1 - exchange] = second + j;
      genes_.count += static_cast<std::size_t>(first[j] != second[j]);
      if (genes_.count == Genes::kCapacity) finish();
    }
  }
}

void Crossover::finish() {
  light_path().cross_genes(genes_, eta_);
  for (std::size_t i = 0; i < genes_.count; ++i) {
    *children_[i][0] = genes_.first[i];
    *children_[i][1] = genes_.second[i];
  }
  genes_.count = 0;
}

void Mutation::add(double& x, double low, double high, double eta, Stream& random) {
  if (!(low < high)) return;
  const std::size_t i = genes_.count++;
  places_[i] = &x;
  genes_.first[i] = x;
  genes_.second[i] = eta;
  genes_.low[i] = low;
  genes_.high[i] = high;
  genes_.draw[i] = random.uniform();
  if (genes_.count == Genes::kCapacity) finish();
}

void Mutation::finish() {
  light_path().mutate_genes(genes_);
  for (std::size_t i = 0; i < genes_.count; ++i) *places_[i] = genes_.first[i];
  genes_.count = 0;
}

}  // namespace wolfcore::fronts
