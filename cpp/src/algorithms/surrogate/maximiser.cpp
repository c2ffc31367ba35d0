#include "algorithms/surrogate/maximiser.hpp"

#include <cmath>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

constexpr double kLeastRadius = 0.01;
constexpr double kLargestRadius = 0.5;
// The climb follows the one-fifth success rule (Rechenberg 1973), within these radii.
constexpr double kFirstClimb = 0.1;
constexpr double kShortestClimb = 0.001;
constexpr double kLongestClimb = 0.2;
constexpr double kGrowth = 1.4;
constexpr double kShrinkage = 0.92;
constexpr double kScatter = 3;
constexpr std::size_t kLeastTries = 20;
constexpr std::size_t kTriesPerVariable = 5;
constexpr std::size_t kMostCountedVariables = 20;
constexpr double kLongestScale = 2;
constexpr std::size_t kSpreadCandidates = 10;

// Moves a few of the variables.
Vector neighbour(const Context& context, Stream& random, const double* point, double radius,
                 const Vector& length_scales) {
  const Cube& cube = context.cube;
  Vector moved(point, point + cube.dim);
  const std::size_t forced = random.below(cube.dim);
  const double chance = random.uniform();
  for (std::size_t j = 0; j < cube.dim; ++j) {
    const bool coarse = cube.grid[j] > radius;
    if (j != forced && random.uniform() >= (coarse ? chance / 4 : chance)) continue;
    const double reach = std::max(radius * std::min(length_scales[j], kLongestScale), cube.grid[j]);
    const double draw = random.uniform();
    moved[j] = is_unordered(context, j) ? draw : clip(moved[j] + 1.5 * reach * (2 * draw - 1));
  }
  return snapped(context, std::move(moved));
}

}  // namespace

Vector Maximiser::run(const Context& context, Stream& random) const {
  const std::size_t dim = context.cube.dim;
  Vector chosen;
  double most = -kInfinity;
  const auto consider = [&](Vector point) {
    const double found = worth(point);
    if (!(found > most)) return false;
    most = found;
    chosen = std::move(point);
    return true;
  };
  const std::size_t tries = kLeastTries + kTriesPerVariable * std::min(dim, kMostCountedVariables);
  for (std::size_t k = 0; k < tries; ++k) {
    if (k % 2 == 0) {
      Vector anywhere(dim);
      for (double& x : anywhere) x = random.uniform();
      consider(snapped(context, std::move(anywhere)));
    }
    const std::size_t start = k % 2 == 0 ? 0 : random.below(starts.size());
    const double radius = log_uniform(random, kLeastRadius, kLargestRadius);
    consider(neighbour(context, random, starts[start], radius, length_scales));
  }
  double radius = kFirstClimb;
  for (std::size_t k = 0; k < 3 * tries / 2 && !chosen.empty(); ++k) {
    const double scatter = log_uniform(random, 1 / kScatter, kScatter);
    const bool gained =
        consider(neighbour(context, random, chosen.data(), radius * scatter, length_scales));
    radius = std::clamp(radius * (gained ? kGrowth : kShrinkage), kShortestClimb, kLongestClimb);
  }
  return chosen;
}

// Distances wrap round, or it would favour the corners.
Vector spread_point(Context& context, const Rows& taken) {
  Vector chosen;
  double widest = 0;
  for (std::size_t k = 0; k < kSpreadCandidates; ++k) {
    Vector point = snapped(context, random_point(context));
    double nearest = kInfinity;
    for (std::size_t i = 0; i < taken.size(); ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < point.size(); ++j) {
        const double gap = std::fabs(point[j] - taken[i][j]);
        sum += is_unordered(context, j) && gap > 0 ? 0.5 : std::min(gap, std::fabs(1 - gap));
      }
      nearest = std::min(nearest, sum);
    }
    if (nearest > widest) chosen = std::move(point);
    widest = std::max(widest, nearest);
  }
  return chosen;
}

}  // namespace wolfcore::search
