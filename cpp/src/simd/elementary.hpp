// Elementary functions in lanes. The platform's own are scalar and differ between systems.
// The error bounds hold over all doubles and are tested against mpmath. Coefficients are Chebyshev
// fits on the reduced range.
#pragma once

#include <limits>

#include "simd/lanes.hpp"
#include "simd/math.hpp"

WOLFCORE_LANES_BEGIN
namespace elementary {

// Adding this leaves a small integer in the low bits of a double.
inline constexpr double kIntegerShift = 0x1.8p52;
inline constexpr double kLn2High = 0x1.62e42feep-1;
inline constexpr double kLn2Low = 0x1.a39ef35793c76p-33;

// c[0] + c[1] x + ..., as even and odd halves to halve the chain of dependent steps.
template <std::size_t N>
WOLFCORE_INLINE Vec polynomial(Vec x, const double (&c)[N]) {
  const Vec x2 = x * x;
  Vec half[2];
  WOLFCORE_UNROLL
  for (std::size_t k = N; k > 0; --k) {
    Vec& sum = half[(k - 1) % 2];
    sum = k + 2 > N ? Vec(c[k - 1]) : fma(sum, x2, c[k - 1]);
  }
  return fma(half[1], x, half[0]);
}

// x = quadrant * pi/2 + angle, with |angle| <= pi/4. Only the low two bits of `quadrant` count.
struct Reduced {
  Vec angle;
  Bits quadrant;
};

inline constexpr double kHugeAngle = 0x1p30;

WOLFCORE_NOINLINE inline void reduce_huge_lanes(const double* x, double* angle,
                                                std::uint64_t* quadrant) {
  for (std::size_t i = 0; i < kWidth; ++i) {
    if (std::fabs(x[i]) > kHugeAngle) angle[i] = math::reduce_huge_angle(x[i], quadrant[i]);
  }
}

WOLFCORE_INLINE Reduced reduce(Vec x) {
  const Vec shifted = fma(x, 0x1.45f306dc9c883p-1, kIntegerShift);
  const Vec count = shifted - kIntegerShift;
  Vec angle = fma(count, -0x1.921fb54442d18p+0, x);
  angle = fma(count, -0x1.1a62633145c07p-54, angle);
  angle = fma(count, 0x1.f1976b7ed8fbcp-110, angle);
  if (!any(abs(x) > kHugeAngle)) return {angle, to_bits(shifted)};
  double inputs[kWidth];
  double angles[kWidth];
  std::uint64_t quadrants[kWidth];
  store(inputs, x);
  store(angles, angle);
  store(quadrants, to_bits(shifted));
  reduce_huge_lanes(inputs, angles, quadrants);
  return {load(angles), load(quadrants)};
}

WOLFCORE_INLINE Vec sine_in_quadrant(Vec angle, Bits quadrant) {
  constexpr double sine[] = {-0x1.5555555555555p-3, 0x1.1111111111110p-7,   -0x1.a01a01a019926p-13,
                             0x1.71de3a545e700p-19, -0x1.ae64540f0ba18p-26, 0x1.61217c1864fa1p-33,
                             -0x1.ab161757f0c63p-41};
  constexpr double cosine[] = {0x1.5555555555555p-5,  -0x1.6c16c16c16960p-10,
                               0x1.a01a019f4d0edp-16, -0x1.27e4fa15bd814p-22,
                               0x1.1eeb66b683028p-29, -0x1.907c0e63adbb6p-37};
  const Vec u = angle * angle;
  const Vec s = fma(angle * u, polynomial(u, sine), angle);
  const Vec c = fma(u, fma(u, polynomial(u, cosine), -0.5), 1.0);
  const Mask odd = from_bits((quadrant << 63) | to_bits(1.0)) < 0.0;
  return from_bits(to_bits(select(odd, c, s)) ^ ((quadrant << 62) & kSignBit));
}

// 2^n for a whole n in [-1022, 1023].
WOLFCORE_INLINE Vec power_of_two(Vec n) {
  return from_bits(to_bits(n + (kIntegerShift + 1023)) << 52);
}

}  // namespace elementary

// Within 3 ulps.
WOLFCORE_INLINE Vec sin(Vec x) {
  const elementary::Reduced reduced = elementary::reduce(x);
  return elementary::sine_in_quadrant(reduced.angle, reduced.quadrant);
}

// Within 3 ulps.
WOLFCORE_INLINE Vec cos(Vec x) {
  const elementary::Reduced reduced = elementary::reduce(x);
  return elementary::sine_in_quadrant(reduced.angle, reduced.quadrant + 1);
}

// cos(2 pi x) to an absolute 2e-15, and exactly 1 at whole x. Half the cost of cos.
WOLFCORE_INLINE Vec cos_turns(Vec x) {
  constexpr double c[] = {-0x1.3bd3cc9be45dep+4, 0x1.03c1f081b5aa5p+6,  -0x1.55d3c7e3cb060p+6,
                          0x1.e1f50688b7ba4p+5,  -0x1.a6d1f28db07a0p+4, 0x1.f9d3857691927p+2,
                          -0x1.b6e1a1e254732p+0, 0x1.20b6dade08729p-2,  -0x1.28682d77b866cp-5,
                          0x1.bd24e60729be4p-9};
  const Vec u = square(x - nearest(x));
  return fma(u, elementary::polynomial(u, c), 1.0);
}

// Within 1.5 ulps.
WOLFCORE_INLINE Vec exp(Vec x) {
  constexpr double c[] = {0x1.0000000000000p-1,  0x1.5555555555557p-3,  0x1.5555555555556p-5,
                          0x1.11111111100d3p-7,  0x1.6c16c16c162cfp-10, 0x1.a01a01abeccc3p-13,
                          0x1.a01a01a6db488p-16, 0x1.71de02225a2f3p-19, 0x1.27e4db5bb725ap-22,
                          0x1.af4e092e1705bp-26, 0x1.1f7315649f2d7p-29};
  x = min(710.0, max(-746.0, x));
  const Vec n = nearest(x * 0x1.71547652b82fep+0);
  const Vec r = fma(n, -elementary::kLn2Low, fma(n, -elementary::kLn2High, x));
  const Vec near_one = fma(r * r, elementary::polynomial(r, c), r) + 1.0;
  // Two factors reach the subnormal range and overflow with one rounding.
  const Vec half = nearest(0.5 * n);
  return near_one * elementary::power_of_two(half) * elementary::power_of_two(n - half);
}

// log(x / 2^halvings), for an x above 0 that is finite and not subnormal.
WOLFCORE_INLINE Vec unguarded_log(Vec x, Vec halvings = 0.0) {
  constexpr double c[] = {0x1.5555555555555p-1, 0x1.9999999999a39p-2, 0x1.2492492476a1ap-2,
                          0x1.c71c7201a55d7p-3, 0x1.745cf8e4bba1bp-3, 0x1.3b1c3c1c81c8fp-3,
                          0x1.0fbde0f4ad17bp-3, 0x1.0c0aff044a970p-3};
  // The offset makes the exponent step at sqrt(1/2), leaving a fraction on either side of 1.
  const Bits root_half = to_bits(0x1.6a09e667f3bcdp-1);
  const Bits moved = to_bits(x) + (to_bits(1.0) - root_half);
  const Vec n = from_bits((moved >> 52) | to_bits(0x1p52)) - (halvings + (0x1p52 + 1023));
  const Vec f = from_bits((moved & ((std::uint64_t{1} << 52) - 1)) + root_half) - 1.0;
  // log(1 + f) = 2 atanh(s) = f - s (f - tail)
  const Vec s = f / (f + 2.0);
  const Vec tail = s * s * elementary::polynomial(s * s, c);
  return fma(n, elementary::kLn2High, f + fma(s, tail - f, n * elementary::kLn2Low));
}

// Within 1.5 ulps.
WOLFCORE_INLINE Vec log(Vec x) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Mask tiny = x < std::numeric_limits<double>::min();
  const Vec result = unguarded_log(select(tiny, x * 0x1p54, x), select(tiny, 54.0, 0.0));
  const Vec special = select(x == 0.0, -infinity,
                             select(x > 0.0, infinity, std::numeric_limits<double>::quiet_NaN()));
  return select((x > 0.0) & (x < infinity), result, special);
}

// For base >= 0. The error grows to about 2 |exponent log(base)| ulps.
WOLFCORE_INLINE Vec pow(Vec base, Vec exponent) {
  return select(exponent == 0.0, 1.0, exp(exponent * log(base)));
}

WOLFCORE_LANES_END
