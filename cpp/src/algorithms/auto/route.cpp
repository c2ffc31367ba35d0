#include "algorithms/auto/route.hpp"

#include "algorithms/common/context.hpp"

namespace wolfcore::search {
namespace {

// A step of the models takes milliseconds, so they are for budgets up to this many evaluations a
// variable, and for problems up to these sizes.
constexpr double kMostPerVariable = 200;
constexpr std::size_t kMostVariables = 100;
constexpr std::size_t kMostChoices = 24;
constexpr std::size_t kMostCurvatures = 200'000;  // constraints times variables squared
constexpr std::size_t kLargestBatch = 64;
// The budgets that they may use whole. The Gaussian process costs more than the trust region, which
// needs real variables and values without noise.
constexpr double kWholeBudget = 1000;
constexpr double kWholeWithoutDescent = 400;
constexpr double kWholeOnChoices = 160;
// An opening with fewer evaluations a variable would teach them too little.
constexpr double kShortestOpening = 5;

constexpr double kTrialsAgainstStart = 5;
constexpr std::size_t kMostModelledKeys = 6;

bool mostly_choices(const Situation& situation) {
  return situation.reals == 0 && 2 * situation.without_order >= situation.dim;
}

// Whether evaluations are so few that models are worth their cost.
bool models_pay(const Situation& situation) {
  // The local searches of the episodes make better use of residuals and derivatives.
  if (situation.has_derivatives && situation.reals > 0) return false;
  if (situation.models_ended || situation.repaired || situation.has_residuals) return false;
  // They also take steps that suit the size of each variable.
  if (situation.tiny_start_leads && situation.spent >= kTrialsAgainstStart) return false;
  const auto dim = static_cast<double>(situation.dim);
  if (situation.dim > (mostly_choices(situation) ? kMostChoices : kMostVariables) ||
      situation.constraints * situation.dim * situation.dim > kMostCurvatures ||
      situation.batch_size > kLargestBatch || situation.budget > kMostPerVariable * dim) {
    return false;
  }
  const bool descends = situation.reals > 0 && situation.noise <= kMildNoise;
  const double whole = mostly_choices(situation) ? kWholeOnChoices
                       : descends                ? kWholeBudget
                                                 : kWholeWithoutDescent;
  if (situation.budget <= whole) return true;
  // Beyond that their share falls smoothly, as the other searches need their help less and less.
  const double opening = whole * (whole / situation.budget) * (whole / situation.budget);
  return situation.spent < opening && opening >= kShortestOpening * dim;
}

}  // namespace

Route choose_route(const Situation& situation) {
  if (!situation.has_results) return Route::first_batch;
  const bool modelled = situation.keys == 0 || (situation.keys <= kMostModelledKeys &&
                                                situation.budget <= kWholeOnChoices);
  if (modelled && models_pay(situation)) return Route::models;
  if (situation.keys > 0) return Route::orders;
  if (situation.repaired) return Route::episodes;
  if (mostly_choices(situation)) return Route::annealing;
  return situation.noise > kMildNoise ? Route::averaging : Route::episodes;
}

}  // namespace wolfcore::search
