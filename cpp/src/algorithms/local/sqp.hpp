// Sequential quadratic programming from a given point. It reads each
// constraint and each residual. With residuals its steps are those of Levenberg and Marquardt.
#pragma once

#include "algorithms/local/local_model.hpp"

namespace wolfcore::search {

class Sqp final : public Search {
 public:
  static constexpr std::size_t kMostVariables = 500;

  // Whether a Jacobian of so many constraints and residuals is small enough.
  static bool has_room(const Context& context, std::size_t terms);
  // Whether there are constraints or residuals, and few enough of them.
  static bool can_model(const Context& context, const Outputs& outputs);
  // Whether it should refine a point. Without constraints and residuals it beats a descent
  // only if a round has room for a gradient or, with `own_scale`, if the point is tiny in the cube.
  static bool suits(const Context& context, const EvaluatedPoint& start, bool own_scale);

  // With `own_scale` the first steps are in proportion to each variable's size.
  Sqp(Context& context, const EvaluatedPoint& start, bool own_scale = false);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  enum class Phase : std::uint8_t { differences, linearity, trial, restoration, ended };

  [[nodiscard]] bool looks_ahead() const;
  [[nodiscard]] bool is_slow() const;
  void digest(const Batch& batch);
  void begin_differences();
  void choose_spacings();
  void begin_iteration();
  void plan_step();
  void begin_trial();
  [[nodiscard]] bool gives_up_without_slopes(const Vector& terms);
  void accept_trial(const Vector& terms, const Vector& derivatives);
  [[nodiscard]] bool correct(const Vector& terms);
  [[nodiscard]] bool retreat_inside(const Vector& failed);
  void accept_linearity_test(const Vector& terms);
  [[nodiscard]] bool resolves_step() const;
  void shorten();
  void take_step();
  [[nodiscard]] bool worth_going_on(double gain);
  void recover(bool model_held);
  [[nodiscard]] bool adapts_spacings(bool doubted);
  [[nodiscard]] bool slopes_are_noise(const Vector& terms) const;
  void start_afresh();
  void finish();
  void accept_restoration(const Vector& terms);

  Outputs shape_;  // of the first point
  LocalModel model_;
  Jacobian jacobian_;
  bool exact_;          // the user gives the derivatives of all terms
  Vector derivatives_;  // those, at the point where the next iteration begins
  Batch interrupted_;   // results that are still to be digested
  Phase phase_ = Phase::differences;
  Vector x_, terms_;
  Vector spacings_;
  std::size_t refinements_ = 0;  // how often the differences have been made better or wider
  // Of a fit: how much wider the model's noise or few digits have made each spacing, and the value
  // when that was first and last measured.
  Vector widening_;
  double first_adapted_at_ = kInfinity;
  double adapted_at_ = kInfinity;
  bool adapting_ = false;
  bool expects_gain_ = false;  // from the first step of this iteration
  double radius_ = kInfinity;
  Vector step_;               // as the model proposed it
  Vector trial_;              // where it leads, with its corrections
  Vector kept_, kept_terms_;  // the best trial of this step
  double predicted_reduction_ = 0;
  double corrections_ = 0;
  double attempts_ = 0;
  double iterations_ = 0;
  double recent_gain_ = 0;
  double least_infeasibility_ = kInfinity;
  double idle_iterations_ = 0;
  double to_beat_;
  bool own_scale_;
  bool moves_discrete_ = true;
  double left_ = 0;                             // of its budget, after the open batch
  SearchStatus verdict_ = SearchStatus::ended;  // if it were to end now
};

}  // namespace wolfcore::search
