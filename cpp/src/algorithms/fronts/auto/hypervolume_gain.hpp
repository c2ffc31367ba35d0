// Estimates the hypervolume that a point would add to a front, in a time that is linear in the
// number of objectives. Rays leave the reference point in random directions. The hypervolume is
// the mean of a power of how far they run inside the dominated region (Deng and Zhang 2019).
#pragma once

#include "algorithms/fronts/auto/scale.hpp"

namespace wolfcore::fronts {

class HypervolumeGain {
 public:
  // The reference point has the scaled value `reference` in every objective. The front is empty.
  HypervolumeGain(const Scale& scale, double reference, Stream& random);

  void add(const Objectives& f);
  // As a share of the box from the scale's lowest point to the reference point. For a point that
  // adds nothing it is negative: how far the point lies behind the front, in that box's sides.
  [[nodiscard]] double operator()(const Objectives& f);

 private:
  void measure(const Objectives& f);

  Scale scale_;
  double reference_;
  search::Rows inverse_directions_;  // a row for each objective, and a column for each ray
  Vector front_lengths_;
  Vector lengths_;  // inside the region that the latest point dominates
  double volume_of_ray_;
};

}  // namespace wolfcore::fronts
