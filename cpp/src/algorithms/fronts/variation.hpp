// Simulated binary crossover and polynomial mutation, in Deb's forms that respect the bounds.
// A larger distribution index `eta` keeps the children nearer to their parents.
// Both collect variables to work on them in lanes, so the children are ready only after `finish`.
#pragma once

#include <cmath>

#include "algorithms/common/search.hpp"
#include "algorithms/fronts/genes.hpp"

namespace wolfcore::fronts {

struct Bounds {
  const double* low;
  const double* high;
  std::size_t dim;
};

class Crossover {
 public:
  explicit Crossover(double eta) : eta_(eta) {}

  // Turns two parents into two children. Each variable takes part with the probability 1/2.
  void add(double* first, double* second, const Bounds& bounds, Stream& random);
  void finish();

 private:
  double eta_;
  Genes genes_;
  std::array<std::array<double*, 2>, Genes::kCapacity> children_{};  // the lower and the upper
};

class Mutation {
 public:
  void add(double& x, double low, double high, double eta, Stream& random);
  void finish();

 private:
  Genes genes_;
  std::array<double*, Genes::kCapacity> places_{};
};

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
