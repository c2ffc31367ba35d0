#include "algorithms/surrogate/warp.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

// The scales to try, as multiples of the typical distance from the origin.
constexpr double kWeak = 1;
constexpr double kStrong = 0.2;
constexpr double kFarBelow = 0.02;
constexpr double kLargestRatio = 1e150;

double asinh(double x) {
  const double size = std::min(std::fabs(x), kLargestRatio);
  if (size < 1e-3) return x * (1 - x * x / 6);
  return std::copysign(math::log(size + std::sqrt(size * size + 1)), x);
}

}  // namespace

double Warp::operator()(double value) const {
  return straight ? gain * ((value - origin) / scale) : gain * asinh((value - origin) / scale);
}

Vector Warp::operator()(Vector values) const {
  for (double& value : values) value = (*this)(value);
  return values;
}

double Warp::inverse(double warped) const {
  const double x = warped / gain;
  return origin + scale * (straight ? x : (math::exp(x) - math::exp(-x)) / 2);
}

Warp most_likely_warp(const GaussianProcess& process, const Vector& values, WarpOrigin from) {
  const double origin =
      from == WarpOrigin::lowest ? *std::min_element(values.begin(), values.end()) : 0;
  Vector distances;
  for (const double value : values) {
    if (value != origin) distances.push_back(std::min(std::fabs(value - origin), 1e300));
  }
  if (distances.empty()) return {origin, 1, 1, true};
  std::sort(distances.begin(), distances.end());
  const double typical = distances[distances.size() / 2];

  Warp best{origin, typical, 1, true};
  double most = process.log_likelihood(best(values));
  const auto consider = [&](double scale) {
    const Warp warp{origin, scale, 1 / asinh(typical / scale)};
    // With the logarithm of the warp's slope at each value.
    double likelihood = process.log_likelihood(warp(values));
    for (const double value : values) {
      const double ratio = std::min(std::fabs(value - origin) / scale, kLargestRatio);
      likelihood += math::log(warp.gain * typical / scale / std::sqrt(1 + ratio * ratio));
    }
    if (likelihood <= most) return;
    most = likelihood;
    best = warp;
  };
  consider(kWeak * typical);
  consider(kStrong * typical);
  // The values of a constraint may span so many decades that even the typical one is huge.
  const double small = distances[distances.size() / 10];
  if (from == WarpOrigin::zero && small < kFarBelow * typical) consider(small);
  return best;
}

std::vector<Warp> fit_warped(GaussianProcess& process, const Rows& points,
                             const std::vector<Vector>& columns, WarpOrigin origin,
                             std::size_t steps, bool noisy) {
  if (columns.empty() || points.size() < 2) return {};
  std::vector<Warp> warps(columns.size());
  std::vector<Vector> warped(columns.size());
  for (std::size_t step = 0;; ++step) {
    process.set_points(points);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const Vector& values = columns[k];
      warps[k] = most_likely_warp(process, values, origin);
      warped[k] = warps[k](values);
    }
    if (!process.set_values(warped)) return {};
    if (step == steps) return warps;
    process.learn(noisy);
  }
}

}  // namespace wolfcore::search
