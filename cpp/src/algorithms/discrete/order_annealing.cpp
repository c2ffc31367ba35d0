#include "algorithms/discrete/order_annealing.hpp"

#include <algorithm>

namespace wolfcore::search {
namespace {

// The schedule was fitted on tours, routes, flow shops, tardiness and assignments.
constexpr double kFirstShare = 0.06;  // of the uphill moves, with these items and evaluations
constexpr double kUsualItems = 50;
constexpr double kUsualEvaluationsPerItem = 500;
constexpr double kItemsExponent = -0.4;
constexpr double kBudgetExponent = 0.3;
constexpr double kLargestShare = 0.3;
constexpr double kCooling = 0.06;   // the last share over the first
constexpr double kHotPart = 0.88;   // of a cycle
constexpr double kSteering = 0.03;  // of the logarithm of the temperature, for each uphill move
constexpr double kFirstTemperature = 0.05;  // of the first rise
constexpr double kUpdatesPerCycle = 100;
constexpr double kShareMemoryPerItem = 40;

// In trials for each neighbour of a point.
constexpr double kPatience = 1;
constexpr double kShortestCycle = 100;
constexpr double kNeighboursPerVariable = 10;

constexpr double kLeastShareOfOrders = 0.02;
constexpr double kLeastShareOfOthers = 0.4;  // times their part of all coordinates
// A failed point or a penalty counts as no more than this many typical changes.
constexpr double kLargestChange = 20;
// The square of a larger change could overflow.
constexpr double kLargestUsable = 1e140;
constexpr double kMedianStep = 1.03;

constexpr std::size_t kMostVisits = std::size_t{1} << 14;
constexpr std::size_t kMostRecalls = 8;  // for one proposal
constexpr double kIdleForWiderMove = 10;

// Together they keep a fifth of the steps successful (Rechenberg 1973).
constexpr double kStepGrowth = 1.5;
constexpr double kStepShrinkage = 0.9;
constexpr double kShortestStep = 1e-6;
constexpr double kLongestStep = 0.3;
constexpr double kRedrawChance = 0.1;

double item_count(const Cube& cube) {
  return static_cast<double>(std::count(cube.kinds.begin(), cube.kinds.end(), VariableKind::key));
}

std::vector<std::size_t> reals_beside_orders(const Context& context) {
  return variables_where(context, [&](std::size_t j) {
    return context.cube.grid[j] == 0 && context.cube.kinds[j] != VariableKind::key;
  });
}

}  // namespace

void OrderAnnealing::Step::state(Serializer& serializer) {
  serializer.fields(kind, move, detail, allowed, hash);
}

OrderAnnealing::OrderAnnealing(Context& context, bool warm)
    : Search(context),
      orders_(cube_.permutations.begin(), cube_.permutations.end()),
      reals_(reals_beside_orders(context)),
      items_(item_count(cube_)),
      neighbours_(kNeighboursPerVariable * (static_cast<double>(dim_) - items_)),
      shares_(least_shares(), kShareMemoryPerItem * static_cast<double>(dim_)),
      real_steps_(reals_.size(), kLongestStep),
      point_(dim_),
      warm_(warm) {
  if (!discrete_variables(context).empty()) levels_.emplace(context);
  for (const Order& order : orders_)
    neighbours_ += static_cast<double>(order.size() * order.size());
  std::size_t visits = 1;
  while (visits < kMostVisits && static_cast<double>(visits) < 8 * neighbours_) visits *= 2;
  visits_.resize(visits);
}

// For the kinds up to kReal.
Vector OrderAnnealing::least_shares() const {
  Vector least(order_kinds(), kLeastShareOfOrders / static_cast<double>(order_kinds()));
  for (const std::size_t count : {discrete_variables(context_).size(), reals_.size()}) {
    least.push_back(kLeastShareOfOthers * static_cast<double>(count) / static_cast<double>(dim_));
  }
  return least;
}

void OrderAnnealing::go_to(const double* point, const Score& score) {
  point_.assign(point, point + dim_);
  for (Order& order : orders_) order.read(point_.data());
  // A new origin, so that no earlier visit is mistaken for a neighbour.
  hash_ = context_.random.word();
  stand_on(score);
}

void OrderAnnealing::stand_on(const Score& score) {
  const Ordering& ordering = context_.ordering;
  // From here on a rise is one of the value, and not of the infeasibility.
  if (begun_ && ordering.infeasibility(score_) > 0 && ordering.infeasibility(score) == 0) {
    for (Order& order : orders_) order.forget();
    temperature_ = typical_change_ = 0;
  }
  score_ = score;
  samples_ = 1;
  if (!ordering.better(score, best_)) return;
  best_ = score;
  gained_at_ = context_.spent();
}

void OrderAnnealing::follow_schedule() {
  const EvaluatedPoint& incumbent = context_.incumbent();
  const double spent = context_.spent();
  const bool noisy = context_.found.noisy;
  // Somebody else has found a better point.
  if (!begun_ || (!noisy && context_.clearly_better(incumbent.score, best_))) {
    go_to(incumbent.x.data(), incumbent.score);
    begun_ = true;
  }
  if (warm_) {
    warm_ = spent - gained_at_ < kPatience * neighbours_;
    cycle_start_ = spent;
    if (warm_) return;
  }
  const auto length = [&] {
    const double longest = std::max(kShortestCycle * neighbours_, cycle_start_);
    return std::max(std::min(context_.budget() - cycle_start_, longest), 1.0);
  };
  if (spent - cycle_start_ >= length()) {
    cycle_start_ = spent;
    next_update_ = 0;
  }
  if (spent < next_update_) return;
  next_update_ = spent + std::min(length() / kUpdatesPerCycle, items_);
  const double part = (spent - cycle_start_) / (kHotPart * length());
  if (part >= 1) {
    if (uphill_share_ > 0 && !noisy) go_to(incumbent.x.data(), incumbent.score);
    uphill_share_ = 0;
    return;
  }
  const double first = kFirstShare * math::pow(items_ / kUsualItems, kItemsExponent) *
                       math::pow(length() / items_ / kUsualEvaluationsPerItem, kBudgetExponent);
  uphill_share_ = std::min(first, kLargestShare) * math::pow(kCooling, part);
}

OrderAnnealing::Step OrderAnnealing::make_step(double* point) {
  Stream& random = context_.random;
  Step step;
  step.kind = shares_.draw(random);
  if (uphill_share_ > 0) step.allowed = -temperature_ * math::log(1 - random.uniform());
  if (step.kind < order_kinds()) {
    step.move = order_of(step).choose(step.kind % Order::kKinds.size(), step.allowed, random);
    step.hash = hash_ + order_of(step).write(step.move, point);
  } else if (is(step, kLevels) && levels_) {
    step.detail = levels_->move(point);
  } else if (is(step, kReal) && !reals_.empty()) {
    step.detail = random.below(reals_.size());
    double& x = point[reals_[step.detail]];
    const bool redrawn = random.uniform() < kRedrawChance;
    x = redrawn ? random.uniform() : clip(x + real_steps_[step.detail] * random.normal());
  } else {
    step.kind = other_kind(kScramble);
    scramble(point, 1);
  }
  return step;
}

void OrderAnnealing::scramble(double* point, double moves) {
  Stream& random = context_.random;
  for (std::size_t k = 0; k < static_cast<std::size_t>(moves); ++k) {
    orders_[random.below(orders_.size())].exchange_at_random(point, random);
    if (levels_ && random.uniform() < 0.5) levels_->change_at_random(point);
  }
}

// The way back from a move that was just taken is often the most promising one.
bool OrderAnnealing::answer_from_memory(const Step& step, const double* point, bool may_move) {
  if (step.kind >= order_kinds() || context_.found.noisy) return false;
  const Visit& visit = visits_[step.hash & (visits_.size() - 1)];
  if (visit.hash != step.hash || score_.violation + score_.equality_violation > 0) return false;
  const Score score = visit.value < kInfinity ? Score{visit.value, 0, 0} : Score{};
  const double rise = rise_to(score);
  order_of(step).learn(step.move, bounded(rise));
  if (may_move && rise <= step.allowed) take(step, point, score);
  return true;
}

SearchStatus OrderAnnealing::propose(Batch& batch, const Request& request) {
  follow_schedule();
  idle_ = context_.left() == left_ ? idle_ + 1 : 0;
  left_ = context_.left();
  steps_.clear();
  while (batch.size() < request.slots) {
    double* const point = batch.append(point_.data());
    Step step;
    // A lucky value would block all moves, so the point itself is evaluated again at times.
    if (context_.found.noisy && context_.random.uniform() < 0.5 / samples_) {
      step.kind = other_kind(kRepeat);
      steps_.push_back(step);
      continue;
    }
    std::size_t recalls = 0;
    for (; recalls < kMostRecalls; ++recalls) {
      step = make_step(point);
      if (!answer_from_memory(step, point, steps_.empty())) break;
      std::copy(point_.begin(), point_.end(), point);
    }
    // All near points have been seen.
    const double wider = std::floor(idle_ / kIdleForWiderMove) + (recalls == kMostRecalls ? 2 : 0);
    if (wider > 0) {
      step.kind = other_kind(kScramble);
      scramble(point, std::min(wider, context_.per_dim(2)));
    }
    steps_.push_back(step);
  }
  return batch.proposed_by("annealing");
}

void OrderAnnealing::propose_aside(Batch& aside, const Rows& /*pending*/) {
  // Until its first proposal it has no order to change.
  if (!begun_) return;
  make_step(aside.append(point_.data()));
  aside.proposed_by("annealing");
}

// Of the infeasibility until there is none. No move makes a point infeasible.
double OrderAnnealing::rise_to(const Score& score) const {
  const double excess = context_.ordering.infeasibility(score_);
  const double from = excess > 0 ? excess : score_.value;
  const double to =
      excess > 0 ? context_.ordering.infeasibility(score) : context_.feasible_value(score);
  return to == from ? 0 : to - from;
}

double OrderAnnealing::bounded(double rise) const {
  return std::clamp(rise, -kLargestChange * typical_change_, kLargestChange * typical_change_);
}

void OrderAnnealing::learn(const Step& step, const Score& score) {
  const double rise = rise_to(score);
  const double size = std::fabs(rise);
  const bool taken = rise <= step.allowed;
  if (size > 0 && size < kLargestUsable) {
    typical_change_ *= size > typical_change_ ? kMedianStep : 1 / kMedianStep;
    if (!(typical_change_ > 0)) typical_change_ = size;
  }
  if (step.kind < other_kind(kScramble)) shares_.note(step.kind, std::max(-bounded(rise), 0.0));
  if (is(step, kLevels) && levels_) levels_->note(static_cast<Moves::Kind>(step.detail), rise < 0);
  if (is(step, kReal) && !reals_.empty()) {
    double& length = real_steps_[step.detail];
    length =
        std::clamp(length * (taken ? kStepGrowth : kStepShrinkage), kShortestStep, kLongestStep);
  }
  if (step.kind >= order_kinds()) return;
  order_of(step).learn(step.move, bounded(rise));
  if (score.equality_violation == 0) {
    visits_[step.hash & (visits_.size() - 1)] = {step.hash, context_.feasible_value(score)};
  }
  if (uphill_share_ == 0 || !(rise > 0 && rise < kLargestUsable)) return;
  if (!(temperature_ > 0 && temperature_ < kLargestUsable)) temperature_ = kFirstTemperature * rise;
  temperature_ *= 1 + kSteering * (uphill_share_ - (taken ? 1 : 0));
}

void OrderAnnealing::take(const Step& step, const double* point, const Score& score) {
  if (step.kind >= order_kinds()) return go_to(point, score);
  order_of(step).take(step.move);
  std::copy_n(point, dim_, point_.begin());
  hash_ = step.hash;
  stand_on(score);
}

// A point from elsewhere may have taken the place of a proposal.
bool OrderAnnealing::leads_to(const Step& step, const double* point) {
  if (step.kind >= order_kinds()) return true;
  Vector proposed = point_;
  order_of(step).write(step.move, proposed.data());
  return std::equal(proposed.begin(), proposed.end(), point);
}

// Of several moves that are taken, the best counts.
void OrderAnnealing::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  const std::size_t count = std::min(scores.size(), steps_.size());
  std::size_t chosen = count;
  for (std::size_t i = 0; i < count; ++i) {
    if (is(steps_[i], kRepeat)) {
      samples_ += 1;
      const double change = scores[i].value - score_.value;
      if (std::isfinite(change)) score_.value += change / (samples_ - 1);
      continue;
    }
    if (context_.found.repaired && !leads_to(steps_[i], batch[i])) {
      steps_[i].kind = other_kind(kScramble);
    }
    learn(steps_[i], scores[i]);
    const bool leads = chosen == count || context_.ordering.better(scores[i], scores[chosen]);
    if (leads && rise_to(scores[i]) <= steps_[i].allowed) chosen = i;
  }
  if (chosen < count) take(steps_[chosen], batch[chosen], scores[chosen]);
}

void OrderAnnealing::state(Serializer& serializer) {
  serializer.fields(orders_, shares_, real_steps_, point_, score_, best_, samples_, hash_, visits_,
                    begun_, warm_, gained_at_, cycle_start_, next_update_, uphill_share_,
                    temperature_, typical_change_, left_, idle_);
  if (levels_) serializer.fields(*levels_);
  serializer.lists(steps_);
  serializer.require(idle_ >= 0);
  for (const Step& step : steps_) {
    serializer.require(step.kind >= order_kinds() || order_of(step).allows(step.move));
    serializer.require(!is(step, kReal) || step.detail < reals_.size());
    serializer.require(!is(step, kLevels) || step.detail < Moves::kKinds);
  }
  if (!serializer.restoring()) return;
  for (Order& order : orders_) order.read(point_.data());
}

}  // namespace wolfcore::search
