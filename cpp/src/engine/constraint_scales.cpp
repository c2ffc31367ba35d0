#include "engine/constraint_scales.hpp"

#include <cmath>

namespace wolfcore {
namespace {

void widen(std::vector<double>& reach, const std::vector<double>& values, double sign) {
  if (reach.size() < values.size()) reach.resize(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (std::isfinite(values[k])) reach[k] = std::max(reach[k], sign * values[k]);
  }
}

double entry(const std::vector<double>& reach, std::size_t k) {
  return k < reach.size() ? reach[k] : 0;
}

}  // namespace

void ConstraintScales::note(const Outputs& outputs, bool with_inequalities) {
  if (with_inequalities) widen(most_room_, outputs.inequalities, -1);
  if (outputs.equalities.empty()) return;
  widen(furthest_below_, outputs.equalities, -1);
  widen(furthest_above_, outputs.equalities, 1);
}

bool ConstraintScales::active(const Outputs& outputs, std::size_t k) const {
  const double room = -outputs.inequalities[k];
  return room >= 0 && room <= std::max(1e-3 * entry(most_room_, k), 1e-9);
}

bool ConstraintScales::loose(const Outputs& outputs, std::size_t k, bool explored) const {
  const double error = std::fabs(outputs.equalities[k]);
  if (outputs.tolerances[k] != kDefaultTolerance || !(error <= kDefaultTolerance)) return false;
  const double below = entry(furthest_below_, k);
  const double above = entry(furthest_above_, k);
  const double reach = std::max(below, above);
  // The second holds where every point met it, and by more than rounding.
  if (error > 1e-3 * reach || (reach <= kDefaultTolerance && error > 1e-14)) return true;
  // "volume - 5e-5" can be large, but it is never far below 0.
  const double own_side = outputs.equalities[k] < 0 ? below : above;
  return explored && error > 1e-2 * std::max(own_side, kDefaultTolerance);
}

void ConstraintScales::state(Serializer& serializer) {
  serializer.lists(most_room_, furthest_below_, furthest_above_);
}

}  // namespace wolfcore
