// The lane type: kWidth doubles that behave as one. Every operation rounds as its scalar form does,
// so a result does not depend on the width.
#pragma once

#include <cstdint>

#if defined(WOLFCORE_PATH_portable)
#include "simd/raw_portable_fma.hpp"
#else
#include "simd/raw_vector.hpp"
#endif

WOLFCORE_LANES_BEGIN

struct Vec {
  raw::Real raw;
  Vec() = default;
  WOLFCORE_INLINE explicit Vec(raw::Real lanes) : raw(lanes) {}
  // Implicit, so that kernels read like scalar formulas.
  WOLFCORE_INLINE Vec(double value) : raw(raw::broadcast(value)) {}
  WOLFCORE_INLINE double operator[](std::size_t lane) const { return raw[lane]; }
};

struct Bits {
  raw::Word raw;
  Bits() = default;
  WOLFCORE_INLINE explicit Bits(raw::Word lanes) : raw(lanes) {}
  WOLFCORE_INLINE Bits(std::uint64_t value) : raw(raw::Word{} + value) {}
};

struct Mask {
  raw::Flag raw;
};

WOLFCORE_INLINE Vec load(const double* from) { return Vec(raw::read<raw::Real>(from)); }
WOLFCORE_INLINE Bits load(const std::uint64_t* from) { return Bits(raw::read<raw::Word>(from)); }
WOLFCORE_INLINE void store(double* to, Vec x) { raw::write(to, x.raw); }
WOLFCORE_INLINE void store(std::uint64_t* to, Bits x) { raw::write(to, x.raw); }
WOLFCORE_INLINE Bits to_bits(Vec x) { return Bits(raw::read<raw::Word>(&x.raw)); }
WOLFCORE_INLINE Vec from_bits(Bits x) { return Vec(raw::read<raw::Real>(&x.raw)); }

// Lane i takes from[offsets[i]].
WOLFCORE_INLINE Vec gather(const double* from, const std::size_t* offsets) {
  double out[kWidth];
  WOLFCORE_UNROLL
  for (std::size_t i = 0; i < kWidth; ++i) out[i] = from[offsets[i]];
  return load(out);
}

// 0, 1, 2, ...
WOLFCORE_INLINE Vec lane_numbers() {
  // Static, or it is written to the stack in pieces, and the load stalls on them.
  static constexpr double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(numbers);
}

WOLFCORE_INLINE Vec operator+(Vec a, Vec b) { return Vec(a.raw + b.raw); }
WOLFCORE_INLINE Vec operator-(Vec a, Vec b) { return Vec(a.raw - b.raw); }
WOLFCORE_INLINE Vec operator*(Vec a, Vec b) { return Vec(a.raw * b.raw); }
WOLFCORE_INLINE Vec operator/(Vec a, Vec b) { return Vec(a.raw / b.raw); }
WOLFCORE_INLINE Vec operator-(Vec a) { return Vec(-a.raw); }
WOLFCORE_INLINE Vec& operator+=(Vec& a, Vec b) { return a = a + b; }
WOLFCORE_INLINE Vec& operator-=(Vec& a, Vec b) { return a = a - b; }
WOLFCORE_INLINE Vec& operator*=(Vec& a, Vec b) { return a = a * b; }

WOLFCORE_INLINE Mask operator<(Vec a, Vec b) { return {a.raw < b.raw}; }
WOLFCORE_INLINE Mask operator<=(Vec a, Vec b) { return {a.raw <= b.raw}; }
WOLFCORE_INLINE Mask operator>(Vec a, Vec b) { return b < a; }
WOLFCORE_INLINE Mask operator>=(Vec a, Vec b) { return b <= a; }
WOLFCORE_INLINE Mask operator==(Vec a, Vec b) { return {a.raw == b.raw}; }
WOLFCORE_INLINE Mask operator&(Mask a, Mask b) { return {a.raw & b.raw}; }
WOLFCORE_INLINE Mask operator|(Mask a, Mask b) { return {a.raw | b.raw}; }
WOLFCORE_INLINE Mask operator!(Mask a) { return {~a.raw}; }
// Bit i is that of lane i.
WOLFCORE_INLINE unsigned lane_bits(Mask mask) { return raw::lane_bits(mask.raw); }
WOLFCORE_INLINE bool any(Mask mask) { return lane_bits(mask) != 0; }
WOLFCORE_INLINE Vec select(Mask mask, Vec yes, Vec no) {
  return Vec(raw::select(mask.raw, yes.raw, no.raw));
}

WOLFCORE_INLINE Bits operator+(Bits a, Bits b) { return Bits(a.raw + b.raw); }
WOLFCORE_INLINE Bits operator-(Bits a, Bits b) { return Bits(a.raw - b.raw); }
WOLFCORE_INLINE Bits operator&(Bits a, Bits b) { return Bits(a.raw & b.raw); }
WOLFCORE_INLINE Bits operator|(Bits a, Bits b) { return Bits(a.raw | b.raw); }
WOLFCORE_INLINE Bits operator^(Bits a, Bits b) { return Bits(a.raw ^ b.raw); }
WOLFCORE_INLINE Bits operator<<(Bits a, int count) { return Bits(a.raw << count); }
WOLFCORE_INLINE Bits operator>>(Bits a, int count) { return Bits(a.raw >> count); }

// a ^ b ^ c, and the bits of `yes` where `mask` has a one and of `no` elsewhere.
#if defined(WOLFCORE_PATH_avx512)
WOLFCORE_INLINE Bits parity(Bits a, Bits b, Bits c) {
  return Bits(raw::logic<0x96>(a.raw, b.raw, c.raw));
}
WOLFCORE_INLINE Bits merge(std::uint64_t mask, Bits yes, Bits no) {
  return Bits(raw::logic<0xd8>(no.raw, yes.raw, Bits(mask).raw));
}
#else
WOLFCORE_INLINE Bits parity(Bits a, Bits b, Bits c) { return (a ^ b) ^ c; }
WOLFCORE_INLINE Bits merge(std::uint64_t mask, Bits yes, Bits no) {
  return (yes & mask) | (no & ~mask);
}
#endif

// top | x >> 32, for a `top` whose low half is zero.
WOLFCORE_INLINE Bits high_half_under(Bits top, Bits x) {
#if defined(WOLFCORE_PATH_avx512)
  return Bits(raw::high_half_under(top.raw, x.raw));
#else
  return top | x >> 32;
#endif
}

// top | x & 0xffffffff, for such a `top`.
WOLFCORE_INLINE Bits low_half_under(Bits top, Bits x) {
#if defined(WOLFCORE_PATH_avx2)
  return Bits(raw::low_half_under(top.raw, x.raw));
#else
  return (x & 0xffffffff) | top;
#endif
}

inline constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

// a * b + c with one rounding.
WOLFCORE_INLINE Vec fma(Vec a, Vec b, Vec c) { return Vec(raw::fma(a.raw, b.raw, c.raw)); }
WOLFCORE_INLINE Vec sqrt(Vec x) { return Vec(raw::sqrt(x.raw)); }
WOLFCORE_INLINE Vec floor(Vec x) { return Vec(raw::floor(x.raw)); }
// The nearest integer; a tie goes to the even one.
WOLFCORE_INLINE Vec nearest(Vec x) { return Vec(raw::nearest(x.raw)); }
WOLFCORE_INLINE Vec abs(Vec x) { return from_bits(to_bits(x) & ~kSignBit); }
WOLFCORE_INLINE Vec square(Vec x) { return x * x; }
WOLFCORE_INLINE Mask is_nan(Vec x) { return !(x <= x); }  // NOLINT(misc-redundant-expression)
WOLFCORE_INLINE Vec copy_sign(Vec size, Vec sign) {
  return from_bits(merge(kSignBit, to_bits(sign), to_bits(size)));
}

// Both return b when either argument is NaN.
WOLFCORE_INLINE Vec min(Vec a, Vec b) { return Vec(raw::min(a.raw, b.raw)); }
WOLFCORE_INLINE Vec max(Vec a, Vec b) { return Vec(raw::max(a.raw, b.raw)); }
// NaN becomes `low`, so the result is always inside.
WOLFCORE_INLINE Vec clip(Vec x, Vec low, Vec high) { return min(max(x, low), high); }

WOLFCORE_LANES_END
