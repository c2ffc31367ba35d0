#include "algorithms/auto/selector.hpp"

#include "algorithms/auto/side_by_side.hpp"
#include "algorithms/discrete/annealing.hpp"
#include "algorithms/discrete/order_search.hpp"
#include "algorithms/noise/averaged_cma.hpp"
#include "algorithms/surrogate/model_search.hpp"

namespace wolfcore::search {
namespace {

Situation count_variables(const Context& context) {
  const auto without_order = [&](std::size_t j) {
    return is_unordered(context, j) || context.cube.kinds[j] == VariableKind::bit;
  };
  std::size_t keys = 0;
  for (const Span permutation : context.cube.permutations) keys += permutation.size();
  return {context.cube.dim, real_variables(context).size() - keys,
          variables_where(context, without_order).size(), keys};
}

std::unique_ptr<Search> make_plan(Context& context, std::size_t given, std::size_t pop_size) {
  if (context.batch_size > 1) return std::make_unique<SideBySide>(context, given);
  if (given > 0) return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::given, given);
  const std::size_t first_batch =
      context.cube.has_derivatives ? 1 : std::min(sample_size(context.cube.dim), pop_size);
  return std::make_unique<EpisodePlan>(context, EpisodePlan::Role::whole, first_batch);
}

}  // namespace

Selector::Selector(Context& context, std::size_t given, std::size_t pop_size)
    : Search(context),
      plan_(make_plan(context, given, pop_size)),
      given_(static_cast<double>(given)),
      variables_(count_variables(context)) {}

Situation Selector::situation() const {
  const Outputs& outputs = context_.incumbent().outputs;
  Situation now = variables_;
  now.constraints = outputs.inequalities.size() + outputs.equalities.size();
  now.batch_size = context_.batch_size;
  now.budget = context_.budget() - given_;
  now.spent = context_.spent() - given_;
  now.has_results = context_.spent() > 0;
  now.has_residuals = context_.found.has_residuals;
  now.has_derivatives = context_.uses_derivatives();
  now.repaired = context_.found.repaired;
  now.noise = context_.found.noise;
  now.models_ended = models_ended_ || (route_ != Route::first_batch && route_ != Route::models) ||
                     (given_ > 0 && variables_.reals == dim_);
  return now;
}

void Selector::take(Route route) {
  route_ = route;
  other_.reset();
  if (route == Route::models) other_ = std::make_unique<ModelSearch>(context_);
  if (route == Route::annealing) {
    other_ = std::make_unique<Annealing>(context_, Annealing::Extent::endless);
  }
  if (route == Route::orders) other_ = std::make_unique<OrderSearch>(context_, given_ > 0);
  if (route == Route::averaging) {
    const bool early = context_.spent() < context_.per_dim(100);
    other_ = std::make_unique<AveragedCma>(context_, early ? 0.3 : 0.05);
  }
}

SearchStatus Selector::propose(Batch& batch, const Request& request) {
  while (true) {
    if (const Route route = choose_route(situation()); route != route_) {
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
  serializer.bounded(route_, static_cast<std::size_t>(Route::episodes));
  serializer.fields(models_ended_, first_batch_, *plan_);
  serializer.require(first_batch_.complete() &&
                     (route_ != Route::annealing || variables_.reals + variables_.keys < dim_) &&
                     (route_ != Route::orders || variables_.keys > 0));
  if (serializer.restoring()) take(route_);
  if (other_) serializer.fields(*other_);
}

}  // namespace wolfcore::search
