#include "algorithms/common/linear_algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace wolfcore::search {

// Eigen stores columns, so it sees the transpose of each matrix.

bool cholesky(const Rows& matrix, Rows& factor) {
  const auto n = static_cast<Eigen::Index>(matrix.dim());
  const Eigen::LLT<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(matrix[0], n, n).transpose());
  if (solver.info() != Eigen::Success || !solver.matrixLLT().diagonal().allFinite()) return false;
  Eigen::Map<Eigen::MatrixXd>(factor[0], n, n) = solver.matrixU();
  return true;
}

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
