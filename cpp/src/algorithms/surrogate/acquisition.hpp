// What a point is worth, given the models' predictions there. Logarithms cannot underflow, so they
// still guide a maximiser where the chances are tiny (Ament and others 2023).
#pragma once

#include "algorithms/surrogate/gaussian_process.hpp"

namespace wolfcore::search {

// Of E max(incumbent - Y, 0), for the normal Y (Jones, Schonlau and Welch 1998).
double log_expected_improvement(const Prediction& value, double incumbent);

// Of P(Y <= 0).
double log_probability_below_zero(const Prediction& value);

}  // namespace wolfcore::search
