// The user's variables, and the continuous box in which algorithms search for them.
#pragma once

#include <map>
#include <vector>

#include "engine/algorithm.hpp"
#include "wolfcore/problem.hpp"

namespace wolfcore {

inline constexpr std::size_t kMaxDim = 10'000'000;

void check_variables(const std::vector<Variable>& variables);

// What Python can say of its variables beyond a Variable.
struct VariableTraits {
  std::vector<std::size_t> unordered;
  // A variable from 0 to n - 1 in steps of 1 may stand for n listed numbers.
  std::map<std::size_t, std::vector<double>> levels;
  // Steps of 0.1 give 0.7, not 0.7000000000000001.
  bool decimal_grids = false;
};

class Space {
 public:
  explicit Space(std::vector<Variable> variables, VariableTraits traits = {});

  [[nodiscard]] const Box& box() const { return box_; }
  // Every coordinate is its variable's value.
  [[nodiscard]] bool plain() const { return plain_; }

  [[nodiscard]] bool has_discrete() const { return has_discrete_; }
  // How many points there are; infinite with a continuous variable.
  [[nodiscard]] double size() const;

  // From the box to valid values. `from` and `to` may be the same.
  void decode(const Points& from, Points& to, Span span) const;
  // From a user's point to the box. Refuses, under the name `what`, a point that is not valid.
  [[nodiscard]] std::vector<double> encode(const std::vector<double>& x,
                                           const std::string& what) const;
  // Whether `encode` takes the point.
  [[nodiscard]] bool contains(const std::vector<double>& x) const;
  // Like `encode`, for a point that may lie outside the bounds. Empty if it has no coordinates.
  [[nodiscard]] std::vector<double> locate(const std::vector<double>& x) const;

 private:
  [[nodiscard]] double decoded(std::size_t j, double coordinate) const;
  [[nodiscard]] double encoded(std::size_t j, double value, const std::string& what) const;

  std::vector<Variable> variables_;
  std::map<std::size_t, std::vector<double>> levels_;
  std::vector<double> decimal_scales_;  // the power of ten that makes a grid whole, or 0
  Box box_;
  bool plain_ = true;
  bool has_discrete_ = false;
};

}  // namespace wolfcore
