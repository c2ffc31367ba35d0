// For algorithms whose trial reads other members at random, which is slow with a member a lane.
// They keep their members in rows, where a lane is a coordinate. Only the finished trials are laid
// out in blocks, where objectives are fastest.
#pragma once

#include <algorithm>

#include "simd/transpose.hpp"

WOLFCORE_LANES_BEGIN

// The most coordinates that one call of `make` is asked for.
inline constexpr std::size_t kTrialStretch = 16 * kBlock;

// Fills one block of `trials`. make(member, coordinates, row) writes these coordinates of the
// member's trial to the start of `row`, and may go on to the end of a whole block of coordinates.
template <class Make>
WOLFCORE_INLINE void lay_out_trials(Points& trials, Span members, Make make) {
  alignas(8 * kBlock) double rows[kBlock][kTrialStretch];
  for (std::size_t start = 0; start < trials.dim(); start += kTrialStretch) {
    const Span coordinates{start, std::min(trials.dim(), start + kTrialStretch)};
    for (std::size_t k = 0; k < members.size(); ++k) make(members.first + k, coordinates, rows[k]);
    for (std::size_t k = members.size(); k < kBlock; ++k) {
      std::copy_n(rows[0], coordinates.size(), rows[k]);
    }
    transpose(rows, coordinates.size(), trials.point(members.first) + start * kBlock);
  }
}

WOLFCORE_LANES_END
