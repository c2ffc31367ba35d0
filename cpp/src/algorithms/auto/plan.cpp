#include "algorithms/auto/plan.hpp"

#include <cmath>

#include "algorithms/auto/pack.hpp"
#include "algorithms/discrete/with_choices.hpp"
#include "algorithms/local/start.hpp"

namespace wolfcore::search {
namespace {

// In evaluations a dimension.
constexpr double kScouting = 50;
constexpr double kLastDescent = 15;
constexpr double kLeastForStarts = 200;
constexpr double kMostForStarts = 1000;
constexpr double kShortRun = 300;
constexpr double kLeastPolish = 400;
constexpr double kLeastForWide = 500;
constexpr double kLongestOpening = 4000;

constexpr double kWideSigma = 0.3;

std::size_t size_between(double wanted, std::size_t least, std::size_t most) {
  if (!(wanted > static_cast<double>(least))) return least;
  return std::max(least, static_cast<std::size_t>(std::min(wanted, static_cast<double>(most))));
}

// Uniform points, for as long as most of all points have tied with the record.
class Sampling final : public Search {
 public:
  Sampling(Context& context, std::size_t size) : Search(context), size_(size) {}
  void propose(Rows& batch, double /*progress*/) override {
    if (begun_ && !context_.flat()) return;
    begun_ = true;
    append_uniform(batch, size_, context_.random);
  }
  void accept(const Rows& /*batch*/, const Scores& /*scores*/) override {}
  void state(Serializer& serializer) override { serializer.fields(begun_); }

 private:
  std::size_t size_;
  bool begun_ = false;
};

}  // namespace

Plan::Plan(Context& context, Role role, std::size_t first_batch)
    : Search(context),
      first_batch_(first_batch),
      role_(role),
      stage_(role == Role::given || role == Role::refiner ? kGiven : kSample),
      current_(context),
      experience_(dim_) {
  begin_stage();
}

void Plan::propose(Rows& batch, double /*progress*/) {
  while (!current_.propose(batch, deserves_overtime())) advance();
}

void Plan::accept(const Rows& batch, const Scores& scores) { current_.accept(batch, scores); }

// What the global searches leave for a last descent.
double Plan::reserve() const {
  const bool feasible = context_.record_score.violation + context_.record_score.imbalance == 0;
  if (context_.constrained && !context_.repaired && feasible && !smooth()) return 0;
  return std::min(context_.per_dim(kLastDescent), 0.1 * context_.budget);
}

// Episodes lengthen with the run, so that a vast budget does not put off good answers.
double Plan::share(double fraction) const {
  const double longest = std::max(context_.per_dim(kLongestOpening), context_.spent);
  return std::max(1.0, std::min(fraction * (context_.left() - reserve()), longest));
}

// CMA-ES ends by itself once it is hopeless. Cut short, it would lose the shape that it has learnt.
bool Plan::deserves_overtime() const {
  const bool cma = stage_ == kWide || stage_ == kFollow || stage_ == kFinish;
  return cma && !polishing_ && context_.left() > reserve();
}

// The scout goes on from the first sample, unless a model does better or the sample was flat.
bool Plan::deserves_polish() const {
  if (stage_ != kSample) return true;
  if (role_ == Role::global || role_ == Role::starts) return false;
  return smooth() || context_.spent - episode_start_ > static_cast<double>(sample_size(dim_));
}

void Plan::advance() {
  polishing_ = !polishing_ && deserves_polish();
  if (polishing_) {
    if (stage_ == kScout) scout_ = current_.release();
    experience_.visit(context_.best);
    return begin_polish();
  }
  close_episode();
  stage_ = next_stage();
  begin_stage();
}

void Plan::close_episode() {
  spent_[stage_] += context_.spent - episode_start_;
  episode_start_ = context_.spent;
  old_record_ = context_.record_score;
  context_.forget_best();
}

Plan::Stage Plan::next_stage() const {
  if (role_ == Role::refiner || role_ == Role::starts) return kStart;
  const double left = context_.left();
  // A repair spoils the steps from which CMA-ES learns; crossover does not mind it.
  if (context_.repaired) return left > spent_[kPack] / 10 ? less_used(kPack, kStart) : kStart;
  if (stage_ == kGiven) return left < context_.per_dim(20) && context_.ties < 2 ? kFinish : kSample;
  if (spent_[kScout] == 0) return starts_come_first() ? kStart : kScout;
  const bool ample = left >= context_.per_dim(kLeastForWide);
  if (stage_ == kScout) return ample && !context_.constrained ? kWide : kFollow;
  if (ample && spent_[kWide] == 0) return kWide;
  if (left <= reserve() / 2) return kFinish;
  // No local search can follow a rough constraint.
  if (context_.constrained && !smooth()) return stage_ == kFinish ? kWide : kFinish;
  return ample ? less_used(kStart, kWide) : kStart;
}

Plan::Stage Plan::less_used(Stage a, Stage b) const { return spent_[b] < spent_[a] ? b : a; }

bool Plan::smooth() const {
  return experience_.trust > 0 && Sqp::can_model(context_, context_.record_outputs);
}

// Where constraints or residuals can be modelled, a local search is over in a few dozen gradients.
bool Plan::starts_come_first() const {
  const double opening = std::clamp(0.25 * context_.budget, context_.per_dim(kLeastForStarts),
                                    context_.per_dim(kMostForStarts));
  const bool doubted = experience_.trust < Polish::Experience::kFirstTrust;
  return smooth() && !doubted && context_.spent < opening;
}

void Plan::begin_cma(Cma::Settings settings, const Vector& mean, double allowance) {
  const std::size_t width = std::max<std::size_t>(context_.width, 1);
  settings.shrinks = width == 1;
  settings.offspring = (settings.offspring + width - 1) / width * width;
  settings.penalises = true;
  settings.hopeless = 0.01;
  auto numbers = std::make_unique<Cma>(context_, settings, mean);
  current_.begin(with_choices(context_, std::move(numbers), mean, 3 * settings.sigma),
                 std::max(allowance, 1.0));
}

void Plan::begin_stage() {
  const std::size_t small = default_offspring(dim_);
  const std::size_t most = largest_population(dim_);
  const double short_run = std::min(share(1), context_.per_dim(kShortRun));
  switch (stage_) {
    case kGiven:
      current_.begin(std::make_unique<Sampling>(context_, first_batch_), 1);
      break;
    case kSample:
      current_.begin(std::make_unique<Sampling>(
                         context_, role_ == Role::given ? sample_size(dim_) : first_batch_),
                     kInfinity);
      break;
    case kStart:
      current_.begin(std::make_unique<Start>(context_, experience_.visited), 1);
      break;
    case kScout:
      begin_cma({small, kWideSigma}, context_.record,
                context_.width > 1 ? 0.5 * context_.left()
                                   : std::min(context_.per_dim(kScouting), 0.25 * context_.left()));
      break;
    case kFollow:
      current_.begin(std::move(scout_), short_run);
      break;
    case kWide: {
      const double allowance = share(context_.constrained ? 0.15 : 0.4);
      const double generations = 40 + context_.per_dim(3.2);
      begin_cma({size_between(allowance / generations, 2 * small, most), kWideSigma},
                random_point(context_), allowance);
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
void Plan::begin_polish() {
  const bool scout = stage_ == kScout;
  const bool thrifty = context_.constrained && context_.budget < context_.per_dim(1000);
  const bool wide = stage_ == kWide || stage_ == kPack;
  Polish::Settings settings;
  settings.own_scale = stage_ == kGiven;
  if ((scout || wide || experience_.sweeps_paid) && !thrifty) {
    settings.allowance =
        std::max((scout ? 0.25 : 0.1) * context_.left(), context_.per_dim(kLeastPolish));
  }
  settings.to_beat = scout || (wide && experience_.sweeps_paid) ? Score{} : old_record_;
  current_.begin(std::make_unique<Polish>(context_, settings, experience_), kInfinity);
}

void Plan::state(Serializer& serializer) {
  serializer.bounded(stage_, kFinish);
  serializer.fields(polishing_, episode_start_, old_record_, spent_, experience_);
  if (serializer.restoring()) {
    // Any search of the right kind will do, as its state is read next. It must not draw, though.
    const Stream random = context_.random;
    begin_cma({}, context_.best, 1);
    scout_ = current_.release();
    polishing_ ? begin_polish() : begin_stage();
    context_.random = random;
  }
  current_.state(serializer);
  if (polishing_ && stage_ == kScout) scout_->state(serializer);
}

}  // namespace wolfcore::search
