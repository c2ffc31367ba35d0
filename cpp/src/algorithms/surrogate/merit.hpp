// How a trust region compares points under constraints: by the value plus the weighted excesses
// (Powell 1978). It also learns how far inside each constraint a step must aim.
#pragma once

#include "algorithms/surrogate/model_step.hpp"

namespace wolfcore::search {

class Merit {
 public:
  // One range for each output. The first is the value's.
  explicit Merit(std::vector<Interval> allowed);

  [[nodiscard]] std::size_t output_count() const { return allowed_.size(); }
  [[nodiscard]] const std::vector<Interval>& allowed() const { return allowed_; }
  // Infinite if an output is missing.
  [[nodiscard]] double operator()(const double* outputs) const;
  [[nodiscard]] double penalty(const double* outputs) const;
  // Whether a move of that length has led much farther from the constraints. The weights hold only
  // near them.
  [[nodiscard]] bool strays(const double* from, const double* to, double length) const;
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  // How much each output may rise from the `centre`'s, with these margins to spare.
  [[nodiscard]] std::vector<Interval> ranges(const double* centre, const Vector& margins) const;
  // Sets weights under which the step is a gain.
  void weigh(const std::vector<Quadratic>& models, const double* centre,
             const ConstrainedStep& found);

  // Learns from the outputs after a step of that length.
  void note_errors(const Vector& predicted, const double* outputs, double length);
  // The error to be expected in each constraint after a step of that length.
  [[nodiscard]] Vector margins(const std::vector<Quadratic>& models, double length) const;

  void state(Serializer& serializer) {
    serializer.fields(multipliers_, weights_, slopes_, errors_);
  }

 private:
  std::vector<Interval> allowed_;
  Vector multipliers_, weights_, slopes_;
  Vector errors_;  // for a unit of length
};

// The outputs that the models predict after a step.
Vector predict(const std::vector<Quadratic>& models, const double* centre, const Vector& step);

}  // namespace wolfcore::search
