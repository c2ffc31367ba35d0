// The record of one evaluation: all that it gave beside the objective's value.
#pragma once

#include <string>
#include <vector>

#include "engine/ordering.hpp"

namespace wolfcore {

struct OutputCounts {
  std::size_t inequalities = 0;
  std::size_t equalities = 0;
  std::size_t residuals = 0;

  bool operator==(const OutputCounts& other) const {
    return inequalities == other.inequalities && equalities == other.equalities &&
           residuals == other.residuals;
  }
  void state(Serializer& serializer);
};

// The lists of a point that failed or was blocked hold only what is known of it.
struct Outputs {
  // The entries that one of the user's constraints gave.
  struct Part {
    std::size_t position = 0;  // of the constraint, in the order given
    OutputCounts counts;
    void state(Serializer& serializer);
  };

  // With several objectives. The point's value is then 0, or NaN unless all of them are finite.
  std::vector<double> objectives;
  // Those of keep_feasible constraints come first.
  std::vector<double> inequalities;  // each is met if <= 0
  std::vector<double> equalities;    // signed; each is met within its tolerance of 0
  std::vector<double> tolerances;    // one for each equality
  std::vector<double> residuals;     // the value is their sum of squares
  std::string info;                  // the user's own data as JSON, or empty
  OutputCounts told;                 // the last entries, which came together with the value
  std::vector<Part> parts;
  // Of the told inequalities and then the told equalities. Empty if none has a name.
  std::vector<std::string> names;
  // The residuals as the user's function gave them, if weights or a loss have changed them.
  std::vector<double> unweighted;
  // Rows of `dim` numbers: for the value or else for each residual, then for the inequalities and
  // the equalities. A row that was not given is NaN.
  std::vector<double> derivatives;
  std::string error;  // the exception of an evaluation that failed
  bool timed_out = false;

  [[nodiscard]] bool constrained() const { return !inequalities.empty() || !equalities.empty(); }
  [[nodiscard]] OutputCounts counts() const {
    return {inequalities.size(), equalities.size(), residuals.size()};
  }
  // The value of a point that has these `objectives`.
  [[nodiscard]] double value_of_objectives() const;
  // Keeps the storage, so that a loop allocates nothing.
  void clear();
  void append(const Outputs& later);
  // Where each inequality or each equality stands here, listed in the order that the user gave.
  [[nodiscard]] std::vector<std::size_t> given_order(std::size_t OutputCounts::* kind) const;
  void state(Serializer& serializer);
};

// What came back for consecutive points. Without `outputs` there are only values.
struct Evaluations {
  const double* values;
  const Outputs* outputs = nullptr;
  const double* seconds = nullptr;

  // Those from the point `first` on.
  [[nodiscard]] Evaluations from(std::size_t first) const {
    return {values + first, outputs != nullptr ? outputs + first : nullptr,
            seconds != nullptr ? seconds + first : nullptr};
  }
};

// How good a point is by the user's own tolerances. Unlike an algorithm's score, it may be NaN.
struct Fitness {
  Score score{kNaN, 0, 0};
  double maxcv = 0;  // the largest single violation

  // The one place where constraints are reduced to a violation.
  static Fitness of(double value, const Outputs& outputs);

  [[nodiscard]] double violation() const { return Ordering{}.infeasibility(score); }
  // The algorithms' ordering, with NaN last.
  [[nodiscard]] bool beats(const Fitness& other) const;
};

}  // namespace wolfcore
