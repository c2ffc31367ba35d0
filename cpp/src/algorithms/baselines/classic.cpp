#include "algorithms/baselines/classic.hpp"

namespace wolfcore::search {

Swarm::Swarm(Context& context, const Settings& settings)
    : Search(context),
      settings_(settings),
      positions_(dim_),
      velocities_(dim_, settings.size),
      bests_(dim_) {}

void Swarm::propose(Rows& batch, double /*progress*/) {
  Stream& random = context_.random;
  if (bests_.size() == 0) {
    append_uniform(batch, settings_.size, random);
    return;
  }
  const double* leader = bests_.points[ranking(bests_.scores, context_.ordering).front()];
  for (std::size_t i = 0; i < settings_.size; ++i) {
    double* x = batch.append(positions_[i]);
    for (std::size_t j = 0; j < dim_; ++j) {
      const double own = settings_.cognitive * random.uniform() * (bests_.points[i][j] - x[j]);
      const double shared = settings_.social * random.uniform() * (leader[j] - x[j]);
      const double velocity = std::clamp(settings_.inertia * velocities_[i][j] + own + shared,
                                         -settings_.speed_limit, settings_.speed_limit);
      // A particle stops at a wall.
      const double target = x[j] + velocity;
      x[j] = clip(target);
      velocities_[i][j] = x[j] == target ? velocity : 0;
    }
  }
}

void Swarm::accept(const Rows& batch, const Scores& scores) {
  if (batch.size() != settings_.size) return;
  positions_ = batch;
  bests_.select(batch, scores, context_.ordering);
}

void Swarm::state(Serializer& serializer) {
  serializer.fields(positions_, velocities_, bests_);
  serializer.require(velocities_.size() == settings_.size && positions_.size() == bests_.size() &&
                     (bests_.size() == 0 || bests_.size() == settings_.size));
}

void Evolution::propose(Rows& batch, double /*progress*/) {
  Stream& random = context_.random;
  const std::size_t size = settings_.size;
  if (population_.size() == 0) {
    append_uniform(batch, size, random);
    return;
  }
  const Rows& points = population_.points;
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t r1 = draw_other(random, size, {i});
    const std::size_t r2 = draw_other(random, size, {i, r1});
    const std::size_t r3 = draw_other(random, size, {i, r1, r2});
    const std::size_t forced = random.below(dim_);
    double* trial = batch.append(points[i]);
    for (std::size_t j = 0; j < dim_; ++j) {
      if (random.uniform() >= settings_.crossover && j != forced) continue;
      const double mutant = points[r1][j] + settings_.weight * (points[r2][j] - points[r3][j]);
      trial[j] = mutant == clip(mutant) ? mutant : random.uniform();
    }
  }
}

void Evolution::accept(const Rows& batch, const Scores& scores) {
  if (batch.size() == settings_.size) population_.select(batch, scores, context_.ordering);
}

void Evolution::state(Serializer& serializer) {
  serializer.fields(population_);
  serializer.require(population_.size() == 0 || population_.size() == settings_.size);
}

}  // namespace wolfcore::search
