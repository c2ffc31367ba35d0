#include "algorithms/surrogate/bayesian.hpp"

#include <array>
#include <cmath>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

// The process is too sure of itself, as its hyperparameters are taken as known.
constexpr double kDeviationFactor = 1.3;

// The logarithm of E max(gain + deviation N, 0), for a standard normal N.
double log_expected_improvement(double gain, double deviation) {
  const double z = gain / deviation;
  if (z > 3) return math::log(gain);
  // The normal tail's integral from |z| on, roughly. It needs no error function and cannot
  // underflow.
  const double a = std::fabs(z);
  const double log_tail = -0.5 * a * a - math::log(2.5066 * (1 + a * (1.25 + a * 0.66)));
  return math::log(deviation) + (z > 0 ? math::log(z + math::exp(log_tail)) : log_tail);
}

}  // namespace

BayesianSearch::BayesianSearch(Context& context)
    : Search(context), points_(dim_), process_(context) {}

void BayesianSearch::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  for (std::size_t i = 0; i < batch.size() && points_.size() < kMostPoints; ++i) {
    snap(context_, points_.append(batch[i]));
    scores_.push_back(scores[i]);
  }
}

// A logarithm keeps a few huge values from hiding the differences among the good ones. Points that
// failed or are infeasible come above the rest, in their order. Empty while all scores are equal.
Vector BayesianSearch::warped_values() const {
  const std::vector<std::size_t> order = ranking(scores_, context_.ordering);
  if (order.empty() || !context_.ordering.better(scores_[order[0]], scores_[order.back()]))
    return {};
  const auto value_at = [&](std::size_t rank) {
    return context_.feasible_value(scores_[order[rank]]);
  };
  const std::size_t count = order.size();
  std::size_t finite = 0;
  while (finite < count && std::isfinite(value_at(finite) - value_at(0))) ++finite;
  double scale = 0;
  for (std::size_t rank = finite / 2; rank < finite && scale == 0; ++rank) {
    scale = value_at(rank) - value_at(0);
  }
  Vector values(count);
  double value = 0;
  for (std::size_t rank = 1; rank < count; ++rank) {
    if (context_.ordering.better(scores_[order[rank - 1]], scores_[order[rank]])) {
      value = rank < finite ? math::log(1 + std::min((value_at(rank) - value_at(0)) / scale, 1e6))
                            : value + (rank == finite ? 0.3 : 2 / static_cast<double>(count));
    }
    values[order[rank]] = value;
  }
  return values;
}

bool BayesianSearch::known(const Vector& point, const Rows& batch) const {
  for (const Rows* rows : {&points_, &batch}) {
    for (std::size_t i = 0; i < rows->size(); ++i) {
      if (std::equal(point.begin(), point.end(), (*rows)[i])) return true;
    }
  }
  return false;
}

// Moves a few of the variables.
Vector BayesianSearch::neighbour(const double* point, double radius) {
  Stream& random = context_.random;
  Vector moved(point, point + dim_);
  const std::size_t forced = random.below(dim_);
  const double chance = random.uniform();
  for (std::size_t j = 0; j < dim_; ++j) {
    if (j != forced && random.uniform() >= (cube_.grid[j] > radius ? chance / 4 : chance)) continue;
    const double reach = std::max(radius * std::min(process_.length_scale(j), 2.0), cube_.grid[j]);
    const double draw = random.uniform();
    moved[j] = is_unordered(context_, j) ? draw : clip(moved[j] + 1.5 * reach * (2 * draw - 1));
  }
  snap(context_, moved.data());
  return moved;
}

// Candidates lie anywhere or near a good point. The best of them is then improved by hill climbing.
Vector BayesianSearch::most_promising(const Rows& batch) {
  Stream& random = context_.random;
  const std::vector<std::size_t> order = ranking(scores_, context_.ordering);
  const double incumbent = process_.predict(points_[order[0]]).mean;
  Vector chosen;
  double most = -kInfinity;
  const auto consider = [&](Vector point) {
    const auto [mean, deviation] = process_.predict(point.data());
    const double promise =
        log_expected_improvement(incumbent - mean, kDeviationFactor * deviation + 1e-12);
    if (!(promise > most) || known(point, batch)) return;
    most = promise;
    chosen = std::move(point);
  };
  const std::size_t tries = 20 + 5 * std::min<std::size_t>(dim_, 12);
  const auto radius = [&] { return math::exp(-4 * random.uniform()) / 2; };
  for (std::size_t k = 0; k < tries; ++k) {
    consider(snapped(context_, random_point(context_)));
    const std::size_t rank = k % 2 == 0 ? 0 : random.below(1 + order.size() / 4);
    consider(neighbour(points_[order[rank]], radius()));
  }
  for (std::size_t k = 0; k < tries && !chosen.empty(); ++k) {
    consider(neighbour(chosen.data(), radius() / 2));
  }
  return chosen;
}

// Of a few uniform points, the one farthest from all others. Distances wrap round, or it would
// favour the corners.
Vector BayesianSearch::farthest(const Rows& batch) {
  Vector chosen;
  double widest = 0;
  for (std::size_t k = 0; k < 10; ++k) {
    Vector point = snapped(context_, random_point(context_));
    double nearest = kInfinity;
    for (const Rows* rows : std::array<const Rows*, 2>{&points_, &batch}) {
      for (std::size_t i = 0; i < rows->size(); ++i) {
        double sum = 0;
        for (std::size_t j = 0; j < dim_; ++j) {
          const double gap = std::fabs(point[j] - (*rows)[i][j]);
          sum += is_unordered(context_, j) && gap > 0 ? 0.5 : std::min(gap, 1 - gap);
        }
        nearest = std::min(nearest, sum);
      }
    }
    if (nearest > widest) chosen = std::move(point);
    widest = std::max(widest, nearest);
  }
  return chosen;
}

SearchStatus BayesianSearch::propose(Batch& batch, const Request& request) {
  if (points_.size() >= kMostPoints) return SearchStatus::ended;
  const Vector values = warped_values();
  const bool informed =
      values.size() >= dim_ + 3 && process_.fit(points_, values, points_.size() < 40 ? 3 : 1);
  while (batch.size() < request.slots) {
    Vector point = informed ? most_promising(batch) : farthest(batch);
    if (point.empty()) {  // the space is nearly used up
      if (batch.size() == 0) return SearchStatus::ended;
      point = random_point(context_);
    }
    batch.append(point.data());
    if (informed) process_.assume(point.data());
  }
  return batch.proposed_by("model");
}

// The point with the lowest mean under the process, which evens out noise.
Vector BayesianSearch::recommendation() const {
  GaussianProcess process = process_;
  const Vector values = warped_values();
  if (values.empty() || !process.fit(points_, values, 0)) return {};
  Vector means(values.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    const bool usable = std::isfinite(context_.feasible_value(scores_[i]));
    means[i] = usable ? process.predict(points_[i]).mean : kInfinity;
  }
  const auto lowest = std::min_element(means.begin(), means.end()) - means.begin();
  const double* const point = points_[static_cast<std::size_t>(lowest)];
  return {point, point + dim_};
}

void BayesianSearch::state(Serializer& serializer) {
  serializer.fields(points_, process_);
  serializer.lists(scores_);
  serializer.require(scores_.size() == points_.size());
}

}  // namespace wolfcore::search
