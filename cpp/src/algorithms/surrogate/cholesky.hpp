// A Cholesky factor that grows a row at a time. Its first k rows are the factor of the matrix's
// first k rows and columns, so one factor serves every leading subset of the points.
#pragma once

#include <cmath>

#include "algorithms/common/vectors.hpp"

namespace wolfcore::search {

class GrowingCholesky {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const double* row(std::size_t i) const { return &entries_[i * (i + 1) / 2]; }

  void truncate(std::size_t size) {
    size_ = size;
    entries_.resize(size * (size + 1) / 2);
  }

  // Adds a row of the matrix, up to its diagonal. The squared pivot is raised to `least`, which
  // amounts to noise on that row. Returns whether it was above that.
  bool append(const double* matrix_row, double least) {
    entries_.insert(entries_.end(), matrix_row, matrix_row + size_ + 1);
    double* const added = &entries_[entries_.size() - size_ - 1];
    solve_lower(added, size_);
    const double square = added[size_] - dot(added, added, size_);
    added[size_++] = std::sqrt(square > least ? square : least);
    return square > least;
  }

  // v becomes L^-1 v, for the first `count` rows.
  void solve_lower(double* v, std::size_t count) const {
    for (std::size_t i = 0; i < count; ++i) v[i] = (v[i] - dot(row(i), v, i)) / row(i)[i];
  }

  // v becomes L'^-1 v.
  void solve_upper(double* v, std::size_t count) const {
    for (std::size_t i = count; i-- > 0;) {
      v[i] /= row(i)[i];
      add_scaled(v, -v[i], row(i), i);
    }
  }

  [[nodiscard]] double log_determinant(std::size_t count) const {
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += 2 * math::log(row(i)[i]);
    return sum;
  }

 private:
  std::size_t size_ = 0;
  Vector entries_;  // the lower triangle, row by row
};

}  // namespace wolfcore::search
