// The variables that take several coordinates: orders and mixtures.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/axis.hpp"

namespace wolfcore {

// Each item has a random key from 0 to 1 (Bean 1994), and the order lists the items by their keys.
namespace permutation {

// The key in the middle of those that stand for a position.
inline double key_at(std::size_t position, std::size_t count) {
  return (static_cast<double>(position) + 0.5) / static_cast<double>(count);
}

// Turns keys into the items in order, in place. Equal keys keep the order of the items.
void decode(double* numbers, std::size_t count);
// The other way. False if the numbers are no order of 0 to count - 1.
bool encode(const double* items, std::size_t count, double* keys);

}  // namespace permutation

// Each share has a weight. What the least shares leave of the whole is given out in proportion to
// the weights, and what a share cannot take goes to the others.
class Mixture {
 public:
  // Weights reach below 0 and count as 0 there, so that any method can find a share of exactly 0.
  static constexpr double kLeastWeight = -0.05;
  // How far the sum of a given mixture may be from 1.
  static constexpr double kTolerance = 1e-9;

  // The axes hold the limits of the shares.
  Mixture(const Axis* shares, std::size_t count) : shares_(shares), count_(count) {}

  [[nodiscard]] bool possible() const;
  // There is only one mixture.
  [[nodiscard]] bool fixed() const;

  void decode(const double* weights, double* shares) const;
  void encode(const double* shares, double* weights) const;
  // From derivatives by the shares to derivatives by the weights, in place.
  void pull_back(const double* weights, double* gradient) const;

 private:
  [[nodiscard]] double least(std::size_t i) const { return shares_[i].variable().low; }
  [[nodiscard]] double range(std::size_t i) const { return shares_[i].variable().high - least(i); }
  [[nodiscard]] double spare() const;
  // Sets how much of its range each share takes, and returns the factor on the weights.
  double fill(const double* weights, double* filled) const;

  const Axis* shares_;
  std::size_t count_;
};

}  // namespace wolfcore
