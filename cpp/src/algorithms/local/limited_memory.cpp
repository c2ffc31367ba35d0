#include "algorithms/local/limited_memory.hpp"

namespace wolfcore::search {

void LimitedMemory::clear() {
  steps_.resize(0);
  changes_.resize(0);
}

void LimitedMemory::remember(const Vector& step, const Vector& before, const Vector& after) {
  if (largest_magnitude(step) == 0) return;
  if (steps_.size() >= most_pairs_) {
    steps_.drop_first();
    changes_.drop_first();
  }
  steps_.append(step.data());
  add_scaled(changes_.append(after.data()), -1, before.data(), step.size());
}

// The two-loop recursion.
Vector LimitedMemory::direction(const Vector& gradient, const Vector& movable, const Vector& scales,
                                Factor factor, double first_step) const {
  const std::size_t dim = gradient.size();
  const std::size_t pairs = steps_.size();
  Vector direction(dim);
  double* const p = direction.data();
  for (std::size_t j = 0; j < dim; ++j) p[j] = -gradient[j] * movable[j];
  Rows masked(changes_.dim());
  if (std::count(movable.begin(), movable.end(), 0.0) > 0) masked = changes_;
  for (std::size_t k = 0; k < masked.size(); ++k) {
    for (std::size_t j = 0; j < dim; ++j) masked[k][j] *= movable[j];
  }
  const Rows& y = masked.size() > 0 ? masked : changes_;
  Vector rho(pairs), alpha(pairs), scaled(dim);
  double scale = 0;
  for (std::size_t k = pairs; k-- > 0;) {
    const double agreement = dot(steps_[k], y[k], dim);
    if (!(agreement > 0)) continue;
    rho[k] = 1 / agreement;
    if (scale == 0 || factor == Factor::largest) {
      for (std::size_t j = 0; j < dim; ++j) scaled[j] = scales[j] * y[k][j];
      scale = std::max(scale, agreement / dot(y[k], scaled.data(), dim));
    }
    alpha[k] = rho[k] * dot(steps_[k], p, dim);
    add_scaled(p, -alpha[k], y[k], dim);
  }
  for (std::size_t j = 0; j < dim; ++j) p[j] *= scales[j];
  if (scale == 0) scale = first_step / largest_magnitude(direction);
  for (double& x : direction) x *= scale;
  for (std::size_t k = 0; k < pairs; ++k) {
    add_scaled(p, alpha[k] - rho[k] * dot(y[k], p, dim), steps_[k], dim);
  }
  for (std::size_t j = 0; j < dim; ++j) {
    if (movable[j] == 0) p[j] = 0;
  }
  return direction;
}

void LimitedMemory::state(Serializer& serializer) {
  serializer.fields(steps_, changes_);
  serializer.require(steps_.size() == changes_.size());
}

}  // namespace wolfcore::search
