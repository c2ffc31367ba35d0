// A few vectors of objectives, stored objective by objective, so that lanes compare them at once.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wolfcore {

// Entry k of vector i is at [k * kColumnLength + i]. A place that is not in use holds infinity.
inline constexpr std::size_t kColumnLength = 32;

// One bit for each of those vectors.
using Places = std::uint32_t;

// The vectors with none of their `count` entries above that of the finite `values`.
using Covering = Places (*)(const double* columns, const double* values, std::size_t count);

// `places` must not be empty.
inline std::size_t first_of(Places places) {
#if defined(__GNUC__) || defined(__clang__)
  return static_cast<std::size_t>(__builtin_ctz(places));
#else
  std::size_t place = 0;
  while ((places >> place & 1) == 0) ++place;
  return place;
#endif
}

}  // namespace wolfcore
