// What this processor can do. An instruction set counts only if the operating system also saves
// its registers. All is false on processors other than x86-64.
#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#define WOLFCORE_X86_64
#endif

namespace wolfcore {

struct Processor {
  bool fma = false;
  bool avx2 = false;    // with FMA
  bool avx512 = false;  // F, DQ and VL
  bool slows_after_avx512 = false;
};

Processor detect_processor() noexcept;

// For the inner loops. It is false until the library is initialised, which is safe.
extern const bool processor_has_fma;

}  // namespace wolfcore
