// Random streams: xoshiro256++ by Blackman and Vigna, seeded through SplitMix64's mixing function.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/points.hpp"
#include "simd/math.hpp"
#include "support/serializer.hpp"

namespace wolfcore {

// Streams of different purposes are independent under one seed. Changing a number changes results.
enum class Purpose : std::uint8_t {
  wolves = 0,
  control = 1,
  coordinates = 2,
  noise = 3,
  instance = 4,
  islands = 16,
  side_search = 17
};

inline constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

inline std::uint64_t mix_bits(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

// One stream, for draws that a whole pack shares.
class Stream {
 public:
  Stream(std::uint64_t seed, Purpose purpose, std::uint64_t index = 0) {
    std::uint64_t key = mix_bits(seed + kGoldenGamma) + static_cast<std::uint64_t>(purpose);
    key = mix_bits(mix_bits(key) + index);
    for (std::uint64_t& word : state_) word = mix_bits(key += kGoldenGamma);
  }

  std::uint64_t word() {
    auto& [s0, s1, s2, s3] = state_;
    const std::uint64_t result = rotate_left(s0 + s3, 23) + s0;
    const std::uint64_t shifted = s1 << 17;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= shifted;
    s3 = rotate_left(s3, 45);
    return result;
  }

  // In [0, 1), with 53 bits.
  double uniform() { return static_cast<double>(word() >> 11) * 0x1p-53; }

  // In 0 .. count - 1.
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
  }

  // Box and Muller's transform of two uniform draws.
  double normal() {
    const double radius = std::sqrt(-2 * math::log(1 - uniform()));
    return radius * math::cos_turns(uniform());
  }

  [[nodiscard]] const std::array<std::uint64_t, 4>& words() const { return state_; }
  void state(Serializer& serializer) { serializer.fields(state_); }

 private:
  static std::uint64_t rotate_left(std::uint64_t x, int count) {
    return x << count | x >> (64 - count);
  }

  std::array<std::uint64_t, 4> state_{};
};

// One stream a wolf, stored so that neighbouring wolves advance together in lanes (see Random).
// Stream i is Stream(seed, purpose, i).
class Streams {
 public:
  Streams(std::uint64_t seed, Purpose purpose, std::size_t count) : words_(4 * padded(count)) {
    for (std::size_t i = 0; i < padded(count); ++i) set(i, Stream(seed, purpose, i).words());
  }

  std::array<std::uint64_t, 4> get(std::size_t stream) {
    const std::uint64_t* first = words(stream);
    return {first[0], first[kBlock], first[2 * kBlock], first[3 * kBlock]};
  }
  void set(std::size_t stream, const std::array<std::uint64_t, 4>& state) {
    for (std::size_t k = 0; k < 4; ++k) words(stream)[k * kBlock] = state[k];
  }

  // The first state word of a stream; the other three follow at steps of kBlock.
  std::uint64_t* words(std::size_t stream) { return &words_[block_offset(stream, 4)]; }
  void state(Serializer& serializer) { serializer.fields(words_); }

 private:
  Aligned<std::uint64_t> words_;
};

}  // namespace wolfcore
