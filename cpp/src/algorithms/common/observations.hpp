// The evaluated points of a run in the cube, whoever proposed them: the data of every model.
#pragma once

#include "algorithms/common/context.hpp"

namespace wolfcore::search {

class Observations {
 public:
  // No model can use more, so later points are not kept.
  static constexpr std::size_t kMostRows = 4096;

  explicit Observations(std::size_t dim) : points_(dim), pending_(dim) {}

  // A point from before the run may lie outside the cube. Residuals and `info` are not kept.
  void add(const double* point, const Score& score, const Outputs& outputs);
  // The rows so far are the user's own: known rows and starting points.
  void mark_given() { given_ = size(); }
  // Drops all rows, and later ones too.
  void discard();
  // Whether later points are dropped: there are kMostRows, or they take too much memory.
  [[nodiscard]] bool full() const;
  [[nodiscard]] bool half_full() const;

  [[nodiscard]] std::size_t size() const { return scores_.size(); }
  // The user's own points are among so many first rows.
  [[nodiscard]] std::size_t given() const { return given_; }
  [[nodiscard]] const Rows& points() const { return points_; }
  [[nodiscard]] const Scores& scores() const { return scores_; }
  [[nodiscard]] const Outputs& outputs(std::size_t row) const { return outputs_[row]; }

  // The points that were proposed aside and still wait for their results.
  [[nodiscard]] const Rows& pending() const { return pending_; }
  void set_pending(Rows points) { pending_ = std::move(points); }
  // Returns whether the point was pending.
  bool end_pending(const double* point);

  void state(Serializer& serializer);

 private:
  Rows points_;
  Rows pending_;
  Scores scores_;
  std::vector<Outputs> outputs_;
  std::size_t given_ = 0;
  std::size_t numbers_ = 0;  // in all rows
};

}  // namespace wolfcore::search
