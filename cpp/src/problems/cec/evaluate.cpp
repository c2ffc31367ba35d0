#include "problems/cec/evaluate.hpp"

#include "problems/cec/landscape_formula.hpp"

WOLFCORE_LANES_BEGIN

ProblemData with_objective(cec::Instance instance) {
  const std::size_t dim = instance.problem.variables.size();
  set_formula(instance.problem, LandscapeFormula(instance.landscape, dim), kLandscapeVectors);
#if defined(WOLFCORE_PATH_avx2) || defined(WOLFCORE_PATH_avx512)
  // Where two vectors are two blocks, only a blend repays putting them side by side.
  if (kWidth < kBlock || instance.landscape.blend != cec::Blend::none) {
    doubled::speed_up(instance.problem, std::move(instance.landscape));
  }
#endif
  return std::move(instance.problem);
}

double value_at_offset(const Component& component, cec::Numbers offset) {
  const std::size_t dim = offset.size();
  offset.resize(dim + kBlock);
  Aligned<double> scratch(Workspace::size_for(kLandscapeVectors, dim));
  return component_value(component, Row{offset.data(), dim}, Workspace(scratch.data()))[0];
}

WOLFCORE_LANES_END
