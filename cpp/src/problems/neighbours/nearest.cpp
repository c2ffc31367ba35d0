// A lane is a test row. A squared distance is |x|^2 + |y|^2 - 2 x.y, at one fma a coordinate.
#include "problems/neighbours/nearest.hpp"

#include <algorithm>
#include <limits>

#include "engine/points.hpp"
#include "simd/lanes.hpp"
#include "simd/math.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr std::size_t kVectors = kBlock / kWidth;
// Training rows at a time: eight independent sums keep the processor's pipelines full.
constexpr std::size_t kTile = 8 / kVectors;
// The least distance. Rounding can give less, and the key of 0 would be a slow subnormal number.
constexpr double kSmallest = std::numeric_limits<double>::min();

WOLFCORE_INLINE void insert_key(Vec key, double* keys, std::size_t count) {
  if (!any(key < load(keys + (count - 1) * kBlock))) return;
  for (std::size_t rank = 0; rank < count; ++rank, keys += kBlock) {
    const Vec held = load(keys);
    store(keys, min(key, held));
    key = max(key, held);
  }
}

}  // namespace

void find_nearest(const NeighbourQuery& query) {
  const auto [training, training_norms, rows, dim, block, block_norms, row_mask, count, keys] =
      query;
  std::fill_n(keys, count * kBlock, kInfinity);
  for (std::size_t first = 0; first < rows; first += kTile) {
    const double* tile = training + block_offset(first, dim);
    Vec sums[kTile * kVectors];
    WOLFCORE_UNROLL
    for (Vec& sum : sums) sum = 0.0;
    for (std::size_t j = 0; j < dim; ++j) {
      WOLFCORE_UNROLL
      for (std::size_t s = 0; s < kTile * kVectors; ++s) {
        const Vec x = load(block + j * kBlock + s % kVectors * kWidth);
        sums[s] = fma(x, tile[j * kBlock + s / kVectors], sums[s]);
      }
    }
    WOLFCORE_UNROLL
    for (std::size_t s = 0; s < kTile * kVectors; ++s) {
      const std::uint64_t row = first + s / kVectors;
      if (row >= rows) break;
      const std::size_t lane = s % kVectors * kWidth;
      const Vec norms = load(block_norms + lane) + training_norms[row];
      const Vec distance = max(fma(-2.0, sums[s], norms), kSmallest);
      insert_key(from_bits(merge(row_mask, Bits(row), to_bits(distance))), keys + lane, count);
    }
  }
}

WOLFCORE_LANES_END
