// The user's variables, and the continuous box in which algorithms search for them.
//
// A point has as many numbers as the box has coordinates. A permutation is its items in order, and
// a mixture its shares. A variable that does not apply holds a fixed value, so that equal designs
// are equal rows.
#pragma once

#include <map>
#include <vector>

#include "engine/axis.hpp"

namespace wolfcore {

inline constexpr std::size_t kMaxDim = 10'000'000;

void check_variables(const std::vector<Variable>& variables);

// The numbers in `span` apply only while number `parent` is one of the sorted `values`.
struct Condition {
  Span span;
  std::size_t parent;
  std::vector<double> values;
};

// What Python can say of its variables beyond a Variable.
struct VariableTraits {
  std::vector<std::size_t> unordered;
  // A variable from 0 to n - 1 in steps of 1 may stand for n listed numbers.
  std::map<std::size_t, std::vector<double>> levels;
  // Steps of 0.1 give 0.7, not 0.7000000000000001.
  bool decimal_grids = false;
  // Each is made of n integers from 0 to n - 1.
  std::vector<Span> permutations = {};
  // Each is made of real numbers, whose bounds are the limits of the shares.
  std::vector<Span> mixtures = {};
  // A nested variable repeats those of its parent.
  std::vector<Condition> conditions = {};
  // The user's first point. With it, a bound may be infinite.
  std::vector<double> start = {};
};

class Space {
 public:
  explicit Space(const std::vector<Variable>& variables, VariableTraits traits = {});

  [[nodiscard]] const Box& box() const { return box_; }
  // Every coordinate is its variable's value.
  [[nodiscard]] bool plain() const { return plain_; }

  // So that a cache pays.
  [[nodiscard]] bool repeats_are_likely() const;
  // No two cells of the grids, and no two real coordinates, give the same point.
  [[nodiscard]] bool cells_are_points() const;
  // How many points there are; infinite with a continuous variable.
  [[nodiscard]] double size() const;

  [[nodiscard]] const std::vector<Span>& permutations() const { return permutations_; }
  [[nodiscard]] const std::vector<Span>& mixtures() const { return mixtures_; }
  [[nodiscard]] const std::vector<Condition>& conditions() const { return conditions_; }

  // From the box to valid values. `from` and `to` may be the same.
  void decode(const Points& from, Points& to, Span span) const;
  // The same for one contiguous point, in place.
  void decode(double* point) const;
  // From a user's point to the box. Refuses, under the name `what`, a point that is not valid.
  [[nodiscard]] std::vector<double> encode(const std::vector<double>& x,
                                           const std::string& what) const;
  // Whether `encode` takes the point.
  [[nodiscard]] bool contains(const std::vector<double>& x) const;
  // Like `encode`, for a point that may lie outside the bounds. Empty if it has no coordinates.
  [[nodiscard]] std::vector<double> locate(const std::vector<double>& x) const;

  // Moves a point of the box to the one that stands for all that decode like it. There, a variable
  // that does not apply is in the middle of its side. Other real coordinates stay as they are.
  void canonicalize(double* coordinates) const;
  // For each coordinate of a point of the box, whether its variable applies.
  [[nodiscard]] std::vector<bool> activity(const double* coordinates) const;
  // The chain rule: turns derivatives by the decoded numbers into derivatives by the coordinates,
  // in place. They are 0 for a discrete variable, and for one that does not apply.
  void pull_back(const double* coordinates, double* gradient) const;

 private:
  void place_blocks();
  [[nodiscard]] bool in_block(std::size_t j) const;
  [[nodiscard]] double decoded(std::size_t j, double coordinate) const;
  [[nodiscard]] double located(std::size_t j, double value) const;
  [[nodiscard]] std::vector<bool> applying(const double* x) const;
  [[nodiscard]] std::string fault(const std::vector<double>& x) const;
  [[nodiscard]] std::string fault(std::size_t j, double value) const;
  [[nodiscard]] double size_where(const std::vector<bool>& counted) const;

  std::vector<Axis> axes_;
  std::map<std::size_t, std::vector<double>> levels_;
  std::vector<Span> permutations_;
  std::vector<Span> mixtures_;
  std::vector<Condition> conditions_;
  std::vector<Span> scalars_;  // the runs of numbers between the blocks
  Box box_;
  bool plain_ = true;
  bool has_discrete_ = false;
};

}  // namespace wolfcore
