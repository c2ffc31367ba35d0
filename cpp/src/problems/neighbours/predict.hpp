// k-nearest-neighbour predictions for one fold, by Euclidean distance with equal weights.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wolfcore {

struct Indices {
  const std::int64_t* data;
  std::size_t size;
  std::size_t operator[](std::size_t k) const { return static_cast<std::size_t>(data[k]); }
};

struct NeighbourFold {
  const double* table;  // row by row, finite
  std::size_t width;
  // A column j enters as table * scales[j] + offsets[j].
  const double* scales;
  const double* offsets;
  const double* targets;  // for each row its class, from 0, or its value
  std::size_t classes;    // 0 for regression
  std::size_t neighbours;
  Indices training;
  Indices test;
};

// Writes a prediction for each test row, from the given columns. A tied vote goes to the lowest
// class. Returns false if rows at the same distance, within rounding, compete for the last places
// and the choice changes a prediction: each library breaks such ties in its own way.
bool predict_fold(const NeighbourFold& fold, Indices columns, double* predictions);

}  // namespace wolfcore
