// A lane file is compiled once per instruction set. It includes its headers first and then puts its
// code between WOLFCORE_LANES_BEGIN and WOLFCORE_LANES_END.
//
// Wide instructions are enabled for that region alone and never by a compiler flag. Inline
// functions of the standard library thus stay at the baseline, whichever copy the linker keeps.
// The region must hold no global with a constructor: it would run on every processor.
#pragma once

#include <cstddef>

#if defined(WOLFCORE_PATH_avx512)
#define WOLFCORE_PATH avx512
#define WOLFCORE_FEATURES "avx2,fma,avx512f,avx512dq,avx512vl"
#define WOLFCORE_WIDTH 8
#elif defined(WOLFCORE_PATH_avx2)
#define WOLFCORE_PATH avx2
#define WOLFCORE_FEATURES "avx2,fma"
#define WOLFCORE_WIDTH 4
#elif defined(WOLFCORE_PATH_neon)
#define WOLFCORE_PATH neon
#define WOLFCORE_WIDTH 2
#elif defined(WOLFCORE_PATH_portable)
#define WOLFCORE_PATH portable
#define WOLFCORE_WIDTH WOLFCORE_PORTABLE_WIDTH
#else
#error "Only a file that is compiled once per instruction set may use lanes"
#endif

#define WOLFCORE_PRAGMA_TEXT(text) _Pragma(#text)
#define WOLFCORE_PRAGMA(text) WOLFCORE_PRAGMA_TEXT(text)

// clang-format off
#if !defined(WOLFCORE_FEATURES)
#define WOLFCORE_LANES_BEGIN namespace wolfcore::WOLFCORE_PATH {
#define WOLFCORE_LANES_END }
#elif defined(__clang__)
#define WOLFCORE_LANES_BEGIN \
  WOLFCORE_PRAGMA(clang attribute push(__attribute__((target(WOLFCORE_FEATURES))), apply_to = function)) \
  namespace wolfcore::WOLFCORE_PATH {
#define WOLFCORE_LANES_END } WOLFCORE_PRAGMA(clang attribute pop)
#else
#define WOLFCORE_LANES_BEGIN \
  WOLFCORE_PRAGMA(GCC push_options) WOLFCORE_PRAGMA(GCC target(WOLFCORE_FEATURES)) \
  namespace wolfcore::WOLFCORE_PATH {
#define WOLFCORE_LANES_END } WOLFCORE_PRAGMA(GCC pop_options)
#endif
// clang-format on

// clang-cl does not define __GNUC__.
#if defined(__GNUC__) || defined(__clang__)
#define WOLFCORE_INLINE inline __attribute__((always_inline))
#define WOLFCORE_NOINLINE __attribute__((noinline))
#define WOLFCORE_UNROLL _Pragma("GCC unroll 16")
#define WOLFCORE_UNROLL_TWICE _Pragma("GCC unroll 2")
#else
#define WOLFCORE_INLINE inline
#define WOLFCORE_NOINLINE
#define WOLFCORE_UNROLL
#define WOLFCORE_UNROLL_TWICE
#endif

namespace wolfcore::WOLFCORE_PATH {
inline constexpr std::size_t kWidth = WOLFCORE_WIDTH;
}
