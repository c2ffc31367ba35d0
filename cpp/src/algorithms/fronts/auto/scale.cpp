#include "algorithms/fronts/auto/scale.hpp"

#include <cmath>

namespace wolfcore::fronts {

Scale Scale::of(const Members& members, const Indices& front) {
  Scale scale;
  for (const std::size_t i : front)
    scale.objective_count = std::max(scale.objective_count, members[i].objective_count);
  for (std::size_t k = 0; k < scale.objective_count; ++k) {
    double low = kInfinity;
    double high = -kInfinity;
    const auto include = [&](const Member& member) {
      if (member.objective_count == 0) return;
      low = std::min(low, member.f[k]);
      high = std::max(high, member.f[k]);
    };
    for (const std::size_t i : front) include(members[i]);
    if (low == high) std::for_each(members.begin(), members.end(), include);
    scale.low[k] = low;
    const double weight = 1 / (high - low);
    scale.weight[k] = std::isfinite(weight) ? weight : 0;
  }
  return scale;
}

double Scale::sum(const Objectives& f, std::size_t axis, double along, double across) const {
  double total = 0;
  for (std::size_t k = 0; k < objective_count; ++k)
    total += (k == axis ? along : across) * scaled(f, k);
  return total;
}

void Scale::state(Serializer& serializer) {
  serializer.bounded(objective_count, kMaxObjectives);
  serializer.fields(low, weight);
}

}  // namespace wolfcore::fronts
