// Registers as GCC and Clang vector types, and the few operations that have no operator.
#pragma once

#include <cmath>
#include <cstdint>

#include "simd/raw_memory.hpp"

#if defined(WOLFCORE_PATH_avx512) || defined(WOLFCORE_PATH_avx2)
#include <immintrin.h>
#elif defined(WOLFCORE_PATH_neon)
#include <arm_neon.h>
#endif

WOLFCORE_LANES_BEGIN
namespace raw {

using Real = double __attribute__((vector_size(8 * kWidth)));
using Word = std::uint64_t __attribute__((vector_size(8 * kWidth)));
using Flag = decltype(Real{} < Real{});

WOLFCORE_INLINE Real select(Flag mask, Real yes, Real no) { return mask ? yes : no; }

// NOLINTBEGIN(portability-simd-intrinsics)
#if defined(WOLFCORE_PATH_avx512)
// The masked forms, with every lane on, avoid a false warning from GCC 12's headers.
WOLFCORE_INLINE Real broadcast(double x) { return _mm512_set1_pd(x); }
WOLFCORE_INLINE Real fma(Real a, Real b, Real c) { return _mm512_fmadd_pd(a, b, c); }
WOLFCORE_INLINE Real sqrt(Real x) { return _mm512_maskz_sqrt_pd(0xff, x); }
WOLFCORE_INLINE Real floor(Real x) { return _mm512_maskz_roundscale_pd(0xff, x, 9); }
WOLFCORE_INLINE Real nearest(Real x) { return _mm512_maskz_roundscale_pd(0xff, x, 8); }
WOLFCORE_INLINE Real min(Real a, Real b) { return _mm512_maskz_min_pd(0xff, a, b); }
WOLFCORE_INLINE Real max(Real a, Real b) { return _mm512_maskz_max_pd(0xff, a, b); }
WOLFCORE_INLINE unsigned lane_bits(Flag mask) {
  return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask));
}
// Any function of three bits in one instruction. Compilers find few of these by themselves.
template <int kTruthTable>
WOLFCORE_INLINE Word logic(Word a, Word b, Word c) {
  return reinterpret_cast<Word>(
      _mm512_ternarylogic_epi64(reinterpret_cast<__m512i>(a), reinterpret_cast<__m512i>(b),
                                reinterpret_cast<__m512i>(c), kTruthTable));
}
WOLFCORE_INLINE Word high_half_under(Word top, Word x) {
  return reinterpret_cast<Word>(_mm512_mask_shuffle_epi32(
      reinterpret_cast<__m512i>(top), 0x5555, reinterpret_cast<__m512i>(x), _MM_PERM_CDAB));
}
#elif defined(WOLFCORE_PATH_avx2)
WOLFCORE_INLINE Real broadcast(double x) { return _mm256_set1_pd(x); }
WOLFCORE_INLINE Real fma(Real a, Real b, Real c) { return _mm256_fmadd_pd(a, b, c); }
WOLFCORE_INLINE Real sqrt(Real x) { return _mm256_sqrt_pd(x); }
WOLFCORE_INLINE Real floor(Real x) { return _mm256_round_pd(x, 9); }
WOLFCORE_INLINE Real nearest(Real x) { return _mm256_round_pd(x, 8); }
WOLFCORE_INLINE Real min(Real a, Real b) { return _mm256_min_pd(a, b); }
WOLFCORE_INLINE Real max(Real a, Real b) { return _mm256_max_pd(a, b); }
WOLFCORE_INLINE unsigned lane_bits(Flag mask) {
  return static_cast<unsigned>(_mm256_movemask_pd(reinterpret_cast<__m256d>(mask)));
}
WOLFCORE_INLINE Word low_half_under(Word top, Word x) {
  return reinterpret_cast<Word>(
      _mm256_blend_epi32(reinterpret_cast<__m256i>(top), reinterpret_cast<__m256i>(x), 0x55));
}
#elif defined(WOLFCORE_PATH_neon)
WOLFCORE_INLINE Real broadcast(double x) { return vdupq_n_f64(x); }
WOLFCORE_INLINE Real fma(Real a, Real b, Real c) { return vfmaq_f64(c, a, b); }
WOLFCORE_INLINE Real sqrt(Real x) { return vsqrtq_f64(x); }
WOLFCORE_INLINE Real floor(Real x) { return vrndmq_f64(x); }
WOLFCORE_INLINE Real nearest(Real x) { return vrndnq_f64(x); }
// NEON's own minimum and maximum treat NaN and signed zeros unlike x86's.
WOLFCORE_INLINE Real min(Real a, Real b) { return a < b ? a : b; }
WOLFCORE_INLINE Real max(Real a, Real b) { return a > b ? a : b; }
WOLFCORE_INLINE unsigned lane_bits(Flag mask) {
  return static_cast<unsigned>((mask[0] & 1) | (mask[1] & 2));
}
#endif
// NOLINTEND(portability-simd-intrinsics)

}  // namespace raw
WOLFCORE_LANES_END
