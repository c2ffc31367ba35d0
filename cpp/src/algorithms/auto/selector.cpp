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
    return is_unordered(context, j) || context.kinds[j] == VariableKind::bit;
  };
  return real_variables(context).empty() &&
         2 * variables_where(context, without_order).size() >= context.dim;
}

std::unique_ptr<Search> make_plan(Context& context, std::size_t given, std::size_t pop_size) {
  if (context.width > 1) return std::make_unique<SideBySide>(context, given);
  if (given > 0) return std::make_unique<Plan>(context, Plan::Role::given, given);
  const std::size_t first_batch = std::min(sample_size(context.dim), pop_size);
  return std::make_unique<Plan>(context, Plan::Role::whole, first_batch);
}

}  // namespace

Selector::Selector(Context& context, std::size_t given, std::size_t pop_size)
    : Search(context),
      plan_(make_plan(context, given, pop_size)),
      from_start_(given > 0),
      mostly_choices_(mostly_choices(context)) {}

Selector::Route Selector::next_route() const {
  if (context_.spent == 0) return Route::first_batch;
  if (route_ == Route::models && !models_ended_) {
    if (!context_.noisy || ModelSearch::suits(context_)) return route_;
  }
  if (route_ == Route::first_batch && ModelSearch::suits(context_)) {
    // The plan makes better use of constraints, of residuals and of a start among real variables.
    const Outputs& outputs = context_.record_outputs;
    const bool plain = !context_.constrained && !outputs.constrained() && outputs.residuals.empty();
    const bool refines = from_start_ && discrete_variables(context_).empty();
    if (plain && !refines && !context_.repaired) return Route::models;
  }
  if (context_.repaired) return Route::plan;
  if (mostly_choices_) return Route::annealing;
  return context_.noise > kMildNoise ? Route::averaging : Route::plan;
}

void Selector::take(Route route) {
  route_ = route;
  other_.reset();
  if (route == Route::models) other_ = std::make_unique<ModelSearch>(context_);
  if (route == Route::annealing) {
    other_ = std::make_unique<Annealing>(context_, Annealing::Extent::endless);
  }
  if (route == Route::averaging) {
    const bool early = context_.spent < context_.per_dim(100);
    other_ = std::make_unique<AveragedCma>(context_, early ? 0.3 : 0.05);
  }
}

void Selector::propose(Rows& batch, double progress) {
  while (true) {
    if (const Route route = next_route(); route != route_) {
      if (route_ != Route::first_batch) {
        context_.offer(context_.record.data(), context_.record_score, context_.record_outputs);
      }
      take(route);
      if (route == Route::models) other_->accept(first_points_, first_scores_);
    }
    current().propose(batch, progress);
    if (batch.size() > 0 || route_ != Route::models) return;
    models_ended_ = true;
  }
}

void Selector::accept(const Rows& batch, const Scores& scores) {
  if (route_ == Route::first_batch) {
    first_points_ = batch;
    first_scores_ = scores;
  }
  current().accept(batch, scores);
}

void Selector::state(Serializer& serializer) {
  serializer.bounded(route_, static_cast<std::size_t>(Route::plan));
  serializer.fields(models_ended_, first_points_, *plan_);
  serializer.lists(first_scores_);
  serializer.require(first_scores_.size() == first_points_.size() &&
                     (route_ != Route::annealing || mostly_choices_));
  if (serializer.restoring()) {
    const Stream random = context_.random;
    take(route_);
    context_.random = random;
  }
  if (other_) serializer.fields(*other_);
}

}  // namespace wolfcore::search
