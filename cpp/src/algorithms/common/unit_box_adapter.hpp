// Runs a search of the unit cube as an algorithm of the engine.
#pragma once

#include <functional>
#include <memory>

#include "algorithms/common/search.hpp"
#include "engine/algorithm.hpp"

namespace wolfcore::search {

struct Recipe {
  // Gets the user's starting points too. The search must never end.
  std::function<std::unique_ptr<Search>(Context&, const Rows& starts)> build;
  // The size of the first population, given the number of free variables.
  std::function<std::size_t(std::size_t dim)> pop_size;
  // The search may grow to `largest_population`.
  bool grows = false;
  // An iteration is pop_size evaluations, and not one batch of the search.
  bool counted_iterations = false;
  // The searches get each point's constraints and residuals.
  bool reads_outputs = false;
  // In a vast box the cube is stretched around the first starting point.
  bool keeps_scale_of_start = false;
  // The context has the run's observations, with the rows that were known or added from outside.
  bool keeps_observations = false;
  // The points that are evaluated at once.
  std::size_t batch_size = 1;
  // How many points it keeps for each member of its population, at most.
  double copies = 4;
};

// The default budget is 10,000 evaluations a dimension.
Blueprint unit_box_blueprint(const Recipe& recipe);

}  // namespace wolfcore::search
