#include "algorithms/auto/route.hpp"

namespace wolfcore::search {
namespace {

// Finite differences still work with noise of this relative size.
constexpr double kMildNoise = 1e-5;
constexpr double kTinyBudget = 160;
constexpr std::size_t kMostModelledKeys = 6;

bool mostly_choices(const Situation& situation) {
  return situation.reals == 0 && 2 * situation.without_order >= situation.dim;
}

// Whether evaluations are so few that models are worth their cost.
bool models_pay(const Situation& situation) {
  // The local searches of the episodes make better use of residuals and derivatives.
  if (situation.has_derivatives && situation.reals > 0) return false;
  if (situation.models_ended || situation.repaired || situation.has_residuals) return false;
  if (situation.constraints > 0) return false;
  const bool tiny = situation.budget <= kTinyBudget;
  if (situation.batch_size > 1 || situation.noise > 0 || situation.dim > 12) {
    return tiny && situation.dim <= (situation.reals < situation.dim ? 24 : 12);
  }
  return tiny || situation.budget <= 120 * static_cast<double>(situation.dim);
}

}  // namespace

Route choose_route(const Situation& situation) {
  if (!situation.has_results) return Route::first_batch;
  const bool modelled = situation.keys == 0 ||
                        (situation.keys <= kMostModelledKeys && situation.budget <= kTinyBudget);
  if (modelled && models_pay(situation)) return Route::models;
  if (situation.keys > 0) return Route::orders;
  if (situation.repaired) return Route::episodes;
  if (mostly_choices(situation)) return Route::annealing;
  return situation.noise > kMildNoise ? Route::averaging : Route::episodes;
}

}  // namespace wolfcore::search
