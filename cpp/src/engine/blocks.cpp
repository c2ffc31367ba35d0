#include "engine/blocks.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace wolfcore {
namespace {

// NaN becomes 0.
double in_unit_range(double x) { return x > 0 ? std::min(x, 1.0) : 0.0; }

// Takes linear time, and works if each key has a position's range to itself, as with `key_at`.
// The loops are apart and without branches, so that the compiler can use vectors.
bool place_directly(double* numbers, std::int32_t count) {
  thread_local std::vector<std::int32_t> spare;
  spare.resize(2 * static_cast<std::size_t>(count) + 1);
  std::int32_t* const positions = spare.data();
  std::int32_t* const items = positions + count;
  const auto length = static_cast<double>(count);
  for (std::int32_t item = 0; item < count; ++item) {
    const double scaled = numbers[item] * length;
    // NaN becomes the length.
    positions[item] = static_cast<std::int32_t>(std::min(length, std::fabs(scaled)));
  }
  std::fill_n(items, count, -1);
  for (std::int32_t item = 0; item < count; ++item) items[positions[item]] = item;
  std::int32_t signs = 0;
  for (std::int32_t position = 0; position < count; ++position) signs |= items[position];
  if (signs < 0) return false;
  std::copy_n(items, count, numbers);
  return true;
}

}  // namespace

void permutation::decode(double* numbers, std::size_t count) {
  if (place_directly(numbers, static_cast<std::int32_t>(count))) return;
  thread_local std::vector<std::pair<double, double>> keyed;
  keyed.resize(count);
  for (std::size_t item = 0; item < count; ++item) {
    keyed[item] = {in_unit_range(numbers[item]), static_cast<double>(item)};
  }
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t position = 0; position < count; ++position) {
    numbers[position] = keyed[position].second;
  }
}

bool permutation::encode(const double* items, std::size_t count, double* keys) {
  std::fill_n(keys, count, 0.0);
  for (std::size_t position = 0; position < count; ++position) {
    const double item = items[position];
    if (!(item >= 0 && item < static_cast<double>(count)) || item != std::floor(item)) return false;
    if (std::exchange(keys[static_cast<std::size_t>(item)], key_at(position, count)) > 0)
      return false;
  }
  return true;
}

double Mixture::spare() const {
  double left = 1;
  for (std::size_t i = 0; i < count_; ++i) left -= least(i);
  return left;
}

bool Mixture::possible() const {
  double room = 0;
  for (std::size_t i = 0; i < count_; ++i) room += range(i);
  return spare() >= -kTolerance && spare() <= room + kTolerance;
}

bool Mixture::fixed() const {
  double room = 0;
  double widest = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    room += range(i);
    widest = std::max(widest, range(i));
  }
  constexpr double kRounding = 1e-15;
  return room == widest || spare() < kRounding || spare() > room - kRounding;
}

double Mixture::fill(const double* weights, double* filled) const {
  // Smaller weights count as 0, as the factor on them could overflow.
  constexpr double kTinyWeight = 1e-200;
  const auto weight = [&](std::size_t i) { return weights[i] > kTinyWeight ? weights[i] : 0; };
  std::fill_n(filled, count_, 0.0);
  double left = std::max(spare(), 0.0);
  // Each round fills at least one share to its limit, or is the last.
  while (true) {
    double weighted = 0;
    double room = 0;
    for (std::size_t i = 0; i < count_; ++i) {
      if (filled[i] == 1) continue;
      weighted += weight(i) * range(i);
      room += range(i);
    }
    const double factor = weighted > 0 ? std::max(left, 0.0) / weighted : 0;
    // Shares without weight take what the others cannot.
    const double base = weighted > 0 || room == 0 ? 0 : in_unit_range(left / room);
    bool overflowed = false;
    for (std::size_t i = 0; i < count_; ++i) {
      if (filled[i] == 1) continue;
      filled[i] = std::min(base + factor * weight(i), 1.0);
      if (filled[i] < 1) continue;
      left -= range(i);
      overflowed = overflowed || factor * weight(i) > 1;
    }
    if (!overflowed) return factor;
  }
}

void Mixture::decode(const double* weights, double* shares) const {
  fill(weights, shares);
  for (std::size_t i = 0; i < count_; ++i) {
    const double most = shares_[i].variable().high;
    shares[i] = shares[i] == 1 ? most : std::min(least(i) + shares[i] * range(i), most);
  }
}

void Mixture::encode(const double* shares, double* weights) const {
  for (std::size_t i = 0; i < count_; ++i) {
    weights[i] = range(i) > 0 ? (shares[i] - least(i)) / range(i) : 0;
  }
}

void Mixture::pull_back(const double* weights, double* gradient) const {
  std::vector<double> filled(count_);
  const double factor = fill(weights, filled.data());
  // What one share gains, those below their limits lose in proportion.
  double moving = 0;
  double moving_gradient = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    if (filled[i] == 1) continue;
    moving += filled[i] * range(i);
    moving_gradient += filled[i] * range(i) * gradient[i];
  }
  for (std::size_t i = 0; i < count_; ++i) {
    const bool moves = filled[i] < 1 && weights[i] >= 0 && moving > 0;
    gradient[i] = moves ? factor * range(i) * (gradient[i] - moving_gradient / moving) : 0;
  }
}

}  // namespace wolfcore
