// What sequential quadratic programming knows about the problem near its current point: every term
// as a linear function, the curvature of the Lagrangian, and the weights of the merit function.
#pragma once

#include "algorithms/local/jacobian.hpp"
#include "algorithms/local/quadratic_program.hpp"

namespace wolfcore::search {

class LocalModel {
 public:
  // `outputs` gives the number of each kind of term.
  LocalModel(const Vector& grid, const Outputs& outputs);

  [[nodiscard]] TermLayout layout() const { return {allowed_.size(), residuals_}; }
  [[nodiscard]] std::size_t term_count() const { return layout().size(); }
  [[nodiscard]] bool has_residuals() const { return residuals_ > 0; }

  // Takes the slopes at a new point, and learns curvature from the step that led there.
  void move_to(const Vector& x, const Vector& terms, const Jacobian& jacobian,
               const Vector& spacings);
  void forget_curvature();
  // The constraints that a failed point broke get a margin that keeps the probes inside them.
  // Returns whether it broke any.
  bool keep_clear_of(const Vector& failed);
  // The discrete variables stay where they are. Returns whether any could move.
  bool hold_discrete();
  // How far the residuals are from what their slopes predicted, relative to their change.
  [[nodiscard]] double linear_error(const Vector& step, const Vector& found) const;
  // Until the curvature is forgotten, a variable with a large scale takes small steps.
  void scale_by(const Vector& scales) { scales_ = scales; }
  // A step multiplies each variable's distance from `zero`, where it would else add to it. A
  // product or a power of parameters then has straight valleys. A variable that may change its sign
  // still adds, but in steps that suit its size.
  void move_by_factors(const Vector& zero) {
    forget_curvature();
    zero_ = zero;
  }
  [[nodiscard]] bool moves_by_factors() const { return !zero_.empty(); }
  // How far variable j must move to change the value by about its own size.
  [[nodiscard]] double natural_length(std::size_t j) const;

  // The step to the model's minimum, cut to the length `radius`. It sets the merit's weights.
  Vector step(double radius);
  // The second-order correction: how to move `x` so that its terms, which came out as `found`,
  // are what the model predicted for `step`.
  [[nodiscard]] Vector correction(const Vector& step, const Vector& found, const Vector& x) const;
  // The shortest way from a point to where each constraint is met with `depth` to spare, in units
  // of the worst excess.
  [[nodiscard]] Vector way_inside(const Vector& x, const Vector& terms, double depth) const;

  [[nodiscard]] Vector moved(Vector x, const Vector& step) const;
  [[nodiscard]] double length(const Vector& step) const;
  [[nodiscard]] Vector predict(Vector terms, const Vector& step) const;
  // What curvature adds to the predicted value.
  [[nodiscard]] double curvature_term(const Vector& step) const;
  // The value plus the weighted excesses (Powell 1978); infinite if a term is missing.
  [[nodiscard]] double merit(const Vector& terms) const;
  // The summed distance from the constraints, by their slopes; 0 only if all are met.
  [[nodiscard]] double infeasibility(const Vector& terms) const;
  // No constraint has a slope.
  [[nodiscard]] bool has_no_slopes() const { return largest_magnitude(norms_) == 0; }
  [[nodiscard]] bool has_residual_slopes() const;
  // The last step could not meet all the linear constraints.
  [[nodiscard]] bool relaxed() const { return relaxed_; }
  void state(Serializer& serializer);

 private:
  static constexpr double kLeastDamping = 1e-15;

  // What a step has shown of the Lagrangian.
  struct Secant {
    Vector step;
    Vector change;              // of the gradient
    bool by_objective = false;  // most of the curvature is the objective's
    bool parabola = false;      // and it was the same all along the step
  };

  [[nodiscard]] Interval target(std::size_t i) const;
  [[nodiscard]] Vector lagrangian_gradient(const Rows& slopes, const Vector& terms) const;
  [[nodiscard]] double size(std::size_t j) const;
  void use_gauss_newton();
  void scale_by_sizes();
  [[nodiscard]] Secant secant_to(const Vector& x, const Vector& terms, const Rows& slopes) const;
  void update_bfgs(Secant secant);
  void measure_rows(const Vector& spacings);
  void round_discrete(QuadraticProgram& program, QuadraticSolution& solution) const;
  [[nodiscard]] QuadraticProgram program_at(const Vector& x) const;
  void set_range(QuadraticProgram& program, std::size_t i, Interval range, double value) const;
  void factorise(QuadraticProgram& program, double damping) const;

  std::size_t dim_;
  Vector grid_;
  std::size_t residuals_;
  std::vector<Interval> allowed_;  // for each constraint
  Vector x_, terms_;
  Rows slopes_;
  Rows normals_;  // of the constraints
  Vector movable_;
  Rows hessian_;
  double updates_ = 0;
  double slow_steps_ = 0;  // in a row
  Vector scales_;          // of the variables, in the norm of a step
  Vector zero_;
  double damping_ = 0;
  Vector norms_, multipliers_, weights_;  // for each constraint, as are the next
  Vector probed_;                         // how much all the probes together change it
  Vector clearances_;                     // its margin, in units of that
  bool relaxed_ = false;
};

}  // namespace wolfcore::search
