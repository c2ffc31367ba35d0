#pragma once

#include <cmath>

#include "simd/math.hpp"
#include "support/serializer.hpp"

namespace wolfcore {

// The mean of the finite numbers among those added; NaN if there are none.
class FiniteMean {
 public:
  void add(double value) {
    if (!std::isfinite(value)) return;
    // Huge numbers are summed apart, scaled, so that no sum overflows.
    if (std::fabs(value) < 0x1p900) {
      sum_ += value;
    } else {
      huge_sum_ += value * 0x1p-100;
    }
    count_ += 1;
  }

  [[nodiscard]] double value() const {
    return count_ == 0 ? kNaN : sum_ / count_ + huge_sum_ / count_ * 0x1p100;
  }

  void state(Serializer& serializer) { serializer.fields(sum_, huge_sum_, count_); }

 private:
  double sum_ = 0;
  double huge_sum_ = 0;
  double count_ = 0;
};

}  // namespace wolfcore
