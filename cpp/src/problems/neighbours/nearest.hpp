// The nearest training rows of one block of test rows.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wolfcore {

// A key is a squared distance whose lowest bits are replaced by the training row's number. Sorting
// keys then needs only minima and maxima, which lanes have.
struct NeighbourQuery {
  const double* training;        // in blocks of kBlock rows, each coordinate by coordinate
  const double* training_norms;  // squared, padded likewise
  std::size_t rows;
  std::size_t dim;
  const double* block;  // one such block of test rows
  const double* block_norms;
  std::uint64_t row_mask;
  std::size_t count;
  // Receives `count` sorted keys for each test row, laid out like `block`. Infinite where the
  // training rows run out.
  double* keys;
};

}  // namespace wolfcore
