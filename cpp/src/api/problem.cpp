#include "wolfcore/problem.hpp"

#include <cmath>

#include "engine/space.hpp"
#include "problems/catalogue.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

class UserObjective final : public Objective {
 public:
  UserObjective(Function function, Constraints constraints, std::size_t dim)
      : function_(std::move(function)), constraints_(std::move(constraints)), dim_(dim) {
    if (!function_) refuse("the objective is an empty function");
    for (std::size_t k = 0; k < constraints_.inequalities.size(); ++k) {
      if (!constraints_.inequalities[k]) refuse("inequalities[", k, "] is an empty function");
    }
    for (std::size_t k = 0; k < constraints_.equalities.size(); ++k) {
      const Equality& equality = constraints_.equalities[k];
      if (!equality.function) refuse("equalities[", k, "] is an empty function");
      if (!std::isfinite(equality.tolerance) || equality.tolerance < 0) {
        refuse("equalities[", k, "].tolerance must be finite and >= 0, got ", equality.tolerance);
      }
    }
  }

  [[nodiscard]] std::size_t scratch_size() const override { return dim_; }
  [[nodiscard]] bool has_outputs() const override {
    return !constraints_.inequalities.empty() || !constraints_.equalities.empty();
  }

  void evaluate(const EvaluationJob& job) const override {
    const std::size_t i = job.span.first;
    job.points.get(i, job.scratch);
    job.values[i] = function_(job.scratch);
    if (!has_outputs()) return;
    Outputs& outputs = job.outputs[i];
    outputs.clear();
    for (const Function& inequality : constraints_.inequalities) {
      outputs.inequalities.push_back(inequality(job.scratch));
    }
    for (const Equality& equality : constraints_.equalities) {
      outputs.equalities.push_back(equality.function(job.scratch));
      outputs.tolerances.push_back(equality.tolerance);
    }
  }

 private:
  Function function_;
  Constraints constraints_;
  std::size_t dim_;
};

double evaluate_one(const ProblemData& problem, const std::vector<double>& x, Outputs* outputs) {
  if (x.size() != problem.variables.size()) {
    refuse("x has ", x.size(), " entries, but there are ", problem.variables.size(), " variables");
  }
  double value = 0;
  evaluate_rows(problem, x.data(), 1, &value, outputs);
  return value;
}

}  // namespace

Problem::Problem(Function objective, std::vector<Variable> variables, Constraints constraints) {
  check_variables(variables);
  auto data = std::make_shared<ProblemData>();
  data->name = "function";
  data->objective = std::make_shared<UserObjective>(std::move(objective), std::move(constraints),
                                                    variables.size());
  data->variables = std::move(variables);
  data_ = std::move(data);
}

const std::string& Problem::name() const { return data_->name; }
std::size_t Problem::dim() const { return data_->variables.size(); }
const std::vector<Variable>& Problem::variables() const { return data_->variables; }
std::optional<double> Problem::best_known() const { return data_->best_known; }
const std::string& Problem::note() const { return data_->note; }

double Problem::operator()(const std::vector<double>& x) const {
  return evaluate_one(*data_, x, nullptr);
}

std::vector<double> Problem::constraints(const std::vector<double>& x) const {
  Outputs outputs;
  evaluate_one(*data_, x, &outputs);
  std::vector<double> row = std::move(outputs.inequalities);
  for (std::size_t k = 0; k < outputs.equalities.size(); ++k) {
    row.push_back(std::fabs(outputs.equalities[k]) - outputs.tolerances[k]);
  }
  return row;
}

}  // namespace wolfcore
