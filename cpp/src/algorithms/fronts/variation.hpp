// Simulated binary crossover and polynomial mutation, in Deb's forms that respect the bounds.
// A larger distribution index `eta` keeps the children nearer to their parents.
#pragma once

#include <cmath>

#include "algorithms/common/search.hpp"

namespace wolfcore::fronts {

struct Bounds {
  const double* low;
  const double* high;
  std::size_t dim;
};

// Turns two parents into two children. Each variable takes part with the probability 1/2.
void binary_crossover(double* first, double* second, const Bounds& bounds, double eta,
                      Stream& random);

double polynomial_mutation(double x, double low, double high, double eta, Stream& random);

// Calls visit(j) for each j below `dim` with the probability p, where `log_of_miss` is log(1 - p).
template <class Visit>
void for_some(std::size_t dim, double log_of_miss, Stream& random, Visit visit) {
  for (double j = 0;; ++j) {
    j += std::floor(math::log(1 - random.uniform()) / log_of_miss);
    if (!(j < static_cast<double>(dim))) return;
    visit(static_cast<std::size_t>(j));
  }
}

}  // namespace wolfcore::fronts
