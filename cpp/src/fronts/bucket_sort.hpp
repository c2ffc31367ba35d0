// Sorting by one number. Values along a front are spread evenly, so buckets do nearly all the work,
// and spare the processor the branches of a comparison sort.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "simd/math.hpp"

namespace wolfcore {

struct Keyed {
  double key;  // finite, or infinity
  std::size_t index;
};

// In rising order of key. `before(i, j)` is a total order of the indices that have equal keys.
template <class KeyOf, class Before>
std::vector<Keyed> bucket_sorted(std::size_t count, KeyOf key_of, Before before) {
  constexpr std::size_t kMostForInsertion = 12;
  // Halves cannot overflow.
  double low = kInfinity;
  double high = -kInfinity;
  std::vector<Keyed> given(count);
  for (std::size_t i = 0; i < count; ++i) {
    given[i] = {key_of(i), i};
    low = std::min(low, given[i].key / 2);
    if (given[i].key < kInfinity) high = std::max(high, given[i].key / 2);
  }
  const auto last = static_cast<double>(2 * count);
  const double scale = last / (high - low);
  const auto bucket = [&](const Keyed& one) {
    const double place = (one.key / 2 - low) * scale;
    return static_cast<std::int64_t>(place >= 0 && place < last ? place : last);
  };
  std::vector<std::size_t> ends(2 * count + 1);
  std::size_t fullest = 0;
  for (const Keyed& one : given) fullest = std::max(fullest, ++ends[bucket(one)]);
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::size_t{0});
  std::vector<Keyed> sorted(count);
  for (const Keyed& one : given) sorted[ends[bucket(one)]++] = one;

  const auto less = [&](const Keyed& a, const Keyed& b) {
    return a.key == b.key ? before(a.index, b.index) : a.key < b.key;
  };
  for (std::size_t k = 0, start = 0; fullest > kMostForInsertion && start < count;
       start = ends[k++]) {
    if (ends[k] - start > kMostForInsertion)
      std::sort(&sorted[start], sorted.data() + ends[k], less);
  }
  for (std::size_t i = 1; i < count; ++i) {
    const Keyed one = sorted[i];
    std::size_t place = i;
    for (; place > 0 && less(one, sorted[place - 1]); --place) sorted[place] = sorted[place - 1];
    sorted[place] = one;
  }
  return sorted;
}

}  // namespace wolfcore
