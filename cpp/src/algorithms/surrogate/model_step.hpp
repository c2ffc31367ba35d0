// The subproblems of a trust region: the best step by quadratic models.
#pragma once

#include "algorithms/local/quadratic_program.hpp"
#include "algorithms/surrogate/quadratic_model.hpp"

namespace wolfcore::search {

// The steps s with s'Ns <= radius^2 and each variable within its bounds.
struct Region {
  Rows norm;
  double radius = 0;
  std::vector<Interval> bounds;

  [[nodiscard]] double length(const Vector& step) const;
};

// The lowest point of the region, whose radius it may pass by a tenth.
Vector lowest_step(const Quadratic& model, const Region& region);

struct ConstrainedStep {
  Vector step;
  Vector multipliers;  // of the Lagrangian: 1 for the objective, and one for each constraint
  bool feasible = true;
};

// models[0] is the objective, and each other must rise by an amount in its range. If the region has
// no such step, the constraints are relaxed to what most of its radius can achieve, and the rest of
// the radius goes to the objective (Byrd 1987; Omojokun 1989).
ConstrainedStep constrained_step(const std::vector<Quadratic>& models,
                                 const std::vector<Interval>& ranges, const Region& region);

// The step nearest to `step` that meets the ranges and the bounds; empty if none is found.
Vector projected_step(const std::vector<Quadratic>& models, const std::vector<Interval>& ranges,
                      const Region& region, const Vector& step);

}  // namespace wolfcore::search
