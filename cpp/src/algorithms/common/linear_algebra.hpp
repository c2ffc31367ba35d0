// The two factorisations that the searches need.
#pragma once

#include "algorithms/common/vectors.hpp"

namespace wolfcore::search {

// Finds the lower triangular L with L L' = matrix, whose lower triangle alone is read.
// Returns false if the matrix is not positive definite.
bool cholesky(const Rows& matrix, Rows& factor);

// Replaces a symmetric matrix, given by its lower triangle, with its eigenvectors, one a row.
// Returns the eigenvalues in rising order, or none if it fails.
Vector diagonalise(Rows& matrix);

}  // namespace wolfcore::search
