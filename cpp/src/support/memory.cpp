#include "support/memory.hpp"

#include <cmath>
#include <stdexcept>

#include "support/text.hpp"

#if defined(_WIN32)
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace wolfcore {
namespace {

double physical_memory() {
#if defined(_WIN32)
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  GlobalMemoryStatusEx(&status);
  return static_cast<double>(status.ullTotalPhys);
#else
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
}

double gibibytes(double bytes) { return std::ceil(bytes / 0x1p30 * 100) / 100; }

}  // namespace

double memory_limit() {
  static const double limit = physical_memory() / 2;
  return limit;
}

void require_memory(double bytes, const std::string& what, double limit) {
  if (bytes <= limit) return;
  throw std::length_error(text(what, " needs ", gibibytes(bytes), " GiB of memory; the limit is ",
                               gibibytes(limit), " GiB",
                               limit == memory_limit() ? ", half of this machine's" : ""));
}

}  // namespace wolfcore
