// For AVX2 and AVX-512. The lane headers that a file includes after this one get a lane type of two
// registers, in the path's inner namespace `doubled`. A formula with short loops and long chains
// then does twice the work for each wait, branch and load of a constant.
#pragma once

#include "simd/raw_vector.hpp"

namespace wolfcore::WOLFCORE_PATH::doubled {
namespace single = wolfcore::WOLFCORE_PATH;
}

#undef WOLFCORE_PATH
#if defined(WOLFCORE_PATH_avx512)
#define WOLFCORE_PATH avx512::doubled
#else
#define WOLFCORE_PATH avx2::doubled
#endif

WOLFCORE_LANES_BEGIN

namespace half = single::raw;
inline constexpr std::size_t kWidth = 2 * single::kWidth;

namespace raw {

template <class Half>
struct Pair {
  Half low;
  Half high;
  WOLFCORE_INLINE auto operator[](std::size_t i) const {
    return i < kWidth / 2 ? low[i] : high[i - kWidth / 2];
  }
};

using Real = Pair<half::Real>;
using Word = Pair<half::Word>;
using Flag = Pair<half::Flag>;

template <class To>
WOLFCORE_INLINE To read(const void* from) {
  using Half = decltype(To::low);
  return {half::read<Half>(from), half::read<Half>(static_cast<const char*>(from) + sizeof(Half))};
}
template <class Half>
WOLFCORE_INLINE void write(void* to, const Pair<Half>& x) {
  half::write(to, x.low);
  half::write(static_cast<char*>(to) + sizeof(Half), x.high);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define WOLFCORE_OPERATOR(Result, Operand, sign)                             \
  WOLFCORE_INLINE Result operator sign(const Operand& a, const Operand& b) { \
    return {a.low sign b.low, a.high sign b.high};                           \
  }
#define WOLFCORE_WITH_NUMBER(Number, sign)                      \
  WOLFCORE_INLINE Word operator sign(const Word& a, Number b) { \
    return {a.low sign b, a.high sign b};                       \
  }
#define WOLFCORE_FUNCTION(Result, name)                         \
  template <class... Halves>                                    \
  WOLFCORE_INLINE Result name(const Pair<Halves>&... each) {    \
    return {half::name(each.low...), half::name(each.high...)}; \
  }
// NOLINTEND(bugprone-macro-parentheses)

WOLFCORE_OPERATOR(Real, Real, +)
WOLFCORE_OPERATOR(Real, Real, -)
WOLFCORE_OPERATOR(Real, Real, *)
WOLFCORE_OPERATOR(Real, Real, /)
WOLFCORE_OPERATOR(Flag, Real, <)
WOLFCORE_OPERATOR(Flag, Real, <=)
WOLFCORE_OPERATOR(Flag, Real, ==)
WOLFCORE_OPERATOR(Flag, Flag, &)
WOLFCORE_OPERATOR(Flag, Flag, |)
WOLFCORE_OPERATOR(Word, Word, +)
WOLFCORE_OPERATOR(Word, Word, -)
WOLFCORE_OPERATOR(Word, Word, &)
WOLFCORE_OPERATOR(Word, Word, |)
WOLFCORE_OPERATOR(Word, Word, ^)
WOLFCORE_WITH_NUMBER(std::uint64_t, +)
WOLFCORE_WITH_NUMBER(int, <<)
WOLFCORE_WITH_NUMBER(int, >>)
WOLFCORE_FUNCTION(Real, select)
WOLFCORE_FUNCTION(Real, fma)
WOLFCORE_FUNCTION(Real, sqrt)
WOLFCORE_FUNCTION(Real, floor)
WOLFCORE_FUNCTION(Real, nearest)
WOLFCORE_FUNCTION(Real, min)
WOLFCORE_FUNCTION(Real, max)
#if defined(WOLFCORE_PATH_avx512)
WOLFCORE_FUNCTION(Word, high_half_under)
template <int kTruthTable>
WOLFCORE_INLINE Word logic(const Word& a, const Word& b, const Word& c) {
  return {half::logic<kTruthTable>(a.low, b.low, c.low),
          half::logic<kTruthTable>(a.high, b.high, c.high)};
}
#else
WOLFCORE_FUNCTION(Word, low_half_under)
#endif

#undef WOLFCORE_OPERATOR
#undef WOLFCORE_WITH_NUMBER
#undef WOLFCORE_FUNCTION

WOLFCORE_INLINE Real operator-(const Real& a) { return {-a.low, -a.high}; }
WOLFCORE_INLINE Flag operator~(const Flag& a) { return {~a.low, ~a.high}; }
WOLFCORE_INLINE Real broadcast(double x) { return {half::broadcast(x), half::broadcast(x)}; }
WOLFCORE_INLINE unsigned lane_bits(const Flag& mask) {
  return half::lane_bits(mask.low) | half::lane_bits(mask.high) << kWidth / 2;
}

}  // namespace raw
WOLFCORE_LANES_END
