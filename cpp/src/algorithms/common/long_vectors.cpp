// The lane forms of dot, add_scaled and fill_normal, from search.hpp.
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

void long_add_scaled(double* to, double factor, const double* from, std::size_t count) {
  std::size_t j = 0;
  WOLFCORE_UNROLL_TWICE
  for (; j + kWidth <= count; j += kWidth) store(to + j, load(to + j) + factor * load(from + j));
  for (; j < count; ++j) to[j] += factor * from[j];
}

// Box and Muller's transform of 2 * `pairs` uniform draws, in place. `pairs` is whole blocks.
void make_normal(double* draws, std::size_t pairs) {
  for (std::size_t j = 0; j < pairs; j += kWidth) {
    const Vec radius = sqrt(-2.0 * log(1.0 - load(draws + j)));
    const Vec turns = load(draws + pairs + j);
    store(draws + j, radius * cos_turns(turns));
    store(draws + pairs + j, radius * cos_turns(turns - 0.25));
  }
}

WOLFCORE_LANES_END
