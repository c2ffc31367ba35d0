// How L-SHADE weighs the trials that succeed.
#pragma once

#include <algorithm>

#include "engine/ordering.hpp"

namespace wolfcore::search {

// How much a trial has gained on its parent: in infeasibility if that differs, else in value.
// Always finite and above 0.
inline double gain(const Score& parent, const Score& trial, const Ordering& ordering) {
  const double before = ordering.infeasibility(parent);
  const double after = ordering.infeasibility(trial);
  return std::clamp(before == after ? parent.value - trial.value : before - after, 1e-300, 1e300);
}

// The weighted mean of squares over the weighted mean.
class LehmerMean {
 public:
  void add(double value, double weight) {
    sum_ += weight * value;
    squares_ += weight * value * value;
  }
  [[nodiscard]] double value() const { return sum_ > 0 ? squares_ / sum_ : 0; }

 private:
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace wolfcore::search
