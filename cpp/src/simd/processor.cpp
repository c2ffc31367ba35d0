// The compilers' own built-ins for this need a runtime library that clang-cl does not link.
#include "simd/processor.hpp"

#include <cstdint>

#if defined(WOLFCORE_X86_64) && (defined(__GNUC__) || defined(__clang__))
#include <cpuid.h>
#elif defined(WOLFCORE_X86_64)
#include <intrin.h>
#endif

namespace wolfcore {

#if defined(WOLFCORE_X86_64)
namespace {

struct Registers {
  std::uint32_t eax, ebx, ecx, edx;
};

#if defined(__GNUC__) || defined(__clang__)
Registers cpuid(int leaf) {
  Registers out{};
  __cpuid_count(leaf, 0, out.eax, out.ebx, out.ecx, out.edx);
  return out;
}

std::uint32_t saved_registers() {
  std::uint32_t low = 0;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
}
#else
Registers cpuid(int leaf) {
  int out[4];
  __cpuidex(out, leaf, 0);
  return {static_cast<std::uint32_t>(out[0]), static_cast<std::uint32_t>(out[1]),
          static_cast<std::uint32_t>(out[2]), static_cast<std::uint32_t>(out[3])};
}

std::uint32_t saved_registers() { return static_cast<std::uint32_t>(_xgetbv(0)); }
#endif

bool has(std::uint32_t flags, std::uint32_t wanted) { return (flags & wanted) == wanted; }

// The flags, from volume 2 of Intel's Software Developer's Manual.
constexpr std::uint32_t kFma = 1U << 12;
constexpr std::uint32_t kXgetbvAndAvx = 1U << 27 | 1U << 28;
constexpr std::uint32_t kAvx2 = 1U << 5;
constexpr std::uint32_t kAvx512 = 1U << 16 | 1U << 17 | 1U << 31;
constexpr std::uint32_t kAvxRegisters = 0x06;
#if defined(__APPLE__)
// macOS begins to save them when they are first used.
constexpr std::uint32_t kAvx512Registers = 0;
#else
constexpr std::uint32_t kAvx512Registers = 0xe0;
#endif
// Family 6, model 85: the Xeons called Skylake, Cascade Lake and Cooper Lake.
constexpr std::uint32_t kFamilyAndModel = 0x0fff0ff0;
constexpr std::uint32_t kSkylakeXeon = 0x00050650;

}  // namespace

Processor detect_processor() noexcept {
  const Registers basic = cpuid(1);
  if (!has(basic.ecx, kXgetbvAndAvx) || !has(saved_registers(), kAvxRegisters)) return {};
  const std::uint32_t extended = cpuid(0).eax >= 7 ? cpuid(7).ebx : 0;
  Processor found;
  found.fma = has(basic.ecx, kFma);
  found.avx2 = found.fma && has(extended, kAvx2);
  found.avx512 = found.avx2 && has(extended, kAvx512) && has(saved_registers(), kAvx512Registers);
  found.slows_after_avx512 = (basic.eax & kFamilyAndModel) == kSkylakeXeon;
  return found;
}
#else
Processor detect_processor() noexcept { return {}; }
#endif

const bool processor_has_fma = detect_processor().fma;

}  // namespace wolfcore
