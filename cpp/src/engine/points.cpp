#include "engine/points.hpp"

#include <cstring>

namespace wolfcore {
namespace {

// With constant steps, and several numbers read before any is written, they move together.
template <std::size_t kFromStep, std::size_t kToStep>
void copy_strided(const double* from, double* to, std::size_t count) {
  constexpr std::size_t kTogether = 4;
  std::size_t j = 0;
  for (; j + kTogether <= count; j += kTogether) {
    double numbers[kTogether];
    for (std::size_t k = 0; k < kTogether; ++k) numbers[k] = from[(j + k) * kFromStep];
    for (std::size_t k = 0; k < kTogether; ++k) to[(j + k) * kToStep] = numbers[k];
  }
  for (; j < count; ++j) to[j * kToStep] = from[j * kFromStep];
}

}  // namespace

void Points::copy(const double* from, Layout from_layout, double* to, Layout to_layout) const {
  if (from_layout == Layout::blocks) {
    if (to_layout == Layout::blocks) return copy_strided<kBlock, kBlock>(from, to, dim_);
    return copy_strided<kBlock, 1>(from, to, dim_);
  }
  if (to_layout == Layout::blocks) return copy_strided<1, kBlock>(from, to, dim_);
  std::memmove(to, from, dim_ * sizeof(double));
}

}  // namespace wolfcore
