// The lane forms of dot, add_products and fill_normal, from vectors.hpp.
#include "engine/points.hpp"
#include "simd/elementary.hpp"

WOLFCORE_LANES_BEGIN

// The same running sums at every width, so that all paths round alike.
double long_dot(const double* a, const double* b, std::size_t count) {
  constexpr std::size_t kSums = 2 * kBlock;
  Vec lanes[kSums / kWidth];
  WOLFCORE_UNROLL
  for (Vec& sum : lanes) sum = 0.0;
  std::size_t j = 0;
  for (; j + kSums <= count; j += kSums) {
    WOLFCORE_UNROLL
    for (std::size_t k = 0; k < kSums; k += kWidth) {
      lanes[k / kWidth] += load(a + j + k) * load(b + j + k);
    }
  }
  double sums[kBlock];
  WOLFCORE_UNROLL
  for (std::size_t k = 0; k < kBlock; k += kWidth) {
    Vec sum = lanes[k / kWidth] + lanes[(k + kBlock) / kWidth];
    if (j + kBlock <= count) sum += load(a + j + k) * load(b + j + k);
    store(sums + k, sum);
  }
  double rest = 0;
  for (j = count - count % kBlock; j < count; ++j) rest += a[j] * b[j];
  return (((sums[0] + sums[4]) + (sums[2] + sums[6])) +
          ((sums[1] + sums[5]) + (sums[3] + sums[7]))) +
         rest;
}

// add_products for at least kWidth entries and at most kVectors vectors of them, whose sums stay in
// registers. The last vector ends at `count`; where it overlaps another, both get the same sums.
template <std::size_t kVectors>
WOLFCORE_INLINE void add_to_strip(double* to, std::size_t count, const double* factors,
                                  const double* rows, std::size_t stride, std::size_t depth) {
  if constexpr (kVectors > 1) {
    if (count <= (kVectors - 1) * kWidth) {
      return add_to_strip<kVectors - 1>(to, count, factors, rows, stride, depth);
    }
  }
  const auto start = [count](std::size_t v) {
    return v + 1 < kVectors ? v * kWidth : count - kWidth;
  };
  Vec sums[kVectors];
  WOLFCORE_UNROLL
  for (std::size_t v = 0; v < kVectors; ++v) sums[v] = load(to + start(v));
  for (std::size_t k = 0; k < depth; ++k) {
    const Vec factor = factors[k];
    WOLFCORE_UNROLL
    for (std::size_t v = 0; v < kVectors; ++v)
      sums[v] += factor * load(rows + k * stride + start(v));
  }
  WOLFCORE_UNROLL
  for (std::size_t v = 0; v < kVectors; ++v) store(to + start(v), sums[v]);
}

void add_products(double* to, std::size_t count, const double* factors, const double* rows,
                  std::size_t stride, std::size_t depth) {
  if (count < kWidth) {
    for (std::size_t j = 0; j < count; ++j) {
      double sum = to[j];
      for (std::size_t k = 0; k < depth; ++k) sum += factors[k] * rows[k * stride + j];
      to[j] = sum;
    }
    return;
  }
  constexpr std::size_t kVectors = 6;
  constexpr std::size_t kStrip = kVectors * kWidth;
  std::size_t j = 0;
  // The last strip is left at least a whole vector.
  for (; j + kStrip + kWidth <= count; j += kStrip) {
    add_to_strip<kVectors>(to + j, kStrip, factors, rows + j, stride, depth);
  }
  add_to_strip<kVectors + 1>(to + j, count - j, factors, rows + j, stride, depth);
}

// Box and Muller's transform of 2 * `pairs` uniform draws, in place. `pairs` is whole blocks.
void make_normal(double* draws, std::size_t pairs) {
  for (std::size_t j = 0; j < pairs; j += kWidth) {
    const Vec radius = sqrt(-2.0 * unguarded_log(1.0 - load(draws + j)));
    const Vec turns = load(draws + pairs + j);
    store(draws + j, radius * cos_turns(turns));
    store(draws + pairs + j, radius * cos_turns(turns - 0.25));
  }
}

WOLFCORE_LANES_END
