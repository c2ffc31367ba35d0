// The matrix kernels, at sizes on both sides of every vector and strip.
#include <cmath>

#include "algorithms/common/linear_algebra.hpp"
#include "check.hpp"

namespace wolfcore::test {

using search::Rows;
using search::Vector;

TEST(products_are_added_in_the_order_of_a_plain_loop) {
  constexpr std::size_t kLength = 120;
  constexpr std::size_t kDepth = 5;
  Stream stream(1, Purpose::control);
  Rows rows(kLength);
  search::append_uniform(rows, kDepth + 2, stream);
  const double* const factors = rows[kDepth];
  for (std::size_t count = 0; count < kLength; ++count) {
    Vector sums(rows[kDepth + 1], rows[kDepth + 1] + kLength);
    Vector expected = sums;
    for (std::size_t k = 0; k < kDepth; ++k) {
      for (std::size_t j = 0; j < count; ++j) expected[j] += factors[k] * rows[k][j];
    }
    search::add_products(sums.data(), count, factors, rows[0], kLength, kDepth);
    CHECK(sums == expected);
  }
}

TEST(cholesky_finds_the_factor_that_made_the_matrix) {
  Stream stream(1, Purpose::control);
  for (const std::size_t n : {1, 2, 7, 8, 9, 57, 70}) {
    Rows lower(n, n), matrix(n, n), factor(n);
    search::append_uniform(factor, n, stream);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) lower[i][j] = stream.uniform() + (i == j ? 3 : -0.5);
      for (std::size_t j = 0; j < n; ++j) {
        matrix[i][j] = j <= i ? search::dot(lower[i], lower[j], n) : kNaN;
      }
    }
    CHECK(search::cholesky(matrix, factor));
    for (std::size_t k = 0; k < n * n; ++k) CHECK(std::fabs(factor[0][k] - lower[0][k]) < 1e-13);
    for (const double corner : {-1.0, kInfinity, kNaN}) {
      matrix[n - 1][n - 1] = corner;
      CHECK(!search::cholesky(matrix, factor));
    }
  }
}

}  // namespace wolfcore::test
