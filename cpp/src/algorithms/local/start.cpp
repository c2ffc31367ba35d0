#include "algorithms/local/start.hpp"

#include <cmath>

#include "algorithms/local/jacobian.hpp"

namespace wolfcore::search {
namespace {

// Of a fit's starts by matching: their share, and the candidates for each, a dimension.
constexpr double kMatchShare = 0.7;
constexpr double kCandidates = 5;
constexpr double kRedrawnShare = 0.4;  // of a candidate's variables
constexpr double kUniformShare = 0.6;  // of those; the others are drawn at any scale
constexpr double kScaledShare = 0.7;   // of the other starts, those that are drawn at any scale
constexpr std::size_t kMostResiduals = 2'000'000;  // of one batch

}  // namespace

double moved_variable(Context& context, std::size_t j, double x, double sigma) {
  if (context.cube.kinds[j] == VariableKind::unordered) return context.random.uniform();
  return clip(x + std::max(sigma, context.cube.grid[j]) * context.random.normal());
}

Vector near_incumbent(Context& context) {
  Stream& random = context.random;
  const double chance = log_uniform(random, 1 / context.per_dim(1), 1);
  const double sigma = log_uniform(random, 0.01, 0.3);
  const std::size_t forced = random.below(context.cube.dim);
  Vector point = context.incumbent().x;
  for (std::size_t j = 0; j < context.cube.dim; ++j) {
    if (random.uniform() >= chance && j != forced) continue;
    point[j] = moved_variable(context, j, point[j], sigma);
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

Vector Start::partly_redrawn() {
  Stream& random = context_.random;
  const Vector scaled = at_any_scale();
  const std::size_t forced = random.below(dim_);
  Vector point = context_.incumbent().x;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (j != forced && random.uniform() >= kRedrawnShare) continue;
    point[j] = random.uniform() < kUniformShare ? random.uniform() : scaled[j];
  }
  return point;
}

SearchStatus Start::propose_candidates(Batch& batch) {
  batch.wants_outputs = true;
  do {
    batch.append(partly_redrawn().data());
    candidates_left_ -= 1;
  } while (candidates_left_ > 0 && (batch.size() + 1) * unexplained_.size() <= kMostResiduals);
  return batch.proposed_by("start");
}

// A peak in the right place or a wave of the right frequency has a poor value while its height is
// wrong. So, as in matching pursuit, the best candidate is the one whose change of the residuals is
// most like what the incumbent leaves unexplained.
void Start::accept(const Batch& batch) {
  const std::size_t count = unexplained_.size();
  if (count == 0) {
    if (batch.wants_derivatives && !batch.outputs.empty()) {
      hopping_.note_start(Vector(batch[0], batch[1]), given_gradient(batch.outputs[0], dim_));
    }
    return;
  }
  for (std::size_t i = 0; i < batch.outputs.size(); ++i) {
    Vector change = batch.outputs[i].residuals;
    if (change.size() != count || !std::isfinite(batch.scores[i].value)) continue;
    add_scaled(change.data(), -1, unexplained_.data(), count);
    const double likeness = std::fabs(dot(change.data(), unexplained_.data(), count)) /
                            std::sqrt(dot(change.data(), change.data(), count));
    if (!(likeness > likeness_)) continue;
    likeness_ = likeness;
    match_ = {Vector(batch[i], batch[i + 1]), batch.scores[i], batch.outputs[i]};
  }
  const double earlier = dot(unexplained_.data(), unexplained_.data(), count);
  const bool found_better = context_.feasible_value(context_.episode_best().score) < 0.9 * earlier;
  if (!match_.x.empty() && !found_better) context_.begin_episode_at(match_);
}

void Start::state(Serializer& serializer) {
  serializer.fields(begun_, candidates_left_, match_, likeness_);
  serializer.lists(unexplained_);
  serializer.require(match_.x.empty() || match_.x.size() == dim_);
}

SearchStatus Start::propose(Batch& batch, const Request& /*request*/) {
  if (candidates_left_ > 0) return propose_candidates(batch);
  if (std::exchange(begun_, true)) return SearchStatus::ended;
  if (!context_.incumbent().outputs.residuals.empty() && context_.random.uniform() < kMatchShare) {
    unexplained_ = context_.incumbent().outputs.residuals;
    candidates_left_ = context_.per_dim(kCandidates);
    return propose_candidates(batch);
  }
  const bool fit = context_.found.has_residuals;
  const bool terms =
      (fit || context_.incumbent().outputs.constrained()) && !context_.found.repaired;
  if (context_.uses_derivatives() && !terms) {
    batch.wants_outputs = batch.wants_derivatives = true;
    batch.append(hopping_.hop(context_).data());
    return batch.proposed_by("hop");
  }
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
  const bool scaled = fit && context_.random.uniform() < kScaledShare;
  const double count = terms ? 2 * std::min(context_.per_dim(1), 10.0) : 1;
  do {
    batch.append((scaled ? at_any_scale() : unvisited()).data());
  } while (static_cast<double>(batch.size()) < count);
  return batch.proposed_by("start");
}

}  // namespace wolfcore::search
