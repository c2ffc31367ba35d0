// The evaluated points of a run in the cube, whoever proposed them: the data of every model.
#pragma once

#include "algorithms/common/context.hpp"

namespace wolfcore::search {

class Observations {
 public:
  // No model can use more, so later points are not kept.
  static constexpr std::size_t kMostRows = 4096;

  explicit Observations(std::size_t dim) : points_(dim) {}

  // A point from before the run may lie outside the cube. Residuals and `info` are not kept.
  void add(const double* point, const Score& score, const Outputs& outputs);
  // Whether later points are dropped: there are kMostRows, or they take too much memory.
  [[nodiscard]] bool full() const;

  [[nodiscard]] std::size_t size() const { return scores_.size(); }
  [[nodiscard]] const Rows& points() const { return points_; }
  [[nodiscard]] const Scores& scores() const { return scores_; }
  [[nodiscard]] const Outputs& outputs(std::size_t row) const { return outputs_[row]; }

  void state(Serializer& serializer);

 private:
  Rows points_;
  Scores scores_;
  std::vector<Outputs> outputs_;
  std::size_t numbers_ = 0;  // in all rows
};

}  // namespace wolfcore::search
