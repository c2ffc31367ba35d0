#include "engine/algorithm.hpp"

#include <cmath>
#include <map>

#include "simd/path.hpp"
#include "support/text.hpp"
#include "wolfcore/wolfcore.hpp"

namespace wolfcore {
namespace {

// Only for the methods whose asynchronous form has been measured; see bench/parallel.
AsynchronousForm asynchronous_form(std::string_view name, const Blueprint& blueprint) {
  if (name == "auto" || name == "pareto_auto") return AsynchronousForm::beside;
  if (name == "cmaes") return AsynchronousForm::pooled;
  bool by_member = false;
  if (name == "gbo" || name == "igbo") {
    const std::map values(blueprint.parameters.begin(), blueprint.parameters.end());
    by_member = values.at("block_size") == values.at("pop_size");
  }
  for (const std::string_view known : {"gwo", "vagwo", "fsgwo", "pso", "de", "lshade"}) {
    if (name == known) by_member = blueprint.parallel_option == nullptr;
  }
  return by_member ? AsynchronousForm::by_member : AsynchronousForm::none;
}

}  // namespace

const std::vector<Outputs>& no_outputs() {
  static const std::vector<Outputs> none;
  return none;
}

const std::vector<EvaluatedPoint>& no_rows() {
  static const std::vector<EvaluatedPoint> none;
  return none;
}

Setup Setup::with(const PointList& own_starts, const std::vector<Outputs>& own_outputs) const {
  return {box,     seed,  own_starts, memory_limit, own_outputs,
          repairs, known, budget,     space,        derivatives};
}

bool Box::holds(const std::vector<double>& point) const {
  if (point.size() != dim) return false;
  for (std::size_t j = 0; j < dim; ++j) {
    if (!(point[j] >= low[j] && point[j] <= high[j])) return false;
  }
  return true;
}

void EvaluatedPoint::state(Serializer& serializer) {
  serializer.lists(x);
  serializer.fields(score, outputs);
}

Progress Progress::share(double own) const {
  if (own == evaluations || own == 0) return *this;
  return {iterations, own, max_iterations, max_evaluations * own / evaluations, clock, target};
}

double Progress::fraction() const {
  return std::min(1.0,
                  std::max({iterations / max_iterations, evaluations / max_evaluations, clock}));
}

double Progress::rounds(std::size_t pop_size) const {
  const double planned =
      clock > 0
          ? iterations / clock
          : std::min(max_iterations, std::ceil(max_evaluations / static_cast<double>(pop_size)));
  return std::max(planned, iterations + 1);
}

std::size_t Setup::require_points(double arrays, std::size_t count) const {
  // Streams, scores and the like cost each point about this many numbers more.
  constexpr double kOverhead = 32;
  const double numbers = arrays * static_cast<double>(box.dim) + kOverhead;
  require_memory(8 * numbers * static_cast<double>(padded(count)),
                 text("a pop_size of ", count, " in ", box.dim, " dimensions"), memory_limit);
  return count;
}

namespace {

std::vector<std::string> registered_names() {
  const Path& path = active_path();
  std::vector<std::string> names;
  for (std::size_t k = 0; k < path.algorithm_count; ++k) {
    const char* const name = path.algorithms[k].name;
    if (!configure(name, {}).front) names.emplace_back(name);
  }
  return names;
}

}  // namespace

std::vector<std::string> algorithm_names() {
  // Programs run all of these on any problem, and BGWO takes only bits.
  std::vector<std::string> names = registered_names();
  names.erase(std::remove(names.begin(), names.end(), "bgwo"), names.end());
  return names;
}

Blueprint configure(const std::string& name, const Parameters& parameters, bool light) {
  const Path& path = light ? light_path() : active_path();
  for (std::size_t k = 0; k < path.algorithm_count; ++k) {
    if (normal_name(name) != path.algorithms[k].name) continue;
    ParameterReader reader(name, parameters);
    Blueprint blueprint = path.algorithms[k].configure(reader);
    blueprint.parameters = reader.finish();
    for (const std::string_view paper : {"gwo", "vagwo", "agwo", "fsgwo", "gbo", "igbo"}) {
      if (paper == path.algorithms[k].name) blueprint.frozen = true;
    }
    for (const std::string_view usual : {"auto", "pareto_auto"}) {
      if (usual == path.algorithms[k].name) blueprint.is_default = true;
    }
    blueprint.asynchronous = asynchronous_form(path.algorithms[k].name, blueprint);
    return blueprint;
  }
  refuse(unknown_name("algorithm", name, registered_names()));
}

}  // namespace wolfcore
