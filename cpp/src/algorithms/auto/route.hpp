// Which of Auto's searches has the next batch. `choose_route` is the whole rule.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wolfcore::search {

enum class Route : std::uint8_t {
  first_batch,  // the user's own points or a small sample, which show what the problem is like
  models,       // surrogate/model_search.hpp
  annealing,    // discrete/annealing.hpp
  orders,       // discrete/order_search.hpp
  averaging,    // noise/averaged_cma.hpp
  episodes      // plan.hpp. It stays the last.
};

struct Situation {
  std::size_t dim = 1;
  std::size_t reals = 0;          // variables
  std::size_t without_order = 0;  // bits and unordered choices
  std::size_t keys = 0;           // items of permutations, which are not among the reals
  std::size_t constraints = 0;
  std::size_t batch_size = 1;
  // In evaluations, without those of the user's own starting points.
  double budget = 0;
  double spent = 0;
  bool has_results = true;
  // The best point is still a start of the user's, and some of its variables are tiny in their
  // ranges.
  bool tiny_start_leads = false;
  bool has_residuals = false;
  bool has_derivatives = false;  // from the user
  bool repaired = false;         // the problem moves points
  double noise = 0;              // relative to the values
  bool models_ended = false;     // they have nothing more to give, or another search has taken over
};

Route choose_route(const Situation& situation);

}  // namespace wolfcore::search
