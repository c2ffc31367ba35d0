// Vectors and matrices for the searches of the unit cube. The code is compiled once, so all paths
// agree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "random/stream.hpp"
#include "simd/path.hpp"
#include "support/serializer.hpp"

namespace wolfcore::search {

using Vector = std::vector<double>;

// Vectors of one length, stored one after another.
class Rows {
 public:
  explicit Rows(std::size_t dim, std::size_t count = 0) : dim_(dim), data_(dim * count) {}

  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] std::size_t size() const { return data_.size() / dim_; }
  double* operator[](std::size_t i) { return data_.data() + i * dim_; }
  const double* operator[](std::size_t i) const { return data_.data() + i * dim_; }

  void resize(std::size_t count) { data_.resize(count * dim_); }
  void set(std::size_t i, const double* row) { std::copy_n(row, dim_, (*this)[i]); }
  // Returns the copy.
  double* append(const double* row) { return &*data_.insert(data_.end(), row, row + dim_); }
  void drop_first() {
    data_.erase(data_.begin(), data_.begin() + static_cast<std::ptrdiff_t>(dim_));
  }

  void state(Serializer& serializer);

 private:
  std::size_t dim_;
  Vector data_;
};

// A list whose length is part of the state.
template <class T>
void list_state(Serializer& serializer, std::vector<T>& list) {
  std::size_t count = list.size();
  serializer.length(count);
  list.resize(count);
  serializer.fields(list);
}

// NaN becomes 0, so the result is always in the cube.
inline double clip(double x) { return x > 0 ? std::min(x, 1.0) : 0.0; }

// From this length on, a call into the lanes pays.
inline constexpr std::size_t kLongVector = 64;

// A vector times a matrix: to[j] += factors[k] * rows[k * stride + j] for each j below `count`,
// with k rising from 0 to depth - 1.
inline void add_products(double* to, std::size_t count, const double* factors, const double* rows,
                         std::size_t stride, std::size_t depth) {
  light_path().add_products(to, count, factors, rows, stride, depth);
}

inline void add_scaled(double* to, double factor, const double* from, std::size_t count) {
  if (count >= kLongVector) return add_products(to, count, &factor, from, 0, 1);
  for (std::size_t j = 0; j < count; ++j) to[j] += factor * from[j];
}

double dot(const double* a, const double* b, std::size_t count);
double largest_magnitude(const Vector& v);
bool all_finite(const double* numbers, std::size_t count);

void append_uniform(Rows& rows, std::size_t count, Stream& random);
double log_uniform(Stream& random, double low, double high);
void fill_normal(double* to, std::size_t count, Stream& random);

}  // namespace wolfcore::search
