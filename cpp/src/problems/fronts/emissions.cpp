#include "problems/fronts/emissions.hpp"

#include "support/text.hpp"

namespace wolfcore {
namespace {

class CostAndEmissions final : public Objective {
 public:
  CostAndEmissions(std::shared_ptr<const Objective> cost, std::vector<EmissionCurve> curves)
      : cost_(std::move(cost)), curves_(std::move(curves)) {}

  [[nodiscard]] bool in_lanes() const override { return cost_->in_lanes(); }
  [[nodiscard]] std::size_t scratch_size() const override { return cost_->scratch_size(); }
  [[nodiscard]] std::size_t inequality_count() const override { return cost_->inequality_count(); }
  [[nodiscard]] bool has_outputs() const override { return true; }

  void evaluate(const EvaluationJob& job) const override {
    cost_->evaluate(job);
    for (std::size_t i = job.span.first; i < job.span.last; ++i) {
      double emitted = 0;
      for (std::size_t j = 0; j < curves_.size(); ++j) {
        const double power = job.points.point(i)[j * job.points.step()];
        const auto& [quadratic, linear, constant, amplitude, exponent] = curves_[j];
        emitted += (quadratic * power + linear) * power + constant;
        if (amplitude != 0) emitted += amplitude * math::exp(exponent * power);
      }
      job.outputs[i].objectives = {job.values[i], emitted};
      job.values[i] = job.outputs[i].value_of_objectives();
    }
  }

 private:
  std::shared_ptr<const Objective> cost_;
  std::vector<EmissionCurve> curves_;
};

}  // namespace

ProblemData with_emissions(ProblemData dispatch, std::vector<EmissionCurve> curves) {
  if (curves.size() != dispatch.variables.size()) {
    refuse("there are ", curves.size(), " emission curves for ", dispatch.variables.size(),
           " units");
  }
  dispatch.name = "emission_" + dispatch.name;
  dispatch.objective = std::make_shared<CostAndEmissions>(dispatch.objective, std::move(curves));
  return dispatch;
}

}  // namespace wolfcore
