#include "algorithms/auto/selector.hpp"

#include "algorithms/auto/side_by_side.hpp"
#include "algorithms/discrete/annealing.hpp"
#include "algorithms/noise/averaged_cma.hpp"
#include "algorithms/surrogate/model_search.hpp"

namespace wolfcore::search {
namespace {

// Finite differences still work with noise of this relative size.
constexpr double kMildNoise = 1e-5;

// No variable is real, and at least half have no order to follow.
bool mostly_choices(const Context& context) {
  const auto without_order = [&](std::size_t j) {
    return is_unordered(context, j) || context.cube.kinds[j] == VariableKind::bit;
  };
  return real_variables(context).empty() &&
         2 * variables_where(context, without_order).size() >= context.cube.dim;
}

std::unique_ptr<Search> make_plan(Context& context, std::size_t given, std::size_t pop_size) {
  if (context.batch_size > 1) return std::make_unique<SideBySide>(context, given);
  if (given > 0) return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::given, given);
  const std::size_t first_batch = std::min(sample_size(context.cube.dim), pop_size);
  return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::whole, first_batch);
}

}  // namespace

Selector::Selector(Context& context, std::size_t given, std::size_t pop_size)
    : Search(context),
      plan_(make_plan(context, given, pop_size)),
      from_start_(given > 0),
      mostly_choices_(mostly_choices(context)) {}

Selector::Route Selector::next_route() const {
  if (context_.spent() == 0) return Route::first_batch;
  if (route_ == Route::models && !models_ended_) {
    if (!context_.found.noisy || ModelSearch::suits(context_)) return route_;
  }
  if (route_ == Route::first_batch && ModelSearch::suits(context_)) {
    // The plan makes better use of constraints, of residuals and of a start among real variables.
    const Outputs& outputs = context_.incumbent().outputs;
    const bool plain =
        !context_.found.constrained && !outputs.constrained() && outputs.residuals.empty();
    const bool refines = from_start_ && discrete_variables(context_).empty();
    if (plain && !refines && !context_.found.repaired) return Route::models;
  }
  if (context_.found.repaired) return Route::plan;
  if (mostly_choices_) return Route::annealing;
  return context_.found.noise > kMildNoise ? Route::averaging : Route::plan;
}

void Selector::take(Route route) {
  route_ = route;
  other_.reset();
  if (route == Route::models) other_ = std::make_unique<ModelSearch>(context_);
  if (route == Route::annealing) {
    other_ = std::make_unique<Annealing>(context_, Annealing::Extent::endless);
  }
  if (route == Route::averaging) {
    const bool early = context_.spent() < context_.per_dim(100);
    other_ = std::make_unique<AveragedCma>(context_, early ? 0.3 : 0.05);
  }
}

SearchStatus Selector::propose(Batch& batch, const Request& request) {
  while (true) {
    if (const Route route = next_route(); route != route_) {
      if (route_ != Route::first_batch) {
        if (context_.ordering.better(context_.incumbent().score, context_.episode_best().score))
          context_.begin_episode_at(context_.incumbent());
      }
      take(route);
      if (route == Route::models) other_->accept(first_batch_);
    }
    const SearchStatus status = current().propose(batch, request);
    if (status == SearchStatus::running || route_ != Route::models) return status;
    models_ended_ = true;
  }
}

void Selector::accept(const Batch& batch) {
  if (route_ == Route::first_batch) first_batch_ = batch;
  current().accept(batch);
}

void Selector::state(Serializer& serializer) {
  serializer.bounded(route_, static_cast<std::size_t>(Route::plan));
  serializer.fields(models_ended_, first_batch_, *plan_);
  serializer.require(first_batch_.complete() && (route_ != Route::annealing || mostly_choices_));
  if (serializer.restoring()) take(route_);
  if (other_) serializer.fields(*other_);
}

}  // namespace wolfcore::search
