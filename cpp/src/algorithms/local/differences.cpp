#include "algorithms/local/differences.hpp"

#include <cmath>

namespace wolfcore::search {

// The distance that rounding and the walls really give.
double Differences::exact(std::size_t j, double offset) const {
  return clip(x_[j] + offset) - x_[j];
}

// To the other side, or twice as far at a wall.
double Differences::second_offset(std::size_t j) const {
  const double opposite = x_[j] - offsets_[j];
  return exact(j, opposite == clip(opposite) ? -offsets_[j] : 2 * offsets_[j]);
}

void Differences::begin(const Vector& x, const Vector& spacings, bool central) {
  x_ = x;
  central_ = central;
  retrying_ = false;
  for (std::size_t j = 0; j < x.size(); ++j) {
    offsets_[j] = exact(j, x[j] + spacings[j] <= 1 ? spacings[j] : -spacings[j]);
  }
}

void Differences::propose(Rows& batch) const {
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (offsets_[j] == 0) continue;
    batch.append(x_.data())[j] = clip(x_[j] + offsets_[j]);
    if (central_) batch.append(x_.data())[j] = clip(x_[j] + second_offset(j));
  }
}

void Differences::accept(const Vector& at_x, const Rows& terms, std::size_t first) {
  const std::size_t count = at_x.size();
  std::size_t next = first;
  const auto take = [&]() -> const double* {
    const double* row = next < terms.size() ? terms[next++] : nullptr;
    return row != nullptr && all_finite(row, count) ? row : nullptr;
  };
  if (!retrying_) std::fill(known_.begin(), known_.end(), 0.0);
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (!known(j)) std::fill_n(slopes_[j], count, 0.0);
    if (offsets_[j] == 0) continue;
    const double a = offsets_[j];
    const double b = second_offset(j);
    const double* at_a = take();
    const double* at_b = central_ ? take() : nullptr;
    known_[j] = at_a != nullptr || at_b != nullptr ? 1 : 0;
    offsets_[j] = known(j) || central_ || retrying_ ? 0 : exact(j, -a);
    // Through two probes goes a parabola, whose slope at x is their weighted mean.
    const bool both = at_a != nullptr && at_b != nullptr;
    const auto add_slope = [&](const double* at, double weight) {
      for (std::size_t i = 0; at != nullptr && i < count; ++i) {
        slopes_[j][i] += weight * (at[i] - at_x[i]);
      }
    };
    add_slope(at_a, (both ? b / (b - a) : 1) / a);
    add_slope(at_b, (both ? a / (a - b) : 1) / b);
  }
  retrying_ = true;
}

void Differences::state(Serializer& serializer) {
  const std::size_t rows = slopes_.size();
  serializer.fields(x_, offsets_, slopes_, known_, central_, retrying_);
  serializer.require(slopes_.size() == rows);
}

}  // namespace wolfcore::search
