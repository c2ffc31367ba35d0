// What the functions of CEC2014, CEC2017 and CEC2022 are made of, as in the organisers' code.
#pragma once

#include "problems/cec/landscape.hpp"

namespace wolfcore::cec {

struct Competition {
  int year;
  int functions;
  std::size_t usual_dim;
};

inline constexpr Competition kCompetitions[] = {{2014, 30, 30}, {2017, 30, 30}, {2022, 12, 10}};

// A basic function and the tenths of the variables that it takes.
struct Share {
  Basic basic;
  std::size_t tenths;
};

// One component. Several shares make it a hybrid.
struct Ingredient {
  std::vector<Share> shares;
  double lambda = 1;
  double sigma = 1;
  bool rotated = true;
  double bias = 0;
};

// Several ingredients make a composition.
using Recipe = std::vector<Ingredient>;

Recipe recipe_of(int year, int number);

// The function's least value.
double bias_of(int year, int number);

// The dimensions for which the organisers define the function.
std::vector<std::size_t> dimensions_of(int year, int number);

// What brings [-100, 100] to the function's usual range.
double scale_of(Basic basic);

}  // namespace wolfcore::cec
