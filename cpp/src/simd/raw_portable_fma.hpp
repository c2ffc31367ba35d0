// The portable path's a * b + c with one rounding.
//
// The baseline of x86-64 has no such instruction. A call of the C library for each lane costs
// several times the arithmetic around it, and far more where the library has to emulate.
#pragma once

#include <cmath>
#include <limits>

#include "simd/processor.hpp"
#include "simd/raw_portable.hpp"

WOLFCORE_LANES_BEGIN
namespace raw {

// rounded + error, exactly.
struct Exact {
  Real rounded;
  Real error;
};

// Knuth's two-sum.
WOLFCORE_INLINE Exact exact_sum(Real a, Real b) {
  const Real sum = a + b;
  const Real from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

// Two halves of 26 bits each.
WOLFCORE_INLINE Exact split(Real x) {
  const Real high = as_real(((as_word(x) + (std::uint64_t{1} << 26)) >> 27) << 27);
  return {high, x - high};
}

// Dekker's product. Its error is exact unless that underflows.
WOLFCORE_INLINE Exact exact_product(Real a, Real b) {
  const auto [a_high, a_low] = split(a);
  const auto [b_high, b_low] = split(b);
  const Real product = a * b;
  return {product,
          (((a_high * b_high - product) + a_high * b_low) + a_low * b_high) + a_low * b_low};
}

// The number itself if a double holds it, and else the neighbour whose last bit is 1.
WOLFCORE_INLINE Real round_to_odd(Exact x) {
  const Word bits = as_word(x.rounded);
  const Word truncated = bits - ((bits ^ as_word(x.error)) >> 63);
  return select(x.error == broadcast(0), x.rounded, as_real(truncated | (Word{} + 1)));
}

// The method of Boldo and Melquiond (2008).
WOLFCORE_NOINLINE inline Real emulated_fma(Real a, Real b, Real c) {
  const Exact product = exact_product(a, b);
  const Exact sum = exact_sum(c, product.rounded);
  const Exact rest = exact_sum(sum.error, product.error);
  const Real result = sum.rounded + round_to_odd(rest);

  const Real largest = broadcast(std::numeric_limits<double>::max());
  const Flag tiny = size_of(product.rounded) < broadcast(0x1p-960);
  const Flag finite = size_of(result) + size_of(rest.rounded) <= largest;
  if (lane_bits(tiny | ~finite) == 0) return result;

  // A product that is zero, or too small to matter, needs no second rounding.
  const Flag negligible =
      (a == broadcast(0)) | (b == broadcast(0)) | (tiny & (broadcast(0x1p-900) < size_of(c)));
  const Real known = select(negligible, sum.rounded, result);
  const Flag unknown = (tiny | ~finite) & ~negligible;
  return by_lane([&](std::size_t i) { return unknown[i] ? std::fma(a[i], b[i], c[i]) : known[i]; });
}

WOLFCORE_INLINE Real library_fma(Real a, Real b, Real c) {
  return by_lane([&](std::size_t i) { return std::fma(a[i], b[i], c[i]); });
}

#if !defined(WOLFCORE_X86_64)
WOLFCORE_INLINE Real fma(Real a, Real b, Real c) { return library_fma(a, b, c); }
#elif defined(WOLFCORE_PLAIN_LANES) || WOLFCORE_WIDTH != 2
// Out of line, as inlining these calls only bloats.
WOLFCORE_NOINLINE inline Real fma(Real a, Real b, Real c) {
  return processor_has_fma ? library_fma(a, b, c) : emulated_fma(a, b, c);
}
#else
WOLFCORE_INLINE Real fma(Real a, Real b, Real c) {
  if (__builtin_expect(!processor_has_fma, 0)) return emulated_fma(a, b, c);
  // Volatile, or the compiler could move it above the test.
  __asm__ volatile("vfmadd231pd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
  return c;
}
#endif

}  // namespace raw
WOLFCORE_LANES_END
