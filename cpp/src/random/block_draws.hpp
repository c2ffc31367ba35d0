// Random words that are drawn in a pass of their own, ahead of the kernel that uses them.
//
// One loop that both draws and uses leaves the processor waiting on its long chain of steps. Two
// short loops keep it busy, and the first has the registers to advance two vectors of streams.
#pragma once

#include <algorithm>
#include <type_traits>

#include "random/random.hpp"

WOLFCORE_LANES_BEGIN

// Calls work(first, group) for points from a whole vector on. `group` is a constant:
// the lanes of two vectors where that many are in use, or else of one. Two vectors share the loads
// of their constants, and fill each other's waits.
template <class Work>
WOLFCORE_INLINE void for_each_group(Span points, Work work) {
  std::size_t first = points.first;
  for (; first + kWidth < points.last; first += 2 * kWidth) {
    work(first, std::integral_constant<std::size_t, 2 * kWidth>());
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
      if constexpr (decltype(group)::value == kWidth || kWidth == kBlock) {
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

  // What Random::pair would give to the vector that starts `lane` streams after that place.
  [[nodiscard]] WOLFCORE_INLINE DrawPair pair(std::size_t place, std::size_t lane = 0) const {
    return {half_of(place + lane, 1), half_of(place + lane, 0)};
  }

 private:
  // One word more keeps the last such load inside.
  alignas(8 * kBlock) std::uint64_t words_[kCapacity * kBlock + 1];
};

// Draws each word when it is read, so the places must be read in order.
struct DirectDraws {
  Random& one;
  Random& two;
  [[nodiscard]] WOLFCORE_INLINE DrawPair pair(std::size_t /*place*/, std::size_t lane) const {
    return lane == 0 ? one.pair() : two.pair();
  }
};

// For blocks with a point a lane, whose every coordinate takes kWords words from the point's own
// stream. Calls move(first, group, coordinates, draws) for each group of points (see
// for_each_group) and each stretch of coordinates that `draws` has the words for. A group may have
// two blocks, so its vector at `lane` lies block_offset(lane, dim) after its first.
template <std::size_t kWords, class Move>
WOLFCORE_INLINE void draw_and_move(Streams& streams, Span points, std::size_t dim, Move move) {
  if constexpr (kWidth == kBlock) {
    // This path has the registers for the streams and the move together.
    for_each_group(points, [&](std::size_t first, auto group) {
      Random one(streams, first);
      if constexpr (decltype(group)::value == kWidth) {
        move(first, group, Span{0, dim}, DirectDraws{one, one});
      } else {
        Random two(streams, first + kWidth);
        move(first, group, Span{0, dim}, DirectDraws{one, two});
      }
    });
  } else {
    constexpr std::size_t kStretch = BlockDraws::kCapacity / kWords;
    BlockDraws draws;
    for_each_block(points, [&](Span block) {
      for (std::size_t start = 0; start < dim; start += kStretch) {
        const Span coordinates{start, std::min(dim, start + kStretch)};
        draws.draw(streams, block, kWords * coordinates.size());
        for_each_group(
            block, [&](std::size_t first, auto group) { move(first, group, coordinates, draws); });
      }
    });
  }
}

WOLFCORE_LANES_END
