#include "algorithms/fronts/variation.hpp"

#include <array>
#include <cmath>

namespace wolfcore::fronts {
namespace {

constexpr std::size_t kGroup = 32;  // variables that share one random word
using Lanes = std::array<double, 2 * kGroup>;

// With the usual index of 15, the power 16 and its root need only products and square roots. These
// loops run in vectors, ten times as fast as pow.
void raise(Lanes& x, std::size_t count, double exponent) {
  if (exponent == 16) {
    for (std::size_t i = 0; i < count; ++i) {
      const double fourth = (x[i] * x[i]) * (x[i] * x[i]);
      x[i] = (fourth * fourth) * (fourth * fourth);
    }
  } else if (exponent == 1.0 / 16) {
    for (int halving = 0; halving < 4; ++halving) {
      for (std::size_t i = 0; i < count; ++i) x[i] = std::sqrt(x[i]);
    }
  } else {
    for (std::size_t i = 0; i < count; ++i) x[i] = math::pow(x[i], exponent);
  }
}

double power(double base, double exponent) {
  if (exponent != std::floor(exponent)) return math::pow(base, exponent);
  double product = 1;
  for (auto left = static_cast<unsigned>(exponent); left > 0; left /= 2, base *= base) {
    if (left % 2 == 1) product *= base;
  }
  return product;
}

void cross_group(double* first, double* second, const Bounds& bounds, double eta, Stream& random) {
  const std::uint64_t coins = random.word();
  std::array<std::size_t, kGroup> crossed{};
  std::size_t count = 0;
  for (std::size_t j = 0; j < bounds.dim; ++j) {
    crossed[count] = j;
    count += (coins >> j & 1) & static_cast<std::uint64_t>(first[j] != second[j]);
  }

  // Entry 2i is for the lower child of a variable, and entry 2i + 1 for the upper.
  Lanes spread{};
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = crossed[i];
    const double lower = std::min(first[j], second[j]);
    const double upper = std::max(first[j], second[j]);
    const double apart = upper - lower;
    spread[2 * i] = apart / (apart + 2 * (lower - bounds.low[j]));
    spread[2 * i + 1] = apart / (apart + 2 * (bounds.high[j] - upper));
  }
  raise(spread, 2 * count, eta + 1);
  for (std::size_t i = 0; i < count; ++i) {
    const double draw = random.uniform();
    for (std::size_t side = 0; side < 2; ++side) {
      // Equals u up to 1 and 1 / (2 - u) above it, without a branch that cannot be predicted.
      const double u = draw * (2 - spread[2 * i + side]);
      spread[2 * i + side] = std::min(u, 1.0) / (2 - std::max(u, 1.0));
    }
  }
  raise(spread, 2 * count, 1 / (eta + 1));

  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = crossed[i];
    const double middle = (first[j] + second[j]) / 2;
    const double half = std::fabs(first[j] - second[j]) / 2;
    const auto inside = [&](double x) {
      return std::min(std::max(bounds.low[j], x), bounds.high[j]);
    };
    const std::array children{inside(middle - spread[2 * i] * half),
                              inside(middle + spread[2 * i + 1] * half)};
    const std::size_t exchange = coins >> (kGroup + j) & 1;
    first[j] = children[exchange];
    second[j] = children[1 - exchange];
  }
}

}  // namespace

void binary_crossover(double* first, double* second, const Bounds& bounds, double eta,
                      Stream& random) {
  for (std::size_t j = 0; j < bounds.dim; j += kGroup) {
    const Bounds group{bounds.low + j, bounds.high + j, std::min(kGroup, bounds.dim - j)};
    cross_group(first + j, second + j, group, eta, random);
  }
}

double polynomial_mutation(double x, double low, double high, double eta, Stream& random) {
  if (!(low < high)) return x;
  const double draw = 2 * random.uniform();
  const bool down = draw <= 1;
  const double share = down ? draw : 2 - draw;
  const double behind = (down ? high - x : x - low) / (high - low);
  const double step = 1 - math::pow(share + (1 - share) * power(behind, eta + 1), 1 / (eta + 1));
  return std::min(std::max(low, x + (down ? -step : step) * (high - low)), high);
}

}  // namespace wolfcore::fronts
