// Registers as plain arrays, for compilers without vector types.
#pragma once

#include <cstdint>

#include "simd/raw_memory.hpp"

WOLFCORE_LANES_BEGIN
namespace raw {

template <class T>
struct Array {
  T lane[kWidth];
  T& operator[](std::size_t i) { return lane[i]; }
  T operator[](std::size_t i) const { return lane[i]; }
};

using Real = Array<double>;
using Word = Array<std::uint64_t>;
using Flag = Array<bool>;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define WOLFCORE_BY_LANE(Result, signature, expression)             \
  inline Result signature {                                         \
    Result out;                                                     \
    for (std::size_t i = 0; i < kWidth; ++i) out[i] = (expression); \
    return out;                                                     \
  }
// NOLINTEND(bugprone-macro-parentheses)

WOLFCORE_BY_LANE(Real, operator+(Real a, Real b), a[i] + b[i])
WOLFCORE_BY_LANE(Real, operator-(Real a, Real b), a[i] - b[i])
WOLFCORE_BY_LANE(Real, operator*(Real a, Real b), a[i] * b[i])
WOLFCORE_BY_LANE(Real, operator/(Real a, Real b), a[i] / b[i])
WOLFCORE_BY_LANE(Real, operator-(Real a), -a[i])
WOLFCORE_BY_LANE(Flag, operator<(Real a, Real b), a[i] < b[i])
WOLFCORE_BY_LANE(Flag, operator<=(Real a, Real b), a[i] <= b[i])
WOLFCORE_BY_LANE(Flag, operator==(Real a, Real b), a[i] == b[i])
WOLFCORE_BY_LANE(Flag, operator&(Flag a, Flag b), a[i] && b[i])
WOLFCORE_BY_LANE(Flag, operator|(Flag a, Flag b), a[i] || b[i])
WOLFCORE_BY_LANE(Flag, operator~(Flag a), !a[i])
WOLFCORE_BY_LANE(Word, operator+(Word a, Word b), a[i] + b[i])
WOLFCORE_BY_LANE(Word, operator-(Word a, Word b), a[i] - b[i])
WOLFCORE_BY_LANE(Word, operator&(Word a, Word b), a[i] & b[i])
WOLFCORE_BY_LANE(Word, operator|(Word a, Word b), a[i] | b[i])
WOLFCORE_BY_LANE(Word, operator^(Word a, Word b), a[i] ^ b[i])
WOLFCORE_BY_LANE(Word, operator+(Word a, std::uint64_t b), a[i] + b)
WOLFCORE_BY_LANE(Word, operator<<(Word a, int count), a[i] << count)
WOLFCORE_BY_LANE(Word, operator>>(Word a, int count), a[i] >> count)
WOLFCORE_BY_LANE(Real, select(Flag mask, Real yes, Real no), mask[i] ? yes[i] : no[i])

#undef WOLFCORE_BY_LANE

}  // namespace raw
WOLFCORE_LANES_END
