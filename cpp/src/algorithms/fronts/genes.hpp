// Variables of several children, gathered so that an operator of variation.hpp runs in lanes.
#pragma once

#include <array>
#include <cstddef>

namespace wolfcore {

struct Genes {
  static constexpr std::size_t kCapacity = 64;
  using Column = std::array<double, kCapacity>;

  std::size_t count = 0;
  // Crossover takes both values, and returns the lower child and the upper one in their place.
  // Mutation changes the first, and reads its distribution index from the second.
  Column first{}, second{};
  Column low{}, high{};
  Column draw{};  // uniform
};

}  // namespace wolfcore
