// From points in rows, where a lane is a coordinate, to a block, where a lane is a point.
#pragma once

#include "engine/points.hpp"
#include "simd/lanes.hpp"

WOLFCORE_LANES_BEGIN

// block[j * kBlock + k] = rows[k][j], for each j below `length`.
template <std::size_t kRowLength>
WOLFCORE_INLINE void transpose(const double (&rows)[kBlock][kRowLength], std::size_t length,
                               double* block) {
  std::size_t j = 0;
#if defined(WOLFCORE_PATH_avx2) || defined(WOLFCORE_PATH_avx512)
  // NOLINTBEGIN(portability-simd-intrinsics)
  for (; j + 2 <= length; j += 2) {
    WOLFCORE_UNROLL
    for (std::size_t k = 0; k < kBlock; k += 4) {
      const __m256d even = _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(&rows[k][j])),
                                                _mm_loadu_pd(&rows[k + 2][j]), 1);
      const __m256d odd = _mm256_insertf128_pd(
          _mm256_castpd128_pd256(_mm_loadu_pd(&rows[k + 1][j])), _mm_loadu_pd(&rows[k + 3][j]), 1);
      _mm256_storeu_pd(block + j * kBlock + k, _mm256_unpacklo_pd(even, odd));
      _mm256_storeu_pd(block + (j + 1) * kBlock + k, _mm256_unpackhi_pd(even, odd));
    }
  }
  // NOLINTEND(portability-simd-intrinsics)
#endif
  for (; j < length; ++j) {
    WOLFCORE_UNROLL
    for (std::size_t k = 0; k < kBlock; ++k) block[j * kBlock + k] = rows[k][j];
  }
}

WOLFCORE_LANES_END
