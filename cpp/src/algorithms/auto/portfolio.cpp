#include "algorithms/auto/portfolio.hpp"

#include <cmath>

#include "algorithms/auto/pack.hpp"
#include "algorithms/baselines/shade.hpp"
#include "algorithms/local/polish.hpp"

namespace wolfcore::search {
namespace {

// In evaluations a dimension.
constexpr double kScouting = 50;
constexpr double kLastDescent = 15;
constexpr double kReviewEvery = 50;
constexpr double kLeastForRestart = 150;
constexpr double kShortRun = 300;
constexpr double kLeastPolish = 400;
constexpr double kLeastForPopulations = 500;
constexpr double kLongestOpening = 4000;

constexpr double kWideSigma = 0.3;

std::size_t size_between(double wanted, std::size_t least, std::size_t most) {
  if (!(wanted > static_cast<double>(least))) return least;
  return std::max(least, static_cast<std::size_t>(std::min(wanted, static_cast<double>(most))));
}

double log_uniform(Stream& random, double low, double high) {
  return low * math::pow(high / low, random.uniform());
}

double spread(const Scores& scores) {
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const Score& score : scores) {
    if (!std::isfinite(score.value)) continue;
    lowest = std::min(lowest, score.value);
    highest = std::max(highest, score.value);
  }
  return highest > lowest ? highest - lowest : 0;
}

class OnePoint final : public Search {
 public:
  OnePoint(Context& context, Vector point) : Search(context), point_(std::move(point)) {}
  void propose(Rows& batch, double /*progress*/) override { batch.append(point_.data()); }
  void accept(const Rows& /*batch*/, const Scores& /*scores*/) override {}
  void state(Serializer& serializer) override { serializer.fields(point_); }

 private:
  Vector point_;
};

}  // namespace

Portfolio::Portfolio(Context& context, std::size_t first_batch, bool from_start)
    : Search(context), first_batch_(first_batch), from_start_(from_start), current_(context) {}

void Portfolio::propose(Rows& batch, double /*progress*/) {
  if (context_.spent == 0) {
    append_uniform(batch, first_batch_, context_.random);
    return;
  }
  while (!current_.propose(batch, deserves_overtime())) advance();
}

void Portfolio::accept(const Rows& batch, const Scores& scores) {
  current_.accept(batch, scores);
  if (stage_ == kScout && phase_ == Phase::search) spread_ = spread(scores);
  if (phase_ == Phase::repeat) {
    const double change = std::fabs(scores[0].value - repeated_value_);
    noisy_ = change > 1e-3 * spread_ + 1e-12 * std::fabs(repeated_value_);
  }
}

// What the global searches leave for a last descent.
double Portfolio::reserve() const {
  const bool feasible = context_.record_score.violation + context_.record_score.imbalance == 0;
  if (noisy_ || (context_.constrained && !context_.repaired && feasible)) return 0;
  return std::min(context_.per_dim(kLastDescent), 0.1 * context_.budget);
}

// Episodes lengthen with the run, so that a vast budget does not put off good answers.
double Portfolio::share(double fraction) const {
  const double longest = std::max(context_.per_dim(kLongestOpening), context_.spent);
  return std::max(1.0, std::min(fraction * (context_.left() - reserve()), longest));
}

// A run of CMA-ES is not cut short while it sets records or closes in on the record.
bool Portfolio::deserves_overtime() {
  const bool cma = stage_ == kWide || stage_ == kRestart || stage_ == kFollow || stage_ == kFinish;
  if (phase_ != Phase::search || !cma) return false;
  if (context_.spent - reviewed_at_ > context_.per_dim(kReviewEvery) + 100) {
    const double gain = context_.height(reviewed_) - context_.height(context_.best_score);
    promising_ = context_.ordering.better(context_.best_score, reviewed_) &&
                 !(gain < 0.5 * context_.behind(context_.best_score));
    reviewed_ = context_.best_score;
    reviewed_at_ = context_.spent;
  }
  return promising_ && context_.left() > reserve();
}

void Portfolio::advance() {
  if (phase_ == Phase::search && stage_ == kScout) {
    scout_ = current_.release();
    repeated_value_ = context_.best_score.value;
    begin(Phase::repeat);
  } else if (phase_ != Phase::polish && !noisy_ && (stage_ != kSample || from_start_)) {
    begin(Phase::polish);
  } else {
    close_episode();
    stage_ = next_stage();
    begin(Phase::search);
  }
}

void Portfolio::begin(Phase phase) {
  phase_ = phase;
  if (phase == Phase::search) begin_stage();
  if (phase == Phase::repeat)
    current_.begin(std::make_unique<OnePoint>(context_, context_.best), 1);
  if (phase == Phase::polish) begin_polish();
}

void Portfolio::close_episode() {
  if (stage_ < kRivals) {
    spent_[stage_] += context_.spent - episode_start_;
    if (context_.clearly_better(context_.best_score, old_record_)) {
      credit_[stage_] += is_long(stage_) ? 2 : 1;
    }
  }
  promising_ = false;
  episode_start_ = reviewed_at_ = context_.spent;
  old_record_ = context_.record_score;
  context_.best_score = reviewed_ = Score{};
  context_.best = context_.record;
}

Portfolio::Stage Portfolio::next_stage() const {
  const double left = context_.left();
  if (context_.repaired) return pack_or_hop();
  if (stage_ == kSample) {
    // Too few evaluations for a wide search to catch up with a good guess.
    return from_start_ && left < context_.per_dim(20) ? kFinish : kScout;
  }
  const bool ample = left >= context_.per_dim(kLeastForPopulations);
  if (stage_ == kScout) return ample && !context_.constrained ? kWide : kFollow;
  if (ample && spent_[kWide] == 0) return kWide;
  if (noisy_) return ample ? kWide : kFinish;
  if (ample && spent_[kEvolution] == 0) return kEvolution;
  if (context_.constrained && stage_ != kFinish) return kFinish;
  return left > reserve() / 2 ? most_deserving() : kFinish;
}

// A repair spoils the steps from which CMA-ES learns; crossover does not mind it.
Portfolio::Stage Portfolio::pack_or_hop() const {
  const bool turn = spent_[kPack] * credit_[kHop] <= spent_[kHop] * credit_[kPack];
  return turn && context_.left() > spent_[kPack] / 10 ? kPack : kHop;
}

// The stage that has had the least of the budget for its credit.
Portfolio::Stage Portfolio::most_deserving() const {
  const double left = context_.left();
  Stage chosen = context_.constrained ? kRestart : kHop;
  for (const Stage stage : {kRestart, kWide, kEvolution}) {
    const double least = stage == kRestart ? kLeastForRestart : kLeastForPopulations;
    if (left < context_.per_dim(least)) continue;
    if (spent_[stage] * credit_[chosen] < spent_[chosen] * credit_[stage]) chosen = stage;
  }
  return chosen;
}

// Anywhere, or the record with some of its variables moved.
Vector Portfolio::new_start() {
  Stream& random = context_.random;
  if (random.uniform() < 0.4) return random_point(context_);
  const double chance = log_uniform(random, 1 / context_.per_dim(1), 1);
  const double sigma = log_uniform(random, 0.01, kWideSigma);
  const std::size_t forced = random.below(dim_);
  Vector point = context_.record;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (random.uniform() >= chance && j != forced) continue;
    point[j] = clip(point[j] + std::max(sigma, context_.grid[j]) * random.normal());
  }
  return point;
}

void Portfolio::begin_cma(Cma::Settings settings, Vector mean, double allowance) {
  settings.shrinks = true;
  settings.penalises = true;
  settings.hopeless = 0.01;
  current_.begin(std::make_unique<Cma>(context_, settings, std::move(mean)),
                 std::max(allowance, 1.0));
}

void Portfolio::begin_stage() {
  const std::size_t small = default_offspring(dim_);
  const std::size_t most = largest_population(dim_);
  const double short_run = std::min(share(1), context_.per_dim(kShortRun));
  switch (stage_) {
    case kSample:
      current_.begin(nullptr, 0);
      break;
    case kScout:
      begin_cma({small, kWideSigma}, context_.record,
                std::min(context_.per_dim(kScouting), 0.25 * context_.left()));
      break;
    case kFollow:
      current_.begin(std::move(scout_), short_run);
      break;
    case kWide: {
      const double plain = context_.constrained ? 0.15 : 0.4;
      const double allowance = share(noisy_ ? 0.6 : plain);
      const double generations = 40 + context_.per_dim(3.2);
      begin_cma({size_between(allowance / generations, 2 * small, most), kWideSigma},
                random_point(context_), allowance);
      break;
    }
    case kEvolution: {
      const double allowance = share(context_.constrained ? 0.85 : 0.5);
      Shade::Settings settings;
      settings.size = size_between(std::sqrt(context_.per_dim(allowance) / 50), 20, most);
      settings.stop_when_level = true;
      current_.begin(std::make_unique<Shade>(context_, settings), allowance);
      break;
    }
    case kHop:
      current_.begin(std::make_unique<OnePoint>(context_, new_start()), 1);
      break;
    case kRestart: {
      // Small steps find narrow basins that a wide search averages away.
      const double sigma = log_uniform(context_.random, 0.005, kWideSigma);
      begin_cma({small, sigma}, new_start(), short_run);
      break;
    }
    case kPack:
      current_.begin(std::make_unique<Pack>(context_), share(1));
      break;
    case kFinish:
      begin_cma({small, 0.02}, context_.record, short_run);
      break;
  }
}

// Sweeps follow the scout and the long searches, and the short ones too once a sweep has paid.
void Portfolio::begin_polish() {
  const bool scout = stage_ == kScout;
  const bool thrifty = context_.constrained && context_.budget < context_.per_dim(1000);
  Polish::Settings settings;
  if ((scout || is_long(stage_) || sweeps_paid_) && !thrifty) {
    settings.allowance =
        std::max((scout ? 0.25 : 0.1) * context_.left(), context_.per_dim(kLeastPolish));
  }
  settings.to_beat = scout || (is_long(stage_) && sweeps_paid_) ? Score{} : old_record_;
  current_.begin(std::make_unique<Polish>(context_, settings, sweeps_paid_), kInfinity);
}

void Portfolio::state(Serializer& serializer) {
  serializer.bounded(stage_, kFinish);
  serializer.bounded(phase_, static_cast<std::size_t>(Phase::polish));
  serializer.fields(spread_, repeated_value_, noisy_, episode_start_, old_record_, spent_, credit_,
                    sweeps_paid_, reviewed_, reviewed_at_, promising_);
  if (serializer.restoring()) {
    // Any search of the right kind will do, as its state is read next. It must not draw, though.
    const Stream random = context_.random;
    scout_ = std::make_unique<Cma>(context_, Cma::Settings{}, context_.best);
    begin(phase_);
    context_.random = random;
  }
  current_.state(serializer);
  if (phase_ != Phase::search && stage_ == kScout) scout_->state(serializer);
}

}  // namespace wolfcore::search
