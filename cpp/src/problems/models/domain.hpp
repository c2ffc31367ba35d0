// A model's variables, and the points at which it holds.
#pragma once

#include <array>

#include "problems/catalogue.hpp"
#include "support/text.hpp"

namespace wolfcore::models {

// Searched from 0 to `high`. The model holds from 0 to `limit`.
struct Quantity {
  const char* name;
  double high;
  double limit;

  [[nodiscard]] bool allows(double value) const { return value >= 0 && value <= limit; }
};

template <std::size_t Dim>
struct Domain {
  std::array<Quantity, Dim> quantities;

  [[nodiscard]] bool holds(const std::array<double, Dim>& x) const {
    for (std::size_t j = 0; j < Dim; ++j) {
      if (!quantities[j].allows(x[j])) return false;
    }
    return true;
  }

  void require(const std::array<double, Dim>& x) const {
    for (std::size_t j = 0; j < Dim; ++j) {
      if (quantities[j].allows(x[j])) continue;
      refuse("x[", j, "] (", quantities[j].name, ") must be from 0 to ", quantities[j].limit,
             ", got ", x[j]);
    }
  }

  // The variables and their names.
  [[nodiscard]] ProblemData problem(const Request& request) const {
    ProblemData data;
    data.variables.reserve(request.fixed_dim(Dim));
    for (const Quantity& quantity : quantities) {
      data.variables.push_back({0, quantity.high});
      data.variable_names.emplace_back(quantity.name);
    }
    return data;
  }
};

}  // namespace wolfcore::models
