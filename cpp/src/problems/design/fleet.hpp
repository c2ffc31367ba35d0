// A load dispatch case. The Python package has checked it; power is in MW.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace wolfcore {

// From this output on, a piecewise linear cost has another slope.
struct Kink {
  double output;
  double change;
};

struct Unit {
  double p_min;
  double p_max;
  // What the ramp limits leave of that range. For the repair, neither lies inside a zone.
  double low;
  double high;
  double quadratic;
  double linear;
  double constant;
  double valve_amplitude;
  double valve_frequency;
  std::vector<double> higher = {};  // the cost's coefficients of P^3, P^4 and so on
  std::vector<Kink> kinks = {};
};

// An open interval that one unit must avoid. A unit's zones do not overlap.
struct Zone {
  std::size_t unit;
  double low;
  double high;
};

// P' B P + B0' P + B00. Each MW that a unit adds must lose less than one MW.
struct Losses {
  std::vector<double> matrix;  // symmetric, row by row; empty without losses
  std::vector<double> linear;
  double constant = 0;
};

// The weights of the CEC 2011 score.
struct Penalties {
  double balance;
  double capacity;
  double excess_factor;  // how many times output above p_max counts
  double ramp;
  double zones;
};

struct Fleet {
  std::vector<Unit> units;
  std::vector<Zone> zones;
  Losses losses;
  double demand = 0;
  std::optional<Penalties> penalties;  // without them, points are repaired
};

}  // namespace wolfcore
