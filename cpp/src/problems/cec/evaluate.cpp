#include "problems/cec/evaluate.hpp"

#include "problems/cec/landscape_formula.hpp"

WOLFCORE_LANES_BEGIN

ProblemData with_objective(cec::Instance instance) {
  set_landscape(instance.problem, instance.landscape);
#if defined(WOLFCORE_PATH_avx2)
  speed_up_whole_blocks(instance.problem, std::move(instance.landscape));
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
