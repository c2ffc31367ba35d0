#include "fronts/columns.hpp"

#include "simd/lanes.hpp"

WOLFCORE_LANES_BEGIN

Places covering(const double* columns, const double* values, std::size_t count) {
  constexpr std::size_t kVectors = kColumnLength / kWidth;
  Mask all[kVectors];
  WOLFCORE_UNROLL
  for (std::size_t v = 0; v < kVectors; ++v) all[v] = load(columns + v * kWidth) <= values[0];
  for (std::size_t k = 1; k < count; ++k) {
    const double* const column = columns + k * kColumnLength;
    WOLFCORE_UNROLL
    for (std::size_t v = 0; v < kVectors; ++v) {
      all[v] = all[v] & (load(column + v * kWidth) <= values[k]);
    }
  }
  Places places = 0;
  WOLFCORE_UNROLL
  for (std::size_t v = 0; v < kVectors; ++v) places |= lane_bits(all[v]) << v * kWidth;
  return places;
}

WOLFCORE_LANES_END
