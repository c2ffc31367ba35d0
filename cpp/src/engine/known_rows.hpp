// Evaluations that the run did not make: a table from before it, and rows that were added later.
//
// A table names its columns, but a run learns which constraints it has only from its first
// evaluation that succeeds. Until then the table's own constraints stand in for them.
#pragma once

#include "engine/evaluation_log.hpp"
#include "engine/point_cache.hpp"
#include "engine/space.hpp"

namespace wolfcore {

// All lists go row by row, in the user's units and signs.
struct KnownTable {
  std::size_t size = 0;
  std::vector<double> x;
  std::vector<double> values;  // one for each objective; NaN if the evaluation has failed
  std::vector<std::string> columns;
  std::vector<double> cells;
  OutputCounts constraints;  // the first columns are the table's inequalities and then equalities
  double tolerance = 0;      // of those equalities
  std::vector<std::string> info;
};

class KnownRows {
 public:
  // The space must outlive it. `sign` turns a value into one to be minimised.
  KnownRows(std::shared_ptr<const KnownTable> table, const Space& space, double sign);

  [[nodiscard]] std::size_t size() const { return table_ ? table_->size : 0; }
  // Whether the run's constraints are known, or do not matter as there is no table.
  [[nodiscard]] bool settled() const { return settled_; }
  // Takes the run's constraints from an example. Returns whether they differ from the table's.
  bool settle(const Outputs& example);

  [[nodiscard]] std::vector<double> x(std::size_t row) const;
  [[nodiscard]] bool inside(std::size_t row) const { return inside_[row]; }
  // Returns the row's value. A constraint that the row lacks is NaN, and so counts as broken.
  double read(std::size_t row, Outputs& outputs) const;

  void add(const PointCache::Key& key, const Score& score, const Outputs& outputs);
  // False if the point is neither in the table nor added.
  bool find(const PointCache::Key& key, Score& score, Outputs& outputs) const;

  void state(Serializer& serializer);

 private:
  [[nodiscard]] std::size_t objectives() const { return table_->values.size() / table_->size; }
  void match_columns();

  std::shared_ptr<const KnownTable> table_;
  std::size_t dim_;
  double sign_;
  std::vector<bool> inside_;
  std::unordered_map<PointCache::Key, std::size_t, PointCache::KeyHash> rows_;
  bool settled_;
  Outputs shape_;  // of the constraints
  // For each constraint of shape_, its column, or one past the last.
  std::vector<std::size_t> inequality_columns_;
  std::vector<std::size_t> equality_columns_;
  PointCache added_;
};

}  // namespace wolfcore
