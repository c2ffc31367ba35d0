// Random words that are drawn in a pass of their own, ahead of the kernel that uses them.
//
// One loop that both draws and uses leaves the processor waiting on its long chain of steps. Two
// short loops keep it busy, and the first has the registers to advance two vectors of streams.
#pragma once

#include <algorithm>
#include <type_traits>

#include "random/random.hpp"

WOLFCORE_LANES_BEGIN

// Calls work(first, group) for points of one block, from a whole vector on. `group` is a constant:
// the lanes of two vectors where that many are in use, or else of one. Two vectors share the loads
// of their constants, and fill each other's waits.
template <class Work>
WOLFCORE_INLINE void for_each_group(Span points, Work work) {
  std::size_t first = points.first;
  if constexpr (2 * kWidth <= kBlock) {
    for (; first + kWidth < points.last; first += 2 * kWidth) {
      work(first, std::integral_constant<std::size_t, 2 * kWidth>());
    }
  }
  if (first < points.last) work(first, std::integral_constant<std::size_t, kWidth>());
}

// The next words of the streams of one block.
class BlockDraws {
 public:
  // Words for each stream. They leave most of the first-level cache to the points.
  static constexpr std::size_t kCapacity = 128;

  // Takes `count` words from each stream of `lanes`, which starts a block and does not cross it.
  WOLFCORE_NOINLINE void draw(Streams& streams, Span lanes, std::size_t count) {
    for_each_group(lanes, [&](std::size_t first, auto group) {
      std::uint64_t* const words = words_ + first % kBlock;
      const std::size_t end = count * kBlock;
      Random one(streams, first);
      if constexpr (decltype(group)::value == kWidth) {
        WOLFCORE_UNROLL_TWICE
        for (std::size_t k = 0; k < end; k += kBlock) store(words + k, one.word());
      } else {
        Random two(streams, first + kWidth);
        WOLFCORE_UNROLL_TWICE
        for (std::size_t k = 0; k < end; k += kBlock) {
          store(words + k, one.word());
          store(words + k + kWidth, two.word());
        }
      }
    });
  }

  // Word k of the block's stream i has the place k * kBlock + i. This reads its low half, or with
  // `half` = 1 its high half.
  [[nodiscard]] WOLFCORE_INLINE Draw half_of(std::size_t place, std::size_t half) const {
#if defined(WOLFCORE_PATH_avx2)
    // A load from four bytes on does the work of a shift.
    const auto* const bytes = reinterpret_cast<const char*>(words_ + place);
    return low_draw(Bits(raw::read<raw::Word>(bytes + 4 * half)));
#else
    return half == 1 ? high_draw(load(words_ + place)) : low_draw(load(words_ + place));
#endif
  }

  // What Random::pair would give.
  [[nodiscard]] WOLFCORE_INLINE DrawPair pair(std::size_t place) const {
    return {half_of(place, 1), half_of(place, 0)};
  }

 private:
  // One word more keeps the last such load inside.
  alignas(8 * kBlock) std::uint64_t words_[kCapacity * kBlock + 1];
};

// Draws each word when it is read, so the places must be read in order.
struct DirectDraws {
  Random& random;
  [[nodiscard]] WOLFCORE_INLINE DrawPair pair(std::size_t /*place*/) const { return random.pair(); }
};

// For a block with a point a lane, whose every coordinate takes kWords words from the point's own
// stream. Calls move(first, group, coordinates, draws) for each group of points (see
// for_each_group) and each stretch of coordinates that `draws` has the words for.
template <std::size_t kWords, class Move>
WOLFCORE_INLINE void draw_and_move(Streams& streams, Span points, std::size_t dim, Move move) {
  if constexpr (kWidth == kBlock) {
    // A single vector of streams would wait on itself in a pass of its own. The move fills the
    // gaps.
    Random random(streams, points.first);
    const DirectDraws draws{random};
    move(points.first, std::integral_constant<std::size_t, kWidth>(), Span{0, dim}, draws);
  } else {
    constexpr std::size_t kStretch = BlockDraws::kCapacity / kWords;
    BlockDraws draws;
    for (std::size_t start = 0; start < dim; start += kStretch) {
      const Span coordinates{start, std::min(dim, start + kStretch)};
      draws.draw(streams, points, kWords * coordinates.size());
      for_each_group(
          points, [&](std::size_t first, auto group) { move(first, group, coordinates, draws); });
    }
  }
}

WOLFCORE_LANES_END
