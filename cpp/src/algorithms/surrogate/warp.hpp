// Rising functions that keep a few huge values from hiding the differences among the others. Their
// strength is chosen by the likelihood of the warped values (Snelson, Rasmussen and Ghahramani
// 2004), so a plane or a bowl stays nearly as it is.
#pragma once

#include "algorithms/surrogate/gaussian_process.hpp"

namespace wolfcore::search {

// origin + x becomes gain * asinh(x / scale).
struct Warp {
  double origin = 0;
  double scale = 1;
  double gain = 1;
  bool straight = false;  // x / scale stands in place of its asinh

  [[nodiscard]] double operator()(double value) const;
  [[nodiscard]] Vector operator()(Vector values) const;
  [[nodiscard]] double inverse(double warped) const;
  void state(Serializer& serializer) { serializer.fields(origin, scale, gain, straight); }
};

// The lowest value for an objective, and the limit for a constraint.
enum class WarpOrigin : std::uint8_t { lowest, zero };

// The typical warped value has the size 1. The process must have the points of the finite `values`.
Warp most_likely_warp(const GaussianProcess& process, const Vector& values, WarpOrigin origin);

// Fits a process to warped columns, after `steps` of learning. Returns their warps, or none if it
// has nothing to fit.
std::vector<Warp> fit_warped(GaussianProcess& process, const Rows& points,
                             const std::vector<Vector>& columns, WarpOrigin origin,
                             std::size_t steps, bool noisy);

}  // namespace wolfcore::search
