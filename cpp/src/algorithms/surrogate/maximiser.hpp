// Looks for the point of the cube at which a cheap function is greatest. It takes every kind of
// variable, and needs no slopes.
#pragma once

#include <functional>

#include "algorithms/common/context.hpp"

namespace wolfcore::search {

struct Maximiser {
  // -infinity or NaN rules a point out.
  std::function<double(const Vector& point)> worth;
  // Points near which it is likely to be high, the best first. There is at least one.
  Rows starts;
  // How far each variable must move to matter.
  Vector length_scales;

  // Tries points anywhere and near the starts, and climbs from the best. Empty if all are ruled
  // out.
  [[nodiscard]] Vector run(const Context& context, Stream& random) const;
};

// Of a few uniform points, the one farthest from all `taken`. Empty if all were taken.
Vector spread_point(Context& context, const Rows& taken);

}  // namespace wolfcore::search
