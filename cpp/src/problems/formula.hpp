// Makes an Objective of a formula over views.
#pragma once

#include "problems/catalogue.hpp"
#include "problems/views.hpp"
#include "random/stream.hpp"

WOLFCORE_LANES_BEGIN

// What a formula gets besides its argument.
struct Context {
  Workspace work;
  const EvaluationJob& job;
  std::size_t first;  // the view's first point in the batch

  // `count` uniform draws for each point, from that evaluation's own stream. Takes one vector.
  template <class View>
  View noise(std::size_t count) {
    double* out = work.take<View>(count);
    for (std::size_t lane = 0; lane < View::kPoints; ++lane) {
      Stream stream(job.seed, Purpose::noise, job.serial + first + lane);
      for (std::size_t j = 0; j < count; ++j) out[j * View::kPoints + lane] = stream.uniform();
    }
    return {out, count};
  }
};

// Calls value_of(view, context) on the job's points and stores what it returns.
template <class ValueOf>
WOLFCORE_INLINE void evaluate_views(const EvaluationJob& job, ValueOf value_of) {
  const std::size_t dim = job.points.dim();
  if (job.points.layout() == Layout::rows) {
    for (std::size_t i = job.span.first; i < job.span.last; ++i) {
      job.values[i] =
          value_of(Row{job.points.point(i), dim}, Context{Workspace(job.scratch), job, i})[0];
    }
    return;
  }
  for (std::size_t i = job.span.first / kWidth * kWidth; i < job.span.last; i += kWidth) {
    store(job.values + i, value_of(Column{job.points.point(i), dim, kBlock},
                                   Context{Workspace(job.scratch), job, i}));
  }
}

// formula(x - shift, context), without constraints.
template <class Formula>
class FormulaObjective final : public Objective {
 public:
  FormulaObjective(const ProblemData& problem, Formula formula, std::size_t vectors)
      : formula_(std::move(formula)),
        scratch_size_(Workspace::size_for(vectors + (problem.shift.empty() ? 0 : 1),
                                          problem.variables.size())) {
    if (problem.shift.empty()) return;
    shift_ = make_table(problem.shift.size(), [&](std::size_t j) { return problem.shift[j]; });
  }

  [[nodiscard]] bool in_lanes() const override { return true; }
  [[nodiscard]] std::size_t scratch_size() const override { return scratch_size_; }

  void evaluate(const EvaluationJob& job) const override {
    evaluate_views(job, [this](auto x, Context context) {
      if (!shift_.empty()) {
        x = transform(x, context.work, [this](const auto& at) { return at.x - at.of(shift_); });
      }
      return formula_(x, context);
    });
  }

 private:
  Formula formula_;
  std::size_t scratch_size_;
  Table shift_;
};

// `vectors` is the most that the formula takes from the workspace at one time.
template <class Formula>
void set_formula(ProblemData& problem, Formula formula, std::size_t vectors = 0) {
  problem.objective.reset(new FormulaObjective<Formula>(problem, std::move(formula), vectors));
}

WOLFCORE_LANES_END
