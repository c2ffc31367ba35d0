// The basic functions of the competitions, over views. A long term is computed in several passes
// over the vector: the processor overlaps the short chains of many coordinates, but not long ones.
#pragma once

#include "problems/cec/landscape.hpp"
#include "problems/views.hpp"

WOLFCORE_LANES_BEGIN
namespace basic {

// sin(pi r) for |r| <= 1/2, within 3 ulps. A Chebyshev fit.
WOLFCORE_INLINE Vec sin_pi(Vec r) {
  constexpr double c[] = {0x1.921fb54442d18p+1,  -0x1.4abbce625be52p+2,  0x1.466bc6775aa7dp+1,
                          -0x1.32d2cce627c86p-1, 0x1.5078348551854p-4,   -0x1.e3074dfaf87afp-8,
                          0x1.e8f3675ee37ddp-12, -0x1.6f7acdb8f6580p-16, 0x1.9d462020fcc78p-21};
  return r * elementary::polynomial(r * r, c);
}

WOLFCORE_INLINE Vec sin_pi_squared(Vec x) { return square(sin_pi(x - nearest(x))); }

template <class View>
WOLFCORE_INLINE double count(const View& z) {
  return static_cast<double>(z.size);
}

template <class View>
WOLFCORE_INLINE Vec sphere(const View& z) {
  return sum(z, [](const auto& at) { return square(at.x); });
}

template <class View>
WOLFCORE_INLINE Vec cosines(const View& z) {
  return sum(z, [](const auto& at) { return cos_turns(at.x); });
}

// The vector of factor * z_i less the nearest whole number.
template <class View>
WOLFCORE_INLINE View fractions(const View& z, double factor, Workspace& work) {
  return transform(z, work,
                   [factor](const auto& at) { return fma(at.x, factor, -nearest(at.x * factor)); });
}

// The vector of term(z_i, z_(i+1)).
template <class View, class Term>
WOLFCORE_INLINE View chain(const View& z, Workspace& work, Term term) {
  return transform(slice(z, 0, z.size - 1), work,
                   [&](const auto& at) { return term(at.x, at.next()); });
}

// The same with one entry more, term(z_n, z_1).
template <class View, class Term>
WOLFCORE_INLINE View ring(const View& z, Workspace& work, Term term) {
  const Vec first = z[0];
  return transform(z, work, [&](const auto& at) {
    return term(at.x, select(at.i == count(z), first, at.next()));
  });
}

// 100 (a^2 - b)^2 + (a - 1)^2 at a = z + 1 and b = next + 1.
WOLFCORE_INLINE Vec valley(Vec z, Vec next) {
  return fma(100.0, square(fma(z, z + 2.0, -next)), square(z));
}

template <class View>
WOLFCORE_INLINE Vec ackley(const View& z, const Table& constants) {
  return fma(-20.0, exp(-0.2 * sqrt(sphere(z) / count(z))), 20.0) +
         (constants[0] - exp(cosines(z) / count(z)));
}

template <class View>
WOLFCORE_INLINE Vec griewank(const View& z, const Table& turns) {
  const Vec waves = product(z, [&](const auto& at) { return cos_turns(at.x * at.of(turns)); });
  return fma(sphere(z), 1.0 / 4000, 1.0 - waves);
}

template <class View>
WOLFCORE_INLINE Vec griewank_rosenbrock(const View& z, Workspace work) {
  return sum(ring(z, work, [](Vec x, Vec next) { return valley(x, next); }), [](const auto& at) {
    return fma(square(at.x), 1.0 / 4000, 1.0 - cos_turns(at.x * (0.5 / kPi)));
  });
}

// HappyCat and HGBat differ in the groove that they cut into one bowl.
template <class View>
WOLFCORE_INLINE Vec grooved_bowl(const View& z, bool happycat) {
  const Vec r = sum(z, [](const auto& at) { return square(at.x - 1.0); });
  const Vec t = sum(z, [](const auto& at) { return at.x - 1.0; });
  const Vec groove = sqrt(happycat ? sqrt(abs(r - count(z))) : abs((r - t) * (r + t)));
  return groove + (fma(0.5, r, t) / count(z) + 0.5);
}

// The distances from t to the nearest multiples of 2^-1, ..., 2^-32, summed. If d is the distance
// for 2^-j, then that and the next add up to 2 min(d, 2^-(j+2)). Every term is exact.
WOLFCORE_INLINE Vec roughness(Vec t) {
  Vec totals[] = {0.0, 0.0};
  double spacing = 0.5;
  WOLFCORE_UNROLL
  for (int pair = 0; pair < 16; ++pair, spacing /= 4) {
    const double rounder = elementary::kIntegerShift * spacing;
    totals[pair % 2] += min(spacing / 4, abs(t - ((t + rounder) - rounder)));
  }
  return 2.0 * (totals[0] + totals[1]);
}

// The product stays below 1e120, so one power serves all its factors.
template <class View>
WOLFCORE_INLINE Vec katsuura(const View& z, const Table& constants, Workspace work) {
  const Vec factors = product(fractions(z, 1, work),
                              [](const auto& at) { return fma(at.i, roughness(at.x), 1.0); });
  return constants[1] * (exp(constants[0] * log(factors)) - 1.0);
}

template <class View>
WOLFCORE_INLINE Vec levy(const View& z, double minimum) {
  // w - 1 of the definition; the whole half turn that it lacks leaves a squared sine as it is.
  const auto offset = [minimum](Vec x) { return (x - minimum) * 0.25; };
  const Vec middle = sum(slice(z, 0, z.size - 1), [&](const auto& at) {
    const Vec v = offset(at.x);
    return square(v) * fma(10.0, sin_pi_squared(v + 1 / kPi), 1.0);
  });
  const Vec last = offset(z[z.size - 1]);
  return sin_pi_squared(offset(z[0])) + middle + square(last) * (1.0 + sin_pi_squared(last + last));
}

template <class View>
WOLFCORE_INLINE Vec lunacek(const View& z, const Table& constants) {
  const View t = slice(z, 0, z.size / 2);
  const Vec far = sum(t, [&](const auto& at) { return square(at.x + constants[1]); });
  return min(sphere(t), fma(constants[0], far, count(t))) +
         10.0 * (count(t) - cosines(slice(z, t.size, t.size)));
}

// The sum of |z_i|^i by repeated squaring, for fewer than 128 entries.
template <class View>
WOLFCORE_INLINE Vec powers(const View& z) {
  return sum(z, [](const auto& at) {
    Vec power = 1.0;
    Vec rest = at.i;
    WOLFCORE_UNROLL
    for (int bit = 64; bit > 0; bit /= 2) {
      const Mask set = rest >= bit;
      power = square(power) * select(set, abs(at.x), 1.0);
      rest = select(set, rest - bit, rest);
    }
    return power;
  });
}

template <class View>
WOLFCORE_INLINE Vec rastrigin(const View& z) {
  return sum(z, [](const auto& at) { return fma(-10.0, cos_turns(at.x), fma(at.x, at.x, 10.0)); });
}

template <class View>
WOLFCORE_INLINE Vec schaffer6(const View& z, Workspace work) {
  const View q = ring(z, work, [](Vec x, Vec next) { return fma(x, x, square(next)); });
  // sin^2(a) - 1/2 = -cos(2a) / 2
  return sum(q, [](const auto& at) {
    return fma(cos_turns(sqrt(at.x) * (1 / kPi)), -0.5 / square(fma(0.001, at.x, 1.0)), 0.5);
  });
}

template <class View>
WOLFCORE_INLINE Vec schaffer7(const View& z, Workspace work) {
  const View logs = chain(z, work, [](Vec x, Vec next) { return log(fma(x, x, square(next))); });
  // With p = t^0.1, the definition's t^0.2 and sqrt(t) are p^2 and p^5.
  const View p = transform(logs, work, [](const auto& at) { return exp(0.05 * at.x); });
  const Vec total = sum(p, [](const auto& at) {
    return square(square(at.x)) * at.x * (1.0 + sin_pi_squared(square(at.x) * (50 / kPi)));
  });
  return square(total / (count(z) - 1));
}

template <class View>
WOLFCORE_INLINE Vec schwefel(const View& z, Workspace work) {
  constexpr double kOptimum = 420.9687462275036;
  // Beyond 500, a size is folded back to 500 - fmod(size, 500).
  const View m = transform(z, work, [](const auto& at) {
    const Vec size = abs(at.x + kOptimum);
    // 0.002 rounds up, so the quotient is never too small; where it is too large, the remainder
    // comes out negative.
    const Vec remainder = fma(floor(size * 0.002), -500.0, size);
    const Vec folded = select(remainder < 0.0, 0.0, 500.0) - remainder;
    return select(size > 500.0, clip(folded, 0.0, 500.0), size);
  });
  const double steepness = 1e-4 / count(z);
  const Vec total = sum(m, [&](const auto& at) {
    const Vec u = at.of(z) + kOptimum;
    const Vec root = sqrt(at.x);
    const Vec shifted = fma(root, 1 / kPi, elementary::kIntegerShift);
    const Vec wave = sin_pi(fma(root, 1 / kPi, elementary::kIntegerShift - shifted));
    // An odd number of half turns and a negative u each change the sign.
    const Bits sign = (to_bits(shifted) << 63) ^ (to_bits(u) & kSignBit);
    const Vec wall = square(max(0.0, abs(u) - 500.0)) * steepness;
    return fma(-from_bits(to_bits(at.x) ^ sign), wave, wall);
  });
  return total + 418.9828872724338 * count(z);
}

// Term j of the definition, less its value at 0, is 2^-j s_j^2 / 2 with s_j = 2 sin(pi 3^j z), and
// s_(j+1) = s_j (3 - s_j^2). That can multiply an error by 9 a step, so it starts afresh at j = 5
// and j = 12. The error then stays below what rounding 2 pi 3^j z costs the plain formula.
template <class View>
WOLFCORE_INLINE Vec weierstrass(const View& z, Workspace work) {
  const auto sines = [&](const View& angles) {
    return transform(angles, work, [](const auto& at) { return 2.0 * sin_pi(at.x); });
  };
  const View reduced = fractions(z, 1, work);
  const View from_0 = sines(reduced);
  const View from_5 = sines(fractions(reduced, 243, work));
  const View from_12 = sines(fractions(reduced, 531441, work));
  return 0.5 * sum(from_0, [&](const auto& at) {
           constexpr int kFirst[] = {0, 5, 12, 21};
           Vec s[] = {at.x, at.of(from_5), at.of(from_12)};
           Vec totals[] = {0.0, 0.0, 0.0};
           WOLFCORE_UNROLL
           for (int step = 0; step < 9; ++step) {
             WOLFCORE_UNROLL
             for (int run = 2; run >= 0; --run) {
               const int j = kFirst[run] + step;
               if (j >= kFirst[run + 1]) continue;
               const Vec ratio = fma(-s[run], s[run], 3.0);
               totals[run] = fma(ratio, 1.0 / (1 << j), totals[run]);
               s[run] *= ratio;
             }
           }
           return 3 * (2 - 0x1p-20) - (totals[0] + totals[1] + totals[2]);
         });
}

template <class View>
WOLFCORE_INLINE Vec zakharov(const View& z) {
  const Vec t2 = square(0.5 * sum(z, [](const auto& at) { return at.i * at.x; }));
  return sphere(z) + t2 + square(t2);
}

template <class View>
WOLFCORE_INLINE Vec value(const cec::Part& part, const View& z, Workspace work) {
  using cec::Basic;
  switch (part.basic) {
    case Basic::ackley:
      return ackley(z, part.constants);
    case Basic::cigar:
      return fma(1e6, sphere(slice(z, 1, z.size - 1)), square(z[0]));
    case Basic::discus:
      return fma(1e6, square(z[0]), sphere(slice(z, 1, z.size - 1)));
    case Basic::elliptic:
      return sum(z, [&](const auto& at) { return at.of(part.constants) * square(at.x); });
    case Basic::griewank:
      return griewank(z, part.constants);
    case Basic::griewank_rosenbrock:
      return griewank_rosenbrock(z, work);
    case Basic::happycat:
    case Basic::hgbat:
      return grooved_bowl(z, part.basic == Basic::happycat);
    case Basic::katsuura:
      return katsuura(z, part.constants, work);
    case Basic::levy:
    case Basic::centred_levy:
      return levy(z, part.basic == Basic::levy ? 1 : 0);
    case Basic::lunacek:
      return lunacek(z, part.constants);
    case Basic::powers:
      return powers(z);
    case Basic::rastrigin:
      return rastrigin(z);
    case Basic::rosenbrock:
      return sum(slice(z, 0, z.size - 1), [](const auto& at) { return valley(at.x, at.next()); });
    case Basic::schaffer6:
      return schaffer6(z, work);
    case Basic::schaffer7:
      return schaffer7(z, work);
    case Basic::schwefel:
      return schwefel(z, work);
    case Basic::weierstrass:
      return weierstrass(z, work);
    case Basic::zakharov:
      return zakharov(z);
    case Basic::sphere:
      break;
  }
  return sphere(z);
}

}  // namespace basic
WOLFCORE_LANES_END
