#pragma once

#include <chrono>
#include <ctime>

namespace wolfcore {

inline double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Good to a few milliseconds, and cheap enough to read after every evaluation.
inline double coarse_seconds_now() {
#if defined(CLOCK_MONOTONIC_COARSE)
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
#else
  return seconds_now();
#endif
}

}  // namespace wolfcore
