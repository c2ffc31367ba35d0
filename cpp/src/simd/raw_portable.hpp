// The portable path's operations, lane by lane. Each is exactly rounded, as the instructions are.
#pragma once

#include <cmath>

#if defined(WOLFCORE_PLAIN_LANES)
#include "simd/raw_array.hpp"
#else
#include "simd/raw_vector.hpp"
#endif

WOLFCORE_LANES_BEGIN
namespace raw {

template <class Lane>
WOLFCORE_INLINE Real by_lane(Lane lane) {
  Real out{};
  for (std::size_t i = 0; i < kWidth; ++i) out[i] = lane(i);
  return out;
}

WOLFCORE_INLINE Real broadcast(double x) {
  return by_lane([&](std::size_t) { return x; });
}
WOLFCORE_INLINE Word as_word(Real x) { return read<Word>(&x); }
WOLFCORE_INLINE Real as_real(Word bits) { return read<Real>(&bits); }
WOLFCORE_INLINE Real size_of(Real x) {
  return as_real(as_word(x) & (Word{} + ~std::uint64_t{0} / 2));
}
WOLFCORE_INLINE Real sqrt(Real x) {
  return by_lane([&](std::size_t i) { return std::sqrt(x[i]); });
}
// Every double from 2^52 on is whole, so adding that rounds a smaller one.
WOLFCORE_INLINE Real nearest(Real x) {
  const Real size = size_of(x);
  const Real whole = broadcast(0x1p52);
  const Real shift = select(size < whole, whole, broadcast(0));
  return as_real(as_word((size + shift) - shift) | (as_word(x) ^ as_word(size)));
}
WOLFCORE_INLINE Real floor(Real x) {
  const Real rounded = nearest(x);
  return rounded - select(x < rounded, broadcast(1), broadcast(0));
}
WOLFCORE_INLINE Real min(Real a, Real b) { return select(a < b, a, b); }
WOLFCORE_INLINE Real max(Real a, Real b) { return select(b < a, a, b); }
WOLFCORE_INLINE unsigned lane_bits(Flag mask) {
  unsigned bits = 0;
  for (std::size_t i = 0; i < kWidth; ++i) bits |= static_cast<unsigned>(mask[i] != 0) << i;
  return bits;
}

}  // namespace raw
WOLFCORE_LANES_END
