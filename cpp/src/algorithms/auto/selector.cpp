#include "algorithms/auto/selector.hpp"

#include "algorithms/auto/side_by_side.hpp"
#include "algorithms/common/observations.hpp"
#include "algorithms/discrete/annealing.hpp"
#include "algorithms/discrete/order_search.hpp"
#include "algorithms/noise/averaged_cma.hpp"
#include "algorithms/surrogate/model_search.hpp"

namespace wolfcore::search {
namespace {

// Averaging starts with a wide step, unless the run has had this many evaluations a variable.
constexpr double kEarlyEvaluations = 100;
constexpr double kWideSigma = 0.3;
constexpr double kNarrowSigma = 0.05;
constexpr double kSigmaAfterModels = 0.1;
// Sizes of a variable, as shares of its range.
constexpr double kTiny = 1e-3;
constexpr double kRoundingOfZero = 1e-14;

Situation count_variables(const Context& context) {
  const auto without_order = [&](std::size_t j) {
    return is_unordered(context, j) || context.cube.kinds[j] == VariableKind::bit;
  };
  std::size_t keys = 0;
  for (const Span permutation : context.cube.permutations) keys += permutation.size();
  return {context.cube.dim, real_variables(context).size() - keys,
          variables_where(context, without_order).size(), keys};
}

bool is_tiny(const Context& context, const Vector& point) {
  const auto tiny = [&](std::size_t j) {
    const double size = std::fabs(point[j] - context.cube.zero[j]);
    return context.cube.grid[j] == 0 && size > kRoundingOfZero && size < kTiny;
  };
  return !variables_where(context, tiny).empty();
}

std::unique_ptr<Search> make_plan(Context& context, std::size_t given, std::size_t pop_size) {
  if (context.batch_size > 1) return std::make_unique<SideBySide>(context, given);
  if (given > 0)
    return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::given,
                                         std::min(given, pop_size));
  const std::size_t first_batch =
      context.cube.has_derivatives ? 1 : std::min(sample_size(context.cube.dim), pop_size);
  return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::whole, first_batch);
}

}  // namespace

Selector::Selector(Context& context, std::size_t given, std::size_t pop_size)
    : Search(context),
      plan_(make_plan(context, given, pop_size)),
      given_(static_cast<double>(given)),
      warm_(given > 0 || context.has_incumbent()),
      variables_(count_variables(context)) {}

Situation Selector::situation() const {
  const Outputs& outputs = context_.incumbent().outputs;
  Situation now = variables_;
  now.constraints = outputs.inequalities.size() + outputs.equalities.size();
  now.batch_size = context_.batch_size;
  now.budget = context_.budget() - given_;
  now.spent = context_.spent() - given_;
  now.has_results = context_.noted() > 0 || (given_ == 0 && context_.observations().size() > 0) ||
                    route_ != Route::first_batch;
  now.tiny_start_leads = tiny_start_ == context_.incumbent().x;
  now.has_residuals = context_.found.has_residuals;
  now.has_derivatives = context_.uses_derivatives();
  now.repaired = context_.found.repaired;
  now.noise = context_.found.noise;
  now.models_ended = models_ended_ || (route_ != Route::first_batch && route_ != Route::models);
  return now;
}

void Selector::take(Route route, const Vector& estimate) {
  route_ = route;
  other_.reset();
  if (route == Route::models) other_ = std::make_unique<ModelSearch>(context_);
  if (route == Route::annealing) {
    other_ = std::make_unique<Annealing>(context_, Annealing::Extent::endless);
  }
  if (route == Route::orders) other_ = std::make_unique<OrderSearch>(context_, warm_);
  if (route == Route::averaging) {
    const bool early = estimate.empty() && context_.spent() < context_.per_dim(kEarlyEvaluations);
    other_ = std::make_unique<AveragedCma>(context_,
                                           estimate.empty() ? context_.incumbent().x : estimate,
                                           early              ? kWideSigma
                                           : estimate.empty() ? kNarrowSigma
                                                              : kSigmaAfterModels);
  }
}

void Selector::follow_route() {
  const Route route = choose_route(situation());
  if (route == route_) return;
  // The episodes refine the user's own best point first, even if a random one is better.
  const bool goes_on =
      route_ == Route::first_batch && route == Route::episodes && context_.noted() > 0;
  if (!goes_on &&
      context_.ordering.better(context_.incumbent().score, context_.episode_best().score)) {
    context_.begin_episode_at(context_.incumbent());
  }
  const Vector estimate =
      route_ == Route::models && route == Route::averaging ? recommendation() : Vector{};
  take(route, estimate);
  if (route != Route::models) context_.discard_observations();
}

// The first batch may stay open for long, and meanwhile the models use what has come.
void Selector::propose_aside(Batch& aside, const Rows& pending) {
  if (route_ != Route::first_batch) return current().propose_aside(aside, pending);
  Situation expected = situation();
  expected.has_results = true;
  if (choose_route(expected) == Route::models) ModelSearch(context_).propose_aside(aside, pending);
}

SearchStatus Selector::propose(Batch& batch, const Request& request) {
  while (true) {
    follow_route();
    const SearchStatus status = current().propose(batch, request);
    if (status == SearchStatus::running || route_ != Route::models) return status;
    models_ended_ = true;
  }
}

void Selector::accept(const Batch& batch) {
  current().accept(batch);
  const Vector& start = context_.episode_best().x;
  if (route_ == Route::first_batch && given_ > 0 && is_tiny(context_, start)) tiny_start_ = start;
}

void Selector::state(Serializer& serializer) {
  serializer.bounded(route_, static_cast<std::size_t>(Route::episodes));
  serializer.fields(models_ended_, warm_, *plan_);
  serializer.lists(tiny_start_);
  serializer.require((route_ != Route::annealing || variables_.reals + variables_.keys < dim_) &&
                     (route_ != Route::orders || variables_.keys > 0));
  if (serializer.restoring()) take(route_, {});
  if (other_) serializer.fields(*other_);
}

}  // namespace wolfcore::search
