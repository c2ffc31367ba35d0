// Aligned storage, and the limit on what a run may allocate.
#pragma once

#include <cstddef>
#include <new>
#include <string>
#include <vector>

namespace wolfcore {

// Starts on a cache line, so that no vector straddles two and no two threads share one.
template <class T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  LineAllocator() = default;
  template <class Other>
  LineAllocator(const LineAllocator<Other>& /*other*/) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kLine));
  }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kLine); }
  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

template <class T>
using Aligned = std::vector<T, LineAllocator<T>>;

// Half of the machine's memory, in bytes.
double memory_limit();

// Throws std::length_error, naming `what` and the limit, if `bytes` is above it.
void require_memory(double bytes, const std::string& what, double limit = memory_limit());

}  // namespace wolfcore
