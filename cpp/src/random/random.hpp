// kWidth neighbouring streams, advanced together in registers.
#pragma once

#include "random/stream.hpp"
#include "simd/elementary.hpp"

WOLFCORE_LANES_BEGIN

// A uniform draw r from [0, 1) with 32 bits. Each reading is exact and costs one step.
struct Draw {
  Vec offset;  // 2^21 + 2 r
  [[nodiscard]] WOLFCORE_INLINE Vec doubled() const { return offset - 0x1p21; }
  [[nodiscard]] WOLFCORE_INLINE Vec symmetric() const { return offset - (0x1p21 + 1); }
  [[nodiscard]] WOLFCORE_INLINE Vec unit() const { return fma(offset, 0.5, -0x1p20); }
};

// The high and the low half of one word.
struct DrawPair {
  Draw first;
  Draw second;
};

WOLFCORE_INLINE Draw low_draw(Bits word) {
  return {from_bits(low_half_under(to_bits(0x1p21), word))};
}
WOLFCORE_INLINE Draw high_draw(Bits word) {
  return {from_bits(high_half_under(to_bits(0x1p21), word))};
}

// Takes the streams from `first` on and writes their state back when it goes out of scope.
//
// In place of the state's third word it keeps the value that the second will have next. The words
// are those of Stream, for one operation less.
class Random {
 public:
  WOLFCORE_INLINE Random(Streams& streams, std::size_t first)
      : home_(streams.words(first)),
        s0_(load(home_)),
        s1_(load(home_ + kBlock)),
        next_s1_(parity(s0_, s1_, load(home_ + 2 * kBlock))),
        s3_(load(home_ + 3 * kBlock)) {}
  Random(const Random&) = delete;
  Random& operator=(const Random&) = delete;
  WOLFCORE_INLINE ~Random() {
    store(home_, s0_);
    store(home_ + kBlock, s1_);
    store(home_ + 2 * kBlock, parity(s0_, s1_, next_s1_));
    store(home_ + 3 * kBlock, s3_);
  }

  WOLFCORE_INLINE Bits word() {
    const Bits result = rotate_left(s0_ + s3_, 23) + s0_;
    const Bits mixed = s3_ ^ s1_;
    const Bits shifted = s1_ << 17;
    s0_ = s0_ ^ mixed;
    const Bits later_s1 = parity(s1_, shifted, s0_);
    s1_ = next_s1_;
    next_s1_ = later_s1;
    s3_ = rotate_left(mixed, 45);
    return result;
  }

  WOLFCORE_INLINE DrawPair pair() {
    const Bits bits = word();
    return {high_draw(bits), low_draw(bits)};
  }

  // In [0, 1), with 53 bits: the same number as Stream::uniform.
  WOLFCORE_INLINE Vec uniform() {
    const Bits bits = word();
    return fma(low_draw((bits >> 11) & 0x1fffff).doubled(), 0x1p-22, high_draw(bits).unit());
  }

  // The same number as Stream::normal.
  WOLFCORE_INLINE Vec normal() {
    const Vec radius = sqrt(-2.0 * unguarded_log(1.0 - uniform()));
    return radius * cos_turns(uniform());
  }

 private:
  static WOLFCORE_INLINE Bits rotate_left(Bits x, int count) {
    return x << count | x >> (64 - count);
  }

  std::uint64_t* home_;
  Bits s0_, s1_, next_s1_, s3_;
};

WOLFCORE_LANES_END
