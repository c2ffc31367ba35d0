#include "algorithms/auto/plan.hpp"

#include <cmath>

#include "algorithms/auto/fsgwo_search.hpp"
#include "algorithms/discrete/with_choices.hpp"
#include "algorithms/local/start.hpp"

namespace wolfcore::search {
namespace {

// In evaluations a dimension.
constexpr double kShortCmaEvaluations = 50;
constexpr double kLastDescent = 15;
constexpr double kLeastForStarts = 200;
constexpr double kMostForStarts = 1000;
constexpr double kLeastAfterHops = 150;
constexpr double kShortRun = 300;
constexpr double kLeastPolish = 400;
constexpr double kLeastForWide = 500;
constexpr double kLongestOpening = 4000;

constexpr double kWideSigma = 0.3;

std::size_t size_between(double wanted, std::size_t least, std::size_t most) {
  if (!(wanted > static_cast<double>(least))) return least;
  return std::max(least, static_cast<std::size_t>(std::min(wanted, static_cast<double>(most))));
}

// Uniform points, for as long as most of all points have tied with the incumbent.
class Sampling final : public Search {
 public:
  Sampling(Context& context, std::size_t size) : Search(context), size_(size) {}
  SearchStatus propose(Batch& batch, const Request& /*request*/) override {
    // A single point ties with itself.
    const bool has_slope = !given_gradient(context_.incumbent().outputs, dim_).empty();
    if (begun_ && (has_slope || !context_.mostly_tied())) return SearchStatus::ended;
    begun_ = true;
    append_uniform(batch, size_, context_.random);
    return batch.proposed_by("uniform");
  }
  void accept(const Batch& /*batch*/) override {}
  void state(Serializer& serializer) override { serializer.fields(begun_); }

 private:
  std::size_t size_;
  bool begun_ = false;
};

}  // namespace

EpisodePlan::EpisodePlan(Context& context, Role role, std::size_t first_batch)
    : Search(context),
      first_batch_(first_batch),
      role_(role),
      stage_(role == Role::given || role == Role::refiner ? kGiven : kSample),
      current_(context),
      experience_(dim_) {
  begin_stage(context_.incumbent().x);
}

SearchStatus EpisodePlan::propose(Batch& batch, const Request& request) {
  while (current_.propose(batch, request, deserves_overtime()) != SearchStatus::running) advance();
  return SearchStatus::running;
}

void EpisodePlan::accept(const Batch& batch) { current_.accept(batch); }

// What the global searches leave for a last descent.
double EpisodePlan::reserve() const {
  const bool feasible = Ordering{}.infeasibility(context_.incumbent().score) == 0;
  if (context_.found.constrained && !context_.found.repaired && feasible && !smooth()) return 0;
  return std::min(context_.per_dim(kLastDescent), 0.1 * context_.budget());
}

// Episodes lengthen with the run, so that a vast budget does not put off good answers.
double EpisodePlan::share(double fraction) const {
  const double longest = std::max(context_.per_dim(kLongestOpening), context_.spent());
  return std::max(1.0, std::min(fraction * (context_.left() - reserve()), longest));
}

// CMA-ES ends by itself once it is hopeless. Cut short, it would lose the shape that it has learnt.
bool EpisodePlan::deserves_overtime() const {
  const bool cma = stage_ == kWideCma || stage_ == kContinuedCma || stage_ == kLocalCma;
  return cma && !polishing_ && context_.left() > reserve();
}

// The short CMA-ES goes on from the first sample, unless a model does better or the sample was
// flat.
bool EpisodePlan::deserves_polish() const {
  if (stage_ != kSample) return true;
  if (role_ == Role::global || role_ == Role::starts) return false;
  return smooth() || context_.spent() - episode_start_ > static_cast<double>(sample_size(dim_));
}

void EpisodePlan::advance() {
  polishing_ = !polishing_ && deserves_polish();
  if (polishing_) {
    if (stage_ == kShortCma) short_cma_ = current_.release();
    experience_.visit(context_.episode_best().x);
    return begin_polish();
  }
  close_episode();
  stage_ = next_stage();
  begin_stage(stage_ == kWideCma ? random_point(context_) : context_.incumbent().x);
}

void EpisodePlan::close_episode() {
  spent_[stage_] += context_.spent() - episode_start_;
  episode_start_ = context_.spent();
  earlier_incumbent_ = context_.incumbent().score;
  context_.begin_episode();
}

EpisodePlan::Stage EpisodePlan::next_stage() const {
  if (role_ == Role::refiner || role_ == Role::starts) return kStart;
  const double left = context_.left();
  // A repair spoils the steps from which CMA-ES learns; crossover does not mind it.
  if (context_.found.repaired)
    return left > spent_[kFsgwo] / 10 ? less_used(kFsgwo, kStart) : kStart;
  if (stage_ == kGiven && context_.uses_derivatives()) return kStart;
  if (stage_ == kGiven)
    return left < context_.per_dim(20) && context_.ties() < 2 ? kLocalCma : kSample;
  if (spent_[kShortCma] == 0) return starts_come_first() ? kStart : kShortCma;
  const bool ample = left >= context_.per_dim(kLeastForWide);
  if (stage_ == kShortCma) return ample && !context_.found.constrained ? kWideCma : kContinuedCma;
  if (ample && spent_[kWideCma] == 0) return kWideCma;
  if (left <= reserve() / 2) return kLocalCma;
  // No local search can follow a rough constraint.
  if (context_.found.constrained && !smooth()) return stage_ == kLocalCma ? kWideCma : kLocalCma;
  return ample ? less_used(kStart, kWideCma) : kStart;
}

EpisodePlan::Stage EpisodePlan::less_used(Stage a, Stage b) const {
  return spent_[b] < spent_[a] ? b : a;
}

bool EpisodePlan::smooth() const {
  const Outputs& outputs = context_.incumbent().outputs;
  if (!outputs.constrained() && context_.uses_derivatives()) return true;
  if (experience_.trust <= 0) return false;
  // A row that was known before the run has no residuals.
  return Sqp::can_model(context_, outputs) ||
         (context_.found.has_residuals && count_terms(outputs) == 0);
}

// Where constraints or residuals can be modelled, a local search is over in a few dozen gradients.
bool EpisodePlan::starts_come_first() const {
  // Idle hops yield sooner, if that leaves enough for the searches that see through ripples.
  const bool hops = context_.uses_derivatives() && count_terms(context_.incumbent().outputs) == 0;
  const bool yields = hops && context_.budget() >= context_.per_dim(kLeastAfterHops) &&
                      !experience_.hopping.gained_within(context_.per_dim(1));
  const double opening =
      std::clamp(0.25 * context_.budget(), yields ? 0 : context_.per_dim(kLeastForStarts),
                 context_.per_dim(kMostForStarts));
  const bool doubted = experience_.trust < Polish::Experience::kFirstTrust;
  return smooth() && !doubted && context_.spent() < opening;
}

void EpisodePlan::begin_cma(Cma::Settings settings, const Vector& mean, double allowance) {
  const std::size_t slots = std::max<std::size_t>(context_.batch_size, 1);
  settings.shrinks = slots == 1;
  settings.offspring = (settings.offspring + slots - 1) / slots * slots;
  settings.penalises = true;
  settings.hopeless = 0.01;
  auto numbers = std::make_unique<Cma>(context_, settings, mean);
  current_.begin(with_choices(context_, std::move(numbers), mean, 3 * settings.sigma),
                 std::max(allowance, 1.0));
}

void EpisodePlan::begin_stage(const Vector& start) {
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
      current_.begin(std::make_unique<Start>(context_, experience_.visited, experience_.hopping),
                     kInfinity);
      break;
    case kShortCma:
      begin_cma({small, kWideSigma}, start,
                context_.batch_size > 1
                    ? 0.5 * context_.left()
                    : std::min(context_.per_dim(kShortCmaEvaluations), 0.25 * context_.left()));
      break;
    case kContinuedCma:
      current_.begin(std::move(short_cma_), short_run);
      break;
    case kWideCma: {
      const double allowance = share(context_.found.constrained ? 0.15 : 0.4);
      const double generations = 40 + context_.per_dim(3.2);
      begin_cma({size_between(allowance / generations, 2 * small, most), kWideSigma}, start,
                allowance);
      break;
    }
    case kFsgwo:
      current_.begin(std::make_unique<FsgwoSearch>(context_), share(1));
      break;
    case kLocalCma:
      begin_cma({small, 0.02}, start, short_run);
      break;
  }
}

// Sweeps follow the short CMA-ES and the long searches, and the others too once a sweep has paid.
void EpisodePlan::begin_polish() {
  const bool first_cma = stage_ == kShortCma;
  const bool thrifty = context_.found.constrained && context_.budget() < context_.per_dim(1000);
  const bool wide = stage_ == kWideCma || stage_ == kFsgwo;
  Polish::Settings settings;
  settings.own_scale = stage_ == kGiven;
  const bool promising = experience_.sweeps_paid || experience_.hopping.separable();
  if ((first_cma || wide || promising) && !thrifty) {
    settings.allowance =
        std::max((first_cma ? 0.25 : 0.1) * context_.left(), context_.per_dim(kLeastPolish));
  }
  settings.to_beat = first_cma || (wide && experience_.sweeps_paid) ? Score{} : earlier_incumbent_;
  current_.begin(std::make_unique<Polish>(context_, settings, experience_), kInfinity);
}

void EpisodePlan::state(Serializer& serializer) {
  serializer.bounded(stage_, kLocalCma);
  serializer.fields(polishing_, episode_start_, earlier_incumbent_, spent_, experience_);
  if (serializer.restoring()) {
    // Any search of the right kind will do, as its state is read next.
    begin_cma({}, context_.episode_best().x, 1);
    short_cma_ = current_.release();
    polishing_ ? begin_polish() : begin_stage(context_.incumbent().x);
  }
  current_.state(serializer);
  if (polishing_ && stage_ == kShortCma) short_cma_->state(serializer);
}

}  // namespace wolfcore::search
