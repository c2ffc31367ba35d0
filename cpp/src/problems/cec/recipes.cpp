#include "problems/cec/recipes.hpp"

namespace wolfcore::cec {
namespace {

using B = Basic;

// A recipe's entry in a table. Unused places at the end of a row stay zero.
struct Entry {
  Basic basic;
  double lambda = 0;
  double sigma = 0;
  bool unrotated = false;
};

constexpr bool kUnrotated = true;

// clang-format off
constexpr Basic kSimple2014[] = {
    B::elliptic, B::cigar, B::discus, B::rosenbrock, B::ackley, B::weierstrass, B::griewank,
    B::rastrigin, B::rastrigin, B::schwefel, B::schwefel, B::katsuura, B::happycat, B::hgbat,
    B::griewank_rosenbrock, B::schaffer6};

constexpr Basic kSimple2017[] = {
    B::cigar, B::powers, B::zakharov, B::rosenbrock, B::rastrigin, B::schaffer7, B::lunacek,
    B::rastrigin, B::levy, B::schwefel};

// F17 to F22.
constexpr Share kHybrids2014[][6] = {
    {{B::schwefel, 3}, {B::rastrigin, 3}, {B::elliptic, 4}},
    {{B::cigar, 3}, {B::hgbat, 3}, {B::rastrigin, 4}},
    {{B::griewank, 2}, {B::weierstrass, 2}, {B::rosenbrock, 3}, {B::schaffer6, 3}},
    {{B::hgbat, 2}, {B::discus, 2}, {B::griewank_rosenbrock, 3}, {B::rastrigin, 3}},
    {{B::schaffer6, 1}, {B::hgbat, 2}, {B::rosenbrock, 2}, {B::schwefel, 2}, {B::elliptic, 3}},
    {{B::katsuura, 1}, {B::happycat, 2}, {B::griewank_rosenbrock, 2}, {B::schwefel, 2},
     {B::ackley, 3}}};

// F11 to F20.
constexpr Share kHybrids2017[][6] = {
    {{B::zakharov, 2}, {B::rosenbrock, 4}, {B::rastrigin, 4}},
    {{B::elliptic, 3}, {B::schwefel, 3}, {B::cigar, 4}},
    {{B::cigar, 3}, {B::rosenbrock, 3}, {B::lunacek, 4}},
    {{B::elliptic, 2}, {B::ackley, 2}, {B::schaffer7, 2}, {B::rastrigin, 4}},
    {{B::cigar, 2}, {B::hgbat, 2}, {B::rastrigin, 3}, {B::rosenbrock, 3}},
    {{B::schaffer6, 2}, {B::hgbat, 2}, {B::rosenbrock, 3}, {B::schwefel, 3}},
    {{B::katsuura, 1}, {B::ackley, 2}, {B::griewank_rosenbrock, 2}, {B::schwefel, 2},
     {B::rastrigin, 3}},
    {{B::elliptic, 2}, {B::ackley, 2}, {B::rastrigin, 2}, {B::hgbat, 2}, {B::discus, 2}},
    {{B::cigar, 2}, {B::rastrigin, 2}, {B::griewank_rosenbrock, 2}, {B::weierstrass, 2},
     {B::schaffer6, 2}},
    {{B::hgbat, 1}, {B::katsuura, 1}, {B::ackley, 2}, {B::rastrigin, 2}, {B::schwefel, 2},
     {B::schaffer7, 2}}};

// F23 to F28.
constexpr Entry kCompositions2014[][6] = {
    {{B::rosenbrock, 1, 10}, {B::elliptic, 1e-6, 20}, {B::cigar, 1e-26, 30}, {B::discus, 1e-6, 40},
     {B::elliptic, 1e-6, 50, kUnrotated}},
    {{B::schwefel, 1, 20, kUnrotated}, {B::rastrigin, 1, 20}, {B::hgbat, 1, 20}},
    {{B::schwefel, 0.25, 10}, {B::rastrigin, 1, 30}, {B::elliptic, 1e-7, 50}},
    {{B::schwefel, 0.25, 10}, {B::happycat, 1, 10}, {B::elliptic, 1e-7, 10},
     {B::weierstrass, 2.5, 10}, {B::griewank, 10, 10}},
    {{B::hgbat, 10, 10}, {B::rastrigin, 10, 10}, {B::schwefel, 2.5, 10}, {B::weierstrass, 25, 20},
     {B::elliptic, 1e-6, 20}},
    {{B::griewank_rosenbrock, 2.5, 10}, {B::happycat, 10, 20}, {B::schwefel, 2.5, 30},
     {B::schaffer6, 5e-4, 40}, {B::elliptic, 1e-6, 50}}};

// F21 to F28.
constexpr Entry kCompositions2017[][6] = {
    {{B::rosenbrock, 1, 10}, {B::elliptic, 1e-6, 20}, {B::rastrigin, 1, 30}},
    {{B::rastrigin, 1, 10}, {B::griewank, 10, 20}, {B::schwefel, 1, 30}},
    {{B::rosenbrock, 1, 10}, {B::ackley, 10, 20}, {B::schwefel, 1, 30}, {B::rastrigin, 1, 40}},
    {{B::ackley, 10, 10}, {B::elliptic, 1e-6, 20}, {B::griewank, 10, 30}, {B::rastrigin, 1, 40}},
    {{B::rastrigin, 10, 10}, {B::happycat, 1, 20}, {B::ackley, 10, 30}, {B::discus, 1e-6, 40},
     {B::rosenbrock, 1, 50}},
    {{B::schaffer6, 5e-4, 10}, {B::schwefel, 1, 20}, {B::griewank, 10, 20}, {B::rosenbrock, 1, 30},
     {B::rastrigin, 10, 40}},
    {{B::hgbat, 10, 10}, {B::rastrigin, 10, 20}, {B::schwefel, 2.5, 30}, {B::cigar, 1e-26, 40},
     {B::elliptic, 1e-6, 50}, {B::schaffer6, 5e-4, 60}},
    {{B::ackley, 10, 10}, {B::griewank, 10, 20}, {B::discus, 1e-6, 30}, {B::rosenbrock, 1, 40},
     {B::happycat, 1, 50}, {B::schaffer6, 5e-4, 60}}};

constexpr Basic kSimple2022[] = {
    B::zakharov, B::rosenbrock, B::schaffer7, B::rastrigin, B::centred_levy};

// F6 to F8.
constexpr Share kHybrids2022[][6] = {
    {{B::cigar, 4}, {B::hgbat, 4}, {B::rastrigin, 2}},
    {{B::hgbat, 1}, {B::katsuura, 2}, {B::ackley, 2}, {B::rastrigin, 2}, {B::schwefel, 1},
     {B::schaffer7, 2}},
    {{B::katsuura, 3}, {B::happycat, 2}, {B::griewank_rosenbrock, 2}, {B::schwefel, 1},
     {B::ackley, 2}}};

// F9 to F12, and the biases of their components.
constexpr Entry kCompositions2022[][6] = {
    {{B::rosenbrock, 1, 10}, {B::elliptic, 1e-6, 20}, {B::cigar, 1e-26, 30}, {B::discus, 1e-6, 40},
     {B::elliptic, 1e-6, 50, kUnrotated}},
    {{B::schwefel, 1, 20, kUnrotated}, {B::rastrigin, 1, 10}, {B::hgbat, 1, 10}},
    {{B::schaffer6, 5e-4, 20}, {B::schwefel, 1, 20}, {B::griewank, 10, 30}, {B::rosenbrock, 1, 30},
     {B::rastrigin, 10, 20}},
    {{B::hgbat, 10, 10}, {B::rastrigin, 10, 20}, {B::schwefel, 2.5, 30}, {B::cigar, 1e-26, 40},
     {B::elliptic, 1e-6, 50}, {B::schaffer6, 5e-4, 60}}};
constexpr double kComponentBiases2022[][6] = {
    {0, 200, 300, 100, 400}, {0, 200, 100}, {0, 200, 300, 400, 200}, {0, 300, 500, 100, 400, 200}};

constexpr double kBiases2022[] = {
    300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700};
// clang-format on

Recipe simple(Basic basic, bool unrotated) { return {{{{basic, 10}}, 1, 1, !unrotated}}; }

Ingredient hybrid(const Share (&row)[6], double sigma = 1) {
  Ingredient ingredient{{}, 1, sigma};
  for (const Share& share : row) {
    if (share.tenths > 0) ingredient.shares.push_back(share);
  }
  return ingredient;
}

Recipe composition(const Entry (&row)[6]) {
  Recipe recipe;
  for (const Entry& entry : row) {
    if (entry.sigma == 0) break;
    recipe.push_back({{{entry.basic, 10}}, entry.lambda, entry.sigma, !entry.unrotated});
  }
  return recipe;
}

Recipe recipe_2014(int number) {
  const auto row = [](int k) -> const auto& { return kHybrids2014[k - 17]; };
  if (number <= 16) return simple(kSimple2014[number - 1], number == 8 || number == 10);
  if (number <= 22) return {hybrid(row(number))};
  if (number <= 28) return composition(kCompositions2014[number - 23]);
  const int first = number == 29 ? 17 : 20;
  return {hybrid(row(first), 10), hybrid(row(first + 1), 30), hybrid(row(first + 2), 50)};
}

Recipe recipe_2017(int number) {
  const auto row = [](int k) -> const auto& { return kHybrids2017[k - 11]; };
  if (number <= 10) return simple(kSimple2017[number - 1], number == 6);
  if (number <= 20) return {hybrid(row(number))};
  if (number <= 28) return composition(kCompositions2017[number - 21]);
  const int second = number == 29 ? 16 : 18;
  return {hybrid(row(15), 10), hybrid(row(second), 30), hybrid(row(second + 1), 50)};
}

Recipe recipe_2022(int number) {
  if (number <= 5) return simple(kSimple2022[number - 1], number == 3);
  if (number <= 8) return {hybrid(kHybrids2022[number - 6])};
  Recipe recipe = composition(kCompositions2022[number - 9]);
  for (std::size_t c = 0; c < recipe.size(); ++c)
    recipe[c].bias = kComponentBiases2022[number - 9][c];
  return recipe;
}

}  // namespace

Recipe recipe_of(int year, int number) {
  if (year == 2022) return recipe_2022(number);
  Recipe recipe = year == 2014 ? recipe_2014(number) : recipe_2017(number);
  for (std::size_t c = 0; c < recipe.size(); ++c) recipe[c].bias = 100 * static_cast<double>(c);
  return recipe;
}

double bias_of(int year, int number) {
  return year == 2022 ? kBiases2022[number - 1] : 100 * number;
}

std::vector<std::size_t> dimensions_of(int year, int number) {
  const bool has_hybrid = recipe_of(year, number).front().shares.size() > 1;
  if (year == 2022 && has_hybrid) return {10, 20};
  if (year == 2022) return {2, 10, 20};
  if (!has_hybrid) return {2, 10, 20, 30, 50, 100};
  if (year == 2014 || number == 20) return {10, 20, 30, 50, 100};
  return {10, 30, 50, 100};
}

double scale_of(Basic basic) {
  switch (basic) {
    case B::weierstrass:
      return 0.5 / 100;
    case B::rosenbrock:
      return 2.048 / 100;
    case B::griewank_rosenbrock:
    case B::happycat:
    case B::hgbat:
    case B::katsuura:
      return 5.0 / 100;
    case B::rastrigin:
      return 5.12 / 100;
    case B::lunacek:
      return 20.0 / 100;
    case B::griewank:
      return 600.0 / 100;
    case B::schwefel:
      return 1000.0 / 100;
    default:
      return 1;
  }
}

}  // namespace wolfcore::cec
