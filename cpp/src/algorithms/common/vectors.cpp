#include "algorithms/common/vectors.hpp"

#include <array>
#include <cmath>

namespace wolfcore::search {

void Rows::state(Serializer& serializer) {
  list_state(serializer, data_);
  serializer.require(data_.size() % dim_ == 0);
}

double dot(const double* a, const double* b, std::size_t count) {
  if (count >= kLongVector) return light_path().long_dot(a, b, count);
  // Four running sums let the additions overlap, in an order that is still fixed.
  std::array<double, 4> sums{};
  std::size_t j = 0;
  for (; j + 4 <= count; j += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += a[j + k] * b[j + k];
  }
  for (; j < count; ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double largest_magnitude(const Vector& v) {
  double largest = 0;
  for (const double x : v) largest = std::max(largest, std::fabs(x));
  return largest;
}

bool all_finite(const double* numbers, std::size_t count) {
  return std::all_of(numbers, numbers + count, [](double x) { return std::isfinite(x); });
}

void append_uniform(Rows& rows, std::size_t count, Stream& random) {
  const std::size_t first = rows.size();
  rows.resize(first + count);
  std::generate_n(rows[first], count * rows.dim(), [&] { return random.uniform(); });
}

double log_uniform(Stream& random, double low, double high) {
  return low * math::pow(high / low, random.uniform());
}

// Marsaglia's polar method, which gives two numbers for one logarithm. Most of a long vector
// is made in lanes instead.
void fill_normal(double* to, std::size_t count, Stream& random) {
  const std::size_t in_lanes = count >= kLongVector ? count - count % (2 * kBlock) : 0;
  std::generate_n(to, in_lanes, [&] { return random.uniform(); });
  if (in_lanes > 0) light_path().make_normal(to, in_lanes / 2);
  for (std::size_t j = in_lanes; j < count; j += 2) {
    double u = 0;
    double v = 0;
    double square = 0;
    for (int attempt = 0; attempt < 64 && !(square > 0 && square < 1); ++attempt) {
      u = 2 * random.uniform() - 1;
      v = 2 * random.uniform() - 1;
      square = u * u + v * v;
    }
    const double scale = std::sqrt(-2 * math::log(square) / square);
    to[j] = u * scale;
    if (j + 1 < count) to[j + 1] = v * scale;
  }
}

}  // namespace wolfcore::search
