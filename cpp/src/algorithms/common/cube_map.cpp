#include "algorithms/common/cube_map.hpp"

#include <cmath>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {
namespace {

constexpr double kVast = 1e4;
// The outer straight part takes about this many times as much of the cube as the rest.
constexpr double kOuterShare = 2;

}  // namespace

CubeMap::CubeMap(double low, double high)
    : low_(low), high_(high), anchor_(low), span_(high - low) {
  if (low < 0 && high > 0) {
    anchor_ = 0;
    anchor_in_cube_ = -low / span_;
  }
}

CubeMap CubeMap::around(double start, double low, double high) {
  CubeMap map(low, high);
  const double size = std::max(std::fabs(start), 1.0);
  if (high - low <= kVast * size) return map;
  map.anchor_ = start;
  map.straight_ = 10 * size;
  const double reach = std::max(start - low, high - start) / map.straight_;
  map.outer_ = reach / (kOuterShare * math::log(reach));
  const double below = map.compress((start - low) / map.straight_);
  map.span_ = below + map.compress((high - start) / map.straight_);
  map.anchor_in_cube_ = below / map.span_;
  return map;
}

double CubeMap::to_cube(double x) const {
  if (x <= low_ || x >= high_) return x <= low_ ? 0 : 1;
  const double distance = straight_ > 0 ? compress((x - anchor_) / straight_) : x - anchor_;
  return clip(anchor_in_cube_ + distance / span_);
}

// Piecewise, so that the middle is exactly straight. The slope is continuous.
double CubeMap::compress(double t) const {
  const double size = std::fabs(t);
  if (size <= 1) return t;
  return std::copysign(math::log(std::min(size, outer_)) + std::max(size / outer_, 1.0), t);
}

double CubeMap::expand(double t) const {
  const double size = std::fabs(t);
  if (size <= 1) return t;
  const double beyond = size - math::log(outer_);
  return std::copysign(beyond > 1 ? outer_ * beyond : math::exp(size - 1), t);
}

double CubeMap::slope(double u) const {
  if (straight_ == 0) return span_;
  return span_ * straight_ *
         std::clamp(std::fabs(expand((u - anchor_in_cube_) * span_)), 1.0, outer_);
}

double CubeMap::zero() const {
  return span_ > 0 ? anchor_in_cube_ - anchor_ / (straight_ > 0 ? straight_ : 1) / span_ : 0;
}

}  // namespace wolfcore::search
