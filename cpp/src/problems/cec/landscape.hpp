// The one form that every competition function takes: a blend of components, each a sum of basic
// functions of A (x - optimum). Scales, permutations and signs are all folded into A beforehand.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/points.hpp"

namespace wolfcore::cec {

using Numbers = std::vector<double>;
using Rows = std::vector<Numbers>;

enum class Basic : std::uint8_t {
  ackley,
  centred_levy,  // with its minimum at 0 and not at 1
  cigar,
  discus,
  elliptic,
  griewank,
  griewank_rosenbrock,
  happycat,
  hgbat,
  katsuura,
  levy,
  lunacek,  // reads two vectors end to end: that of its bowls and that of its waves
  powers,
  rastrigin,
  rosenbrock,
  schaffer6,
  schaffer7,
  schwefel,
  sphere,
  weierstrass,
  zakharov
};

// A basic function of the next `size` entries of a vector.
struct Part {
  Part(Basic function, std::size_t entries);

  Basic basic;
  std::size_t size;
  Aligned<double> constants;  // whatever the function needs that depends on `size` alone
};

// A matrix without its zeros. The organisers rotate small groups of variables, so at 30 dimensions
// about four entries in five are zero.
struct TiledMatrix {
  // Up to kBlock rows that use the same columns.
  struct Tile {
    std::uint32_t height;
    std::uint32_t width;
    std::uint32_t rows[kBlock];
  };

  TiledMatrix() = default;
  explicit TiledMatrix(const Rows& matrix);

  std::size_t height = 0;
  std::vector<Tile> tiles;
  std::vector<std::uint32_t> columns;  // tile after tile
  Aligned<double> entries;             // kBlock for each of `columns`
  std::vector<std::size_t> places;     // of each row, if every tile takes kBlock places
};

struct Component {
  // Keeps room for a vector load from any entry.
  void set_optimum(const Numbers& point, std::size_t dim);

  Aligned<double> optimum;
  TiledMatrix matrix;
  double scale = 1;  // stands in for an empty matrix
  std::vector<Part> parts;
  double factor = 1;  // of its value in a blend
  double bias = 0;    // added to that
  double sigma = 1;   // the reach of its weight in a blend
};

enum class Blend : std::uint8_t { none, competition, liang2005 };

inline constexpr std::size_t kMostComponents = 10;

struct Landscape {
  std::vector<Component> components;
  Blend blend = Blend::none;
  double bias = 0;
};

}  // namespace wolfcore::cec
