// What a run with several objectives keeps in place of a best point: the feasible points that no
// other dominates. Of points with equal values it keeps the first.
#pragma once

#include <memory>

#include "engine/algorithm.hpp"
#include "fronts/nondominated_set.hpp"

namespace wolfcore {

class ParetoArchive {
 public:
  struct Entry {
    std::vector<double> row;           // the objectives in the user's signs, and then the variables
    std::unique_ptr<Outputs> outputs;  // null unless there are constraints or info
  };

  ParetoArchive(FrontSettings settings, std::size_t dim);

  // Refuses evaluations with another number of objectives than the run's, which the first sets.
  void check(std::size_t count, const Evaluations& evaluations);
  // From the user's signs to those in which all objectives are minimised.
  void orient(std::vector<double>& objectives) const;
  // Takes a feasible point with finite values. Returns whether it has joined the front.
  bool add(const Points& points, std::size_t point, const Outputs& outputs);

  // 0 until it is known.
  [[nodiscard]] std::size_t objectives() const { return width_; }
  // Of the whole front, however few of its points are kept.
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  // At most max_points, in lexicographic order of the minimised objectives.
  [[nodiscard]] std::vector<const Entry*> points() const;
  // What a reader of the result must know about points that were left out; often nothing.
  [[nodiscard]] std::string explain() const;

  void state(Serializer& serializer);

 private:
  // The ids of an even choice of at most that many kept points, in the order of `points`.
  [[nodiscard]] std::vector<std::size_t> chosen(std::size_t count) const;
  void thin();

  FrontSettings settings_;
  std::size_t dim_;
  std::size_t width_;
  // Even the values of points that were thinned out stay, as they may dominate a later point.
  NondominatedSet values_;
  std::vector<Entry> kept_;     // by id; empty for a point that is not kept
  std::size_t kept_count_ = 0;  // below four times max_points
  std::vector<std::size_t> free_ids_;
  std::vector<double> row_;
  std::vector<std::size_t> dropped_;
};

}  // namespace wolfcore
