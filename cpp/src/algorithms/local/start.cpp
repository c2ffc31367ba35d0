#include "algorithms/local/start.hpp"

#include <cmath>

namespace wolfcore::search {

Vector near_incumbent(Context& context) {
  Stream& random = context.random;
  const double chance = log_uniform(random, 1 / context.per_dim(1), 1);
  const double sigma = log_uniform(random, 0.01, 0.3);
  const std::size_t forced = random.below(context.cube.dim);
  Vector point = context.incumbent().x;
  for (std::size_t j = 0; j < context.cube.dim; ++j) {
    if (random.uniform() >= chance && j != forced) continue;
    point[j] = context.cube.kinds[j] == VariableKind::unordered
                   ? random.uniform()
                   : clip(point[j] + std::max(sigma, context.cube.grid[j]) * random.normal());
  }
  return point;
}

Vector Start::unvisited() {
  Vector farthest;
  double most = -1;
  for (int draw = 0; draw < 4; ++draw) {
    const Vector point = random_point(context_);
    double nearest = kInfinity;
    for (std::size_t i = 0; i < visited_.size(); ++i) {
      Vector gap = point;
      add_scaled(gap.data(), -1, visited_[i], dim_);
      nearest = std::min(nearest, dot(gap.data(), gap.data(), dim_));
    }
    if (nearest <= most) continue;
    most = nearest;
    farthest = point;
  }
  return farthest;
}

// The bounds of a fit are often far too wide, so each parameter is drawn nearer to 0 by a factor.
Vector Start::at_any_scale() {
  Vector point = random_point(context_);
  const double least =
      log_uniform(context_.random, context_.random.uniform() < 0.2 ? 1e-12 : 1e-4, 0.1);
  for (std::size_t j = 0; j < dim_; ++j) {
    const double zero = clip(cube_.zero[j]);
    point[j] = clip(zero + (point[j] - zero) * log_uniform(context_.random, least, 1));
  }
  return point;
}

SearchStatus Start::propose(Batch& batch, const Request& /*request*/) {
  const bool fit = !context_.incumbent().outputs.residuals.empty();
  const bool terms = count_terms(context_.incumbent().outputs) > 0 && !context_.found.repaired;
  const double choice = context_.random.uniform();
  if (fit && choice < 0.1) {
    // A parameter at the wrong scale has no effect, so the value cannot tell which is promising.
    double* point = batch.append(context_.incumbent().x.data());
    const std::size_t j = context_.random.below(dim_);
    const double zero = clip(cube_.zero[j]);
    point[j] =
        clip(zero + (context_.random.uniform() - zero) * log_uniform(context_.random, 1e-10, 1));
    return batch.proposed_by("start");
  }
  if (choice >= (terms ? 0.8 : 0.4)) {
    batch.append(near_incumbent(context_).data());
    return batch.proposed_by("start");
  }
  const bool scaled = fit && context_.random.uniform() < 0.7;
  const double count = terms ? 2 * std::min(context_.per_dim(1), 10.0) : 1;
  do {
    batch.append((scaled ? at_any_scale() : unvisited()).data());
  } while (static_cast<double>(batch.size()) < count);
  return batch.proposed_by("start");
}

}  // namespace wolfcore::search
