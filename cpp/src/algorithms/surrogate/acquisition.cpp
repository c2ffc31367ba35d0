#include "algorithms/surrogate/acquisition.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

constexpr double kLogRootTwoPi = 0.9189385332046728;
constexpr double kLeastDeviation = 1e-12;

// Mills' ratio P(N > a) / density(a) is 1 / (a + r(a)) for a >= 0. This is r, by Laplace's
// continued fraction, whose remainder is taken from its fixed point. The error is below 0.1%.
double mills_remainder(double a) {
  constexpr int kDepth = 6;
  double r = (std::sqrt(a * a + 4 * kDepth + 2) - a) / 2;
  for (int k = kDepth; k >= 1; --k) r = k / (a + r);
  return r;
}

double log_density(double z) { return -0.5 * z * z - kLogRootTwoPi; }

}  // namespace

double log_expected_improvement(const Prediction& value, double incumbent) {
  const double deviation = value.deviation + kLeastDeviation;
  const double z = (incumbent - value.mean) / deviation;
  const double r = mills_remainder(std::fabs(z));
  const double tail = r / (std::fabs(z) + r);  // E max(N - |z|, 0) over the density
  if (z <= 0) return log_density(z) + math::log(deviation * tail);
  return math::log(deviation * (z + tail * math::exp(log_density(z))));
}

double log_probability_below_zero(const Prediction& value) {
  constexpr double kCertain = 6;
  const double z = -value.mean / (value.deviation + kLeastDeviation);
  if (z > kCertain) return 0;
  const double ratio = 1 / (std::fabs(z) + mills_remainder(std::fabs(z)));
  if (z <= 0) return log_density(z) + math::log(ratio);
  return math::log(1 - ratio * math::exp(log_density(z)));
}

}  // namespace wolfcore::search
