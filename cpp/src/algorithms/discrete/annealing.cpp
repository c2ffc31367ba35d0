#include "algorithms/discrete/annealing.hpp"

namespace wolfcore::search {
namespace {

// In trials for each change of one variable.
constexpr double kPatience = 3;
constexpr double kShortestCycle = 100;

constexpr double kFirstShare = 0.1;
constexpr double kCooling = 0.05;
constexpr double kIdleForWiderMove = 30;

}  // namespace

Annealing::Annealing(Context& context, Extent extent)
    : Search(context),
      extent_(extent),
      moves_(context),
      flat_(extent == Extent::endless && context.all_tied()) {
  go_to_best();
}

void Annealing::go_to_best() {
  point_ = snapped(context_, context_.episode_best().x);
  score_ = context_.episode_best().score;
  gained_at_ = context_.spent();
}

void Annealing::follow_schedule() {
  const auto singles = static_cast<double>(moves_.single_count());
  if (share_ == 0) {
    // Noise keeps the descent moving by itself.
    const double patience = extent_ == Extent::endless ? kPatience : 1.5;
    if (context_.spent() - gained_at_ < patience * singles || context_.found.noisy) return;
    first_share_ = cycle_start_ == 0 ? kFirstShare : log_uniform(context_.random, 0.03, 0.3);
    cycle_start_ = context_.spent();
  }
  const double longest = std::max(kShortestCycle * singles, cycle_start_);
  const double length = std::min(0.9 * (context_.budget() - cycle_start_), longest);
  const double part = (context_.spent() - cycle_start_) / length;
  share_ = part >= 0 && part < 1 ? first_share_ * math::pow(kCooling, part) : 0;
  if (share_ == 0) go_to_best();
}

SearchStatus Annealing::propose(Batch& batch, const Request& request) {
  if (flat_) {
    append_uniform(batch, request.slots, context_.random);
    return batch.proposed_by("uniform");
  }
  follow_schedule();
  if (extent_ == Extent::first_descent && cycle_start_ > 0) return SearchStatus::ended;
  idle_ = context_.left() == left_ ? idle_ + 1 : 0;
  left_ = context_.left();
  kinds_.clear();
  while (batch.size() < request.slots) {
    double* const point = batch.append(point_.data());
    // A lucky value would block all moves, so the point itself is evaluated again at times.
    const bool again = context_.found.noisy && context_.random.uniform() < 0.5 / samples_;
    kinds_.push_back(again ? Moves::kKinds : std::size_t{moves_.move(point)});
    const double extra = again ? 0 : std::min(idle_ / kIdleForWiderMove, context_.per_dim(2));
    for (std::size_t k = 0; k < static_cast<std::size_t>(extra); ++k)
      moves_.change_at_random(point);
  }
  return batch.proposed_by("annealing");
}

// Metropolis's rule, on the infeasibility until there is none. No move makes a point infeasible.
bool Annealing::takes(const Score& score) {
  const Ordering& ordering = context_.ordering;
  if (!ordering.better(score_, score)) return true;
  const double excess = ordering.infeasibility(score_);
  const double rise = excess > 0 ? ordering.infeasibility(score) - excess
                                 : context_.feasible_value(score) - score_.value;
  if (share_ == 0 || !(rise > 0 && rise < kInfinity)) return false;
  if (!(temperature_ > 0 && temperature_ < kInfinity)) temperature_ = 0.2 * rise;
  const double chance = math::exp(-rise / temperature_);
  temperature_ *= math::exp(std::max(-0.3, 0.02 * (1 - chance / share_)));
  return context_.random.uniform() < chance;
}

// Of several moves that are taken, the best counts.
void Annealing::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  const Ordering& ordering = context_.ordering;
  if (flat_) {
    flat_ = std::none_of(scores.begin(), scores.end(), [&](const Score& score) {
      return ordering.better(score, score_) || ordering.better(score_, score);
    });
    return go_to_best();
  }
  std::size_t chosen = scores.size();
  for (std::size_t i = 0; i < std::min(scores.size(), kinds_.size()); ++i) {
    if (kinds_[i] >= Moves::kKinds) {
      samples_ += 1;
      if (std::isfinite(scores[i].value - score_.value)) {
        score_.value += (scores[i].value - score_.value) / (samples_ - 1);
      }
      continue;
    }
    moves_.note(static_cast<Moves::Kind>(kinds_[i]), ordering.better(scores[i], score_));
    const bool leads = chosen == scores.size() || ordering.better(scores[i], scores[chosen]);
    if (takes(scores[i]) && leads) chosen = i;
  }
  if (chosen == scores.size()) return;
  if (ordering.better(scores[chosen], score_)) gained_at_ = context_.spent();
  point_ = snapped(context_, {batch[chosen], batch[chosen] + dim_});
  score_ = scores[chosen];
  samples_ = 1;
}

void Annealing::state(Serializer& serializer) {
  serializer.fields(moves_, point_, score_, samples_, flat_, gained_at_, cycle_start_, first_share_,
                    share_, temperature_, left_, idle_);
  serializer.lists(kinds_);
  serializer.require(idle_ >= 0);
}

}  // namespace wolfcore::search
