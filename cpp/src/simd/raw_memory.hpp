// Moving a register to and from memory of any type and alignment.
#pragma once

#include <cstring>

#include "simd/target.hpp"

WOLFCORE_LANES_BEGIN
namespace raw {

template <class Register>
WOLFCORE_INLINE Register read(const void* from) {
  Register x;
  std::memcpy(&x, from, sizeof x);
  return x;
}

template <class Register>
WOLFCORE_INLINE void write(void* to, const Register& x) {
  std::memcpy(to, &x, sizeof x);
}

}  // namespace raw
WOLFCORE_LANES_END
