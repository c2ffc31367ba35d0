#include "algorithms/noise/noise_guard.hpp"

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

// Sums taken in another order differ by about this much, relative to their size.
constexpr double kRounding = 1e-12;
constexpr double kLeastBudgetForRace = 150;
constexpr double kLeastGap = 12;  // rounds between two reviews
constexpr double kMostSamplesAtTarget = 40;
// A constraint that changes by less still has usable slopes.
constexpr double kHarmlessNoise = 1e-7;

Vector constraints_of(const Outputs& outputs) {
  Vector values = outputs.inequalities;
  values.insert(values.end(), outputs.equalities.begin(), outputs.equalities.end());
  return values;
}

bool differ(const Vector& first, const Vector& second) {
  for (std::size_t k = 0; k < std::min(first.size(), second.size()); ++k) {
    if (std::fabs(first[k] - second[k]) > kHarmlessNoise * (1 + std::fabs(first[k]))) return true;
  }
  return false;
}

}  // namespace

NoiseGuard::NoiseGuard(Context& context, std::unique_ptr<Search> search, std::size_t given)
    : Search(context), search_(std::move(search)), given_(given), own_best_(dim_), winner_(dim_) {}

// The second check is for noise that shows only near the minimum, or only at times.
bool NoiseGuard::check_is_due() const {
  // A repair may move a point each time.
  if (context_.found.noisy || context_.found.repaired || !std::isfinite(own_score_.value))
    return false;
  if (checks_ == 0) return context_.left() >= 4;
  const double second = std::min(context_.budget() / 4, context_.per_dim(500));
  return checks_ == 1 && context_.budget() > kLeastBudgetForRace && context_.spent() >= second;
}

// The repeat goes with a batch of the search, so that it costs no round of its own.
void NoiseGuard::propose_check(Batch& batch, Request request) {
  request.slots = std::max<std::size_t>(request.slots - 1, 1);
  search_->propose(batch, request);
  batch.append(own_best_.data());
  checked_value_ = own_score_.value;
  checked_constraints_ =
      own_best_ == context_.incumbent().x ? constraints_of(context_.incumbent().outputs) : Vector{};
  if (!checked_constraints_.empty()) batch.wants_outputs = true;
  checks_ += 1;
  batch.repeats = 1;
  purpose_ = Purpose::check;
}

void NoiseGuard::accept_check(const Batch& batch) {
  const Scores& scores = batch.scores;
  const double change = std::fabs(scores.back().value - checked_value_);
  if (change == 0 && checked_value_ == context_.incumbent().score.value) context_.discount_tie();
  Batch own = batch;
  own.scores.pop_back();
  own.repeats = 0;
  own.resize(batch.size() - 1);
  if (!batch.outputs.empty()) {
    if (!context_.found.repaired &&
        differ(checked_constraints_, constraints_of(batch.outputs.back()))) {
      context_.found.noisy_constraints = true;
    }
    own.outputs.pop_back();
  }
  search_->accept(own);
  if (!context_.found.repaired) measure(change);
  reviewed_at_ = context_.spent();
}

// A constant added to all values must not hide the noise, so their spread is a yardstick too.
void NoiseGuard::measure(double change) {
  const double size = std::fabs(checked_value_);
  if (!(change > kRounding * (size + std::min(spread_, 1.0)) && change < kInfinity)) return;
  context_.found.noisy = true;
  context_.found.noise = std::max(context_.found.noise, change / std::min(size, spread_));
}

Vector NoiseGuard::recommendation() const {
  const Vector point = distrusted_ ? Vector{} : search_->recommendation();
  return point.empty() ? context_.incumbent().x : point;
}

// For each of the two in the race, and again for the winner's value.
double NoiseGuard::final_samples() const {
  const auto slots = static_cast<double>(context_.batch_size);
  return slots * std::ceil(std::clamp(0.01 * context_.budget(), 2.0, 200.0) / slots);
}

void NoiseGuard::confirm(Batch& batch, const Vector& point, double count) {
  checked_value_ = point == context_.incumbent().x ? context_.incumbent().score.value : kNaN;
  while (static_cast<double>(batch.size()) < count) batch.append(point.data());
  batch.repeats = batch.size();
  if (point != winner_) samples_ = sample_sum_ = 0;
  winner_ = point;
  purpose_ = Purpose::confirmation;
}

// A review is due at the end, and whenever the run has grown by a tenth.
bool NoiseGuard::propose_review(Batch& batch) {
  const auto slots = static_cast<double>(context_.batch_size);
  const double left = context_.left();
  const double samples = final_samples();
  const bool races = context_.budget() > kLeastBudgetForRace * slots;
  // The search's next batch, if it is like the last, must leave room for the final review.
  const double room = left - (races ? 3 : 1) * samples;
  if (purpose_ == Purpose::race) {
    confirm(batch, winner_, std::clamp(left, 1.0, 1e4));
  } else if (samples_ > 0 && samples_ < kMostSamplesAtTarget &&
             sample_sum_ / samples_ <= context_.target) {
    // The run stops only once the mean is clearly at the target.
    confirm(batch, winner_, slots);
  } else if (room >= latest_batch_size_) {
    const double gap = std::max(kLeastGap * slots, 0.1 * context_.spent());
    if (context_.spent() - reviewed_at_ >= gap && room > gap / 2)
      confirm(batch, recommendation(), slots);
  } else if (races && left >= 6) {
    const Vector point = recommendation();
    while (static_cast<double>(batch.size()) + 2 <= std::min(2 * left / 3, 1e4)) {
      batch.append(point.data());
      batch.append(context_.incumbent().x.data());
    }
    purpose_ = Purpose::race;
  } else {
    confirm(batch, recommendation(), std::clamp(left, 1.0, 1e4));
  }
  return batch.size() > 0;
}

// The incumbent wins only if it is clearly the lower: as a rule an average is nearer the minimum.
void NoiseGuard::accept_race(const Batch& batch) {
  const Scores& scores = batch.scores;
  const std::size_t pairs = scores.size() / 2;
  double failures = 0, count = 0, mean = 0, squares = 0;
  for (std::size_t k = 0; k < pairs; ++k) {
    const double recommended = context_.feasible_value(scores[2 * k]);
    const double gap = recommended - context_.feasible_value(scores[2 * k + 1]);
    failures += std::isfinite(recommended) ? 0 : 1;
    if (!std::isfinite(gap)) continue;
    const double deviation = gap - mean;
    count += 1;
    mean += deviation / count;
    squares += deviation * (gap - mean);
  }
  const bool lost =
      failures > count || (mean > 0 && mean * mean * count * (count - 1) > 4 * squares);
  samples_ = sample_sum_ = 0;
  winner_.assign(batch[lost ? 1 : 0], batch[lost ? 1 : 0] + dim_);
}

SearchStatus NoiseGuard::propose(Batch& batch, const Request& request) {
  if (check_is_due()) {
    propose_check(batch, request);
  } else if (!context_.found.noisy || !propose_review(batch)) {
    purpose_ = Purpose::search;
    search_->propose(batch, request);
    latest_batch_size_ = static_cast<double>(batch.size());
  }
  return batch.proposed_by("repeat");
}

void NoiseGuard::propose_aside(Batch& aside, const Rows& pending) {
  search_->propose_aside(aside, pending);
  latest_batch_size_ = std::max(latest_batch_size_, static_cast<double>(pending.size() + 1));
}

void NoiseGuard::keep_own_best(const Batch& batch) {
  const Scores& scores = batch.scores;
  const bool first = context_.noted() == static_cast<double>(batch.size());
  for (std::size_t i = first ? given_ : 0; i < batch.size() && checks_ < 2; ++i) {
    if (!context_.ordering.better(scores[i], own_score_)) continue;
    own_best_.assign(batch[i], batch[i] + dim_);
    own_score_ = scores[i];
  }
}

void NoiseGuard::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (spread_ == kInfinity && !context_.found.noisy) {
    const Score& median = scores[ranking(scores, context_.ordering)[scores.size() / 2]];
    const double spread = std::fabs(median.value - context_.incumbent().score.value);
    if (spread > 0) spread_ = spread;
  }
  keep_own_best(batch);
  switch (purpose_) {
    case Purpose::search:
      return search_->accept(batch);
    case Purpose::check:
      return accept_check(batch);
    case Purpose::race:
      return accept_race(batch);
    case Purpose::confirmation:
      measure(std::fabs(scores[0].value - checked_value_));
      for (const Score& score : scores) sample_sum_ += context_.feasible_value(score);
      samples_ += static_cast<double>(scores.size());
      distrusted_ = !distrusted_ && !std::isfinite(context_.feasible_value(scores[0]));
      if (!distrusted_) reviewed_at_ = context_.spent();
  }
}

void NoiseGuard::state(Serializer& serializer) {
  serializer.bounded(purpose_, static_cast<std::size_t>(Purpose::confirmation));
  serializer.fields(checks_, checked_value_, spread_, latest_batch_size_, reviewed_at_, own_best_,
                    own_score_, winner_, samples_, sample_sum_, distrusted_, *search_);
  serializer.lists(checked_constraints_);
}

}  // namespace wolfcore::search
