#include "algorithms/common/context.hpp"

#include <cmath>

#include "algorithms/common/observations.hpp"

namespace wolfcore::search {
namespace {

constexpr double kRelativeRounding = 1e-9;

void assign(EvaluatedPoint& to, const double* point, const Score& score, const Outputs& outputs) {
  std::copy_n(point, to.x.size(), to.x.begin());
  to.score = score;
  to.outputs = outputs;
}

}  // namespace

Context::Context(const Cube& its_cube, std::uint64_t seed, std::size_t its_batch_size,
                 Observations* observations)
    : cube(its_cube),
      batch_size(its_batch_size),
      random(seed, Purpose::control),
      observations_(observations) {
  incumbent_.x = episode_best_.x = Vector(cube.dim);
}

Context::Context(const Context& run, std::uint64_t seed, std::size_t its_batch_size)
    : cube(run.cube),
      batch_size(its_batch_size),
      random(seed, Purpose::control),
      ordering(run.ordering),
      found(run.found),
      observations_(run.observations_),
      incumbent_(run.incumbent_),
      episode_best_(run.episode_best_),
      has_incumbent_(run.has_incumbent_),
      ties_(run.ties_),
      least_feasible_(run.least_feasible_),
      budget_(run.budget_),
      spent_(run.spent_),
      noted_(run.noted_) {}

void Context::note(const double* point, const Score& score, const Outputs& outputs) {
  spent_ += 1;
  noted_ += 1;
  if (!has_incumbent_ || ordering.better(score, episode_best_.score)) {
    assign(episode_best_, point, score, outputs);
  }
  receive(point, score, outputs);
  if (!ordering.better(incumbent_.score, score)) ties_ += 1;
}

void Context::receive(const double* point, const Score& score, const Outputs& outputs) {
  const double excess = Ordering{}.infeasibility(score);
  if (std::isfinite(score.value) && excess > 0) found.constrained = true;
  if (!outputs.residuals.empty()) found.has_residuals = true;
  if (excess == 0) least_feasible_ = std::min(least_feasible_, score.value);
  if (has_incumbent_ && !ordering.better(score, incumbent_.score)) return;
  if (!has_incumbent_) std::copy_n(point, cube.dim, episode_best_.x.begin());
  assign(incumbent_, point, score, outputs);
  has_incumbent_ = true;
  ties_ = 0;
}

void Context::learn_from(const Context& other) {
  found.constrained = other.found.constrained;
  found.repaired = other.found.repaired;
  found.noisy_constraints = other.found.noisy_constraints;
  found.has_residuals = other.found.has_residuals;
  found.wrong_derivatives = std::max(found.wrong_derivatives, other.found.wrong_derivatives);
  least_feasible_ = other.least_feasible_;
  if (ordering.better(other.incumbent_.score, incumbent_.score)) incumbent_ = other.incumbent_;
}

void Context::discard_observations() {
  if (observations_ != nullptr) observations_->discard();
}

void Context::begin_episode() {
  episode_best_.x = incumbent_.x;
  episode_best_.score = {};
  episode_best_.outputs.clear();
}

bool Context::clearly_better(Score score, const Score& other) const {
  if (std::isfinite(score.value)) score.value += kRelativeRounding * std::fabs(score.value);
  return ordering.better(score, other);
}

void Context::state(Serializer& serializer) {
  serializer.fields(random, ordering.slack, found, incumbent_, episode_best_, has_incumbent_, ties_,
                    least_feasible_, budget_, spent_, noted_, target);
  serializer.require(incumbent_.x.size() == cube.dim && episode_best_.x.size() == cube.dim);
  serializer.require(spent_ >= 0 && spent_ < 0x1p53);
}

Vector random_point(Context& context) {
  Vector point(context.cube.dim);
  for (double& x : point) x = context.random.uniform();
  return point;
}

}  // namespace wolfcore::search
