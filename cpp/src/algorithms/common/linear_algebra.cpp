#include "algorithms/common/linear_algebra.hpp"

#include <Eigen/Eigenvalues>

namespace wolfcore::search {

bool cholesky(const Rows& matrix, Rows& factor) {
  const std::size_t n = matrix.dim();
  // L, and above the diagonal -L', so that a column of L is worked out along a row.
  Rows work(n, n);
  for (std::size_t j = 0; j < n; ++j) {
    double* const row = work[j];
    for (std::size_t i = j; i < n; ++i) row[i] = matrix[i][j];
    add_products(row + j, n - j, row, work[0] + j, n, j);
    if (!(row[j] > 0 && row[j] < kInfinity)) return false;
    row[j] = std::sqrt(row[j]);
    const double inverse = 1 / row[j];
    for (std::size_t i = j + 1; i < n; ++i) {
      work[i][j] = row[i] * inverse;
      row[i] = -work[i][j];
    }
  }
  for (std::size_t j = 0; j < n; ++j) {
    std::fill(std::copy_n(work[j], j + 1, factor[j]), factor[j] + n, 0.0);
  }
  return true;
}

// Eigen stores columns, so it sees the transpose of the matrix.
Vector diagonalise(Rows& matrix) {
  const auto n = static_cast<Eigen::Index>(matrix.dim());
  Eigen::Map<Eigen::MatrixXd> view(matrix[0], n, n);
  if (!view.allFinite()) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view.transpose());
  if (solver.info() != Eigen::Success) return {};
  view = solver.eigenvectors();
  return {solver.eigenvalues().data(), solver.eigenvalues().data() + n};
}

}  // namespace wolfcore::search
