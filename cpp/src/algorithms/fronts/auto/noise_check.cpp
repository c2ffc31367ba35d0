#include "algorithms/fronts/auto/noise_check.hpp"

#include <cmath>

namespace wolfcore::fronts {
namespace {

// Relative to the values. Sums that run in another order each time differ by less.
constexpr double kRounding = 1e-9;

}  // namespace

void NoiseCheck::offer(const Member& member) {
  if (tries_left_ > 0 && infeasibility(member, {}) == 0) first_ = {member};
}

// A repair may move a point each time.
bool NoiseCheck::due() const { return !first_.empty() && !context_.found.repaired; }

void NoiseCheck::propose(search::Batch& batch) {
  batch.append(first_[0].x.data());
  batch.repeats = 1;
  batch.proposed_by("noise check");
}

void NoiseCheck::accept(const Member& repeat) {
  if (first_.empty()) return;  // only in a damaged file
  const Member first = std::move(first_[0]);
  first_.clear();
  const bool comparable = infeasibility(repeat, {}) == 0 && repeat.x == first.x;
  tries_left_ = comparable ? 0 : tries_left_ - 1;
  for (std::size_t k = 0; comparable && k < first.objective_count; ++k) {
    const double change = std::fabs(repeat.f[k] - first.f[k]);
    if (change > kRounding * std::fabs(first.f[k])) context_.found.noisy = true;
  }
}

void NoiseCheck::state(Serializer& serializer) {
  members_state(serializer, first_, context_.cube.dim);
  serializer.bounded(tries_left_, kMostTries);
}

}  // namespace wolfcore::fronts
