// A quasi-Newton descent from a given point: limited-memory BFGS on finite differences, projected
// on the cube. A gradient costs far more than a point on a line, so lines are searched closely.
// From an infeasible point it descends the infeasibility.
#pragma once

#include "algorithms/local/jacobian.hpp"
#include "algorithms/local/limited_memory.hpp"

namespace wolfcore::search {

class Descent final : public Search {
 public:
  Descent(Context& context, const EvaluatedPoint& start);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  enum class Phase : std::uint8_t { gradient, line, ended };

  [[nodiscard]] double value_of(const Score& score) const;
  [[nodiscard]] bool scales_misled(double value) const;
  [[nodiscard]] bool moves(std::size_t j) const;
  [[nodiscard]] bool held(std::size_t j, double push) const;
  [[nodiscard]] double along_line(std::size_t j, double t) const;
  void begin_gradient();
  void read_gradient();
  void choose_scales();
  void choose_direction();
  void accept_trial(double value);
  [[nodiscard]] double next_trial() const;
  void finish_line();
  void recover();
  void widen();
  [[nodiscard]] bool worth_going_on(double gain);

  Phase phase_ = Phase::gradient;
  bool seeks_feasibility_;
  Vector x_;
  double value_;
  Vector gradient_, old_gradient_, curvature_, scales_, direction_, step_;
  Jacobian jacobian_;
  LimitedMemory memory_;
  double spacing_ = 1e-6;
  double coarseness_ = 0;  // the least spacing, once fine differences have failed
  bool central_ = true;
  double slope_ = 0;
  double t_ = 0;
  Sample below_, lowest_, above_;  // the best point of the line and its neighbours
  double trials_ = 0;
  double failures_ = 0;
  double iterations_ = 0;
  double recent_gain_ = 0;
  Vector mark_;  // where the current window of iterations began
  double mark_value_;
  double least_gain_ = kInfinity;  // of a window
  double idle_windows_ = 0;
  double first_value_;
  double blocked_lines_ = 0;  // in a row, by a constraint or a kink of the infeasibility
};

}  // namespace wolfcore::search
