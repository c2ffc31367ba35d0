// The value of a landscape, over views.
#pragma once

#include "problems/cec/basic.hpp"
#include "problems/formula.hpp"

WOLFCORE_LANES_BEGIN

using cec::Component;
using cec::Landscape;
using cec::TiledMatrix;

// Enough of the workspace, in vectors, for a blend's lists, an offset, and then either the passes
// of a basic function or one point's tiles, of which there are up to two for each coordinate.
inline constexpr std::size_t kLandscapeVectors = 16;

// Each row of the tile has a register, so a coordinate is loaded once for all of them.
template <std::size_t Height = kBlock>
WOLFCORE_INLINE void multiply_tile(const TiledMatrix::Tile& tile, const std::uint32_t* columns,
                                   const double* entries, const Column& y, double* z) {
  if constexpr (Height > 1) {
    if (tile.height < Height) return multiply_tile<Height - 1>(tile, columns, entries, y, z);
  }
  Vec sums[Height];
  WOLFCORE_UNROLL
  for (Vec& total : sums) total = 0.0;
  for (std::size_t k = 0; k < tile.width; ++k, entries += kBlock) {
    const Vec coordinate = load(y.data + columns[k] * kWidth);
    WOLFCORE_UNROLL
    for (std::size_t r = 0; r < Height; ++r) sums[r] = fma(entries[r], coordinate, sums[r]);
  }
  WOLFCORE_UNROLL
  for (std::size_t r = 0; r < Height; ++r) store(z + tile.rows[r] * kWidth, sums[r]);
}

WOLFCORE_INLINE void multiply(const TiledMatrix& matrix, const Column& y, double* z,
                              Workspace /*work*/) {
  const std::uint32_t* columns = matrix.columns.data();
  const double* entries = matrix.entries.data();
  for (const TiledMatrix::Tile& tile : matrix.tiles) {
    multiply_tile(tile, columns, entries, y, z);
    columns += tile.width;
    entries += tile.width * kBlock;
  }
}

// For one point, a lane is a row of a tile.
WOLFCORE_INLINE void multiply(const TiledMatrix& matrix, const Row& y, double* z, Workspace work) {
  double* const sums = work.take<Row>(matrix.tiles.size() * kBlock);
  double* out = sums;
  const std::uint32_t* columns = matrix.columns.data();
  const double* entries = matrix.entries.data();
  for (const TiledMatrix::Tile& tile : matrix.tiles) {
    for (std::size_t first = 0; first < tile.height; first += kWidth) {
      Vec total = 0.0;
      for (std::size_t k = 0; k < tile.width; ++k) {
        total = fma(load(entries + k * kBlock + first), y[columns[k]], total);
      }
      store(out + first, total);
    }
    out += kBlock;
    columns += tile.width;
    entries += tile.width * kBlock;
  }
  for (std::size_t i = 0; i < matrix.height; i += kWidth) {
    store(z + i, gather(sums, &matrix.places[i]));
  }
}

// The component's matrix times y, which must come from the workspace.
template <class View>
WOLFCORE_INLINE View image(const Component& component, const View& y, Workspace& work) {
  const TiledMatrix& matrix = component.matrix;
  if (matrix.tiles.empty()) {
    return transform(y, work, [scale = component.scale](const auto& at) { return at.x * scale; });
  }
  double* z = work.take<View>(matrix.height);
  multiply(matrix, y, z, work);
  return {z, matrix.height};
}

template <class View>
WOLFCORE_NOINLINE Vec component_value(const Component& component, View offset, Workspace work) {
  const View z = image(component, offset, work);
  Vec total = 0.0;
  std::size_t first = 0;
  for (const cec::Part& part : component.parts) {
    total += basic::value(part, slice(z, first, part.size), work);
    first += part.size;
  }
  return total;
}

template <class View>
WOLFCORE_INLINE View offset_from(const Component& component, const View& x, Workspace& work) {
  return transform(x, work, [&](const auto& at) { return at.x - at.of(component.optimum); });
}

// The squared distances to the optima become weights. `decay` holds -1 / (2 dim sigma^2).
template <class View>
WOLFCORE_INLINE View competition_weights(const View& distances, const Table& decay,
                                         Workspace& work) {
  return transform(distances, work, [&](const auto& at) {
    return select(at.x == 0.0, 1e99, exp(at.x * at.of(decay)) / sqrt(at.x));
  });
}

template <class View>
WOLFCORE_INLINE View liang2005_weights(const View& distances, const Table& decay, Workspace& work) {
  const View plain =
      transform(distances, work, [&](const auto& at) { return exp(at.x * at.of(decay)); });
  const Vec most =
      fold(plain, 0.0, [](const auto& at) { return at.x; }, [](Vec a, Vec b) { return max(a, b); });
  const Vec damping = 1.0 - square(square(square(most)) * most);
  return transform(plain, work,
                   [&](const auto& at) { return select(at.x == most, at.x, at.x * damping); });
}

class LandscapeFormula {
 public:
  LandscapeFormula(Landscape landscape, std::size_t dim)
      : landscape_(std::move(landscape)), decay_(cec::kMostComponents + kBlock) {
    for (std::size_t c = 0; c < landscape_.components.size(); ++c) {
      const double sigma = landscape_.components[c].sigma;
      decay_[c] = -1 / (2 * static_cast<double>(dim) * sigma * sigma);
    }
  }

  template <class View>
  WOLFCORE_INLINE Vec operator()(const View& x, Context context) const {
    if (landscape_.blend != cec::Blend::none) return blended(x, context.work) + landscape_.bias;
    const Component& only = landscape_.components.front();
    const View offset = offset_from(only, x, context.work);
    return component_value(only, offset, context.work) + landscape_.bias;
  }

 private:
  // The components are the coordinates of these lists, so one point's weights share a vector.
  template <class View>
  [[nodiscard]] Vec blended(const View& x, Workspace work) const {
    const std::size_t count = landscape_.components.size();
    double* distances = work.take<View>(count);
    double* values = work.take<View>(count);
    for (std::size_t c = 0; c < count; ++c) {
      const Component& component = landscape_.components[c];
      Workspace own = work;
      const View offset = offset_from(component, x, own);
      store(distances + c * View::kPoints, basic::sphere(offset));
      store(values + c * View::kPoints,
            fma(component_value(component, offset, own), component.factor, component.bias));
    }
    const View weights = landscape_.blend == cec::Blend::competition
                             ? competition_weights(View{distances, count}, decay_, work)
                             : liang2005_weights(View{distances, count}, decay_, work);
    const Vec total = sum(weights, [](const auto& at) { return at.x; });
    // Far outside the box every weight underflows, and then all count alike.
    const double even = 1 / static_cast<double>(count);
    return sum(weights, [&](const auto& at) {
      return select(total == 0.0, even, at.x / total) * at.of(View{values, count});
    });
  }

  Landscape landscape_;
  Table decay_;
};

WOLFCORE_LANES_END
