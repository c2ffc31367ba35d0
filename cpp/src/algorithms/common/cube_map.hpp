// How the unit cube stands for one variable's range.
#pragma once

#include <algorithm>

namespace wolfcore::search {

class CubeMap {
 public:
  // A straight line.
  CubeMap(double low, double high);
  // If the range is vast beside the start's own size, a straight line would leave too few numbers
  // near it. The map is then straight near `start`, logarithmic further out, and straight again
  // for most of the cube, so that an answer of the range's own size is found too.
  static CubeMap around(double start, double low, double high);

  [[nodiscard]] double to_cube(double x) const;
  // Both bounds are reached exactly.
  [[nodiscard]] double to_box(double u) const {
    if (!(u > 0 && u < 1)) return u < 1 ? low_ : high_;
    const double distance = (u - anchor_in_cube_) * span_;
    return std::clamp(anchor_ + (straight_ > 0 ? straight_ * expand(distance) : distance), low_,
                      high_);
  }
  // The derivative of `to_box`.
  [[nodiscard]] double slope(double u) const;
  // Where the cube would have the value 0, going by its scale at the anchor. It may lie outside.
  [[nodiscard]] double zero() const;

 private:
  // Between distances from the anchor in the cube and in the range, in units of `straight_`.
  [[nodiscard]] double expand(double t) const;
  [[nodiscard]] double compress(double t) const;

  double low_, high_;
  // Distances are measured from this pair, so values near it keep their digits.
  double anchor_, anchor_in_cube_ = 0;
  double span_;          // of the range, after any compression
  double straight_ = 0;  // how far the straight part reaches, or 0 if all is straight
  double outer_ = 1;     // where the outer straight part begins, in units of `straight_`
};

}  // namespace wolfcore::search
