// Load dispatch.
#include <array>
#include <tuple>

#include "bindings.hpp"
#include "problems/catalogue.hpp"
#include "problems/design/fleet.hpp"
#include "simd/path.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

using UnitRows = std::vector<std::array<double, 9>>;
using ZoneRows = std::vector<std::tuple<std::size_t, double, double>>;
using CurveRows =
    std::vector<std::tuple<std::size_t, std::vector<double>, std::vector<std::array<double, 2>>>>;
using LossTerms = std::tuple<Array, std::vector<double>, double>;

Losses read_losses(const LossTerms& terms, std::size_t units) {
  const auto& [square, linear, constant] = terms;
  if (static_cast<std::size_t>(square.size()) != units * units || linear.size() != units) {
    refuse("the loss coefficients do not fit ", units, " units");
  }
  return {{square.data(), square.data() + square.size()}, linear, constant};
}

Problem build(const std::string& name, const std::string& note, const UnitRows& units,
              const ZoneRows& zones, const CurveRows& curves,
              const std::optional<LossTerms>& losses, double demand,
              const std::optional<std::array<double, 5>>& weights) {
  Fleet fleet;
  for (const auto& [p_min, p_max, low, high, quadratic, linear, constant, amplitude, frequency] :
       units) {
    fleet.units.push_back(
        {p_min, p_max, low, high, quadratic, linear, constant, amplitude, frequency});
  }
  for (const auto& [unit, low, high] : zones) {
    if (unit >= units.size()) refuse("a zone belongs to unit ", unit, " of ", units.size());
    fleet.zones.push_back({unit, low, high});
  }
  for (const auto& [unit, higher, kinks] : curves) {
    fleet.units.at(unit).higher = higher;
    for (const auto& [output, change] : kinks) fleet.units[unit].kinks.push_back({output, change});
  }
  if (losses) fleet.losses = read_losses(*losses, units.size());
  fleet.demand = demand;
  if (weights) {
    const auto& [balance, capacity, excess_factor, ramp, zone] = *weights;
    fleet.penalties = Penalties{balance, capacity, excess_factor, ramp, zone};
  }
  ProblemData problem = active_path().make_dispatch(fleet);
  problem.name = name;
  problem.note = note;
  return Problem(std::make_shared<const ProblemData>(std::move(problem)));
}

// The rows must lie inside the bounds.
Array repair(const Problem& problem, const Array& rows) {
  const std::size_t dim = problem.dim();
  if (!problem.data().repair) refuse(problem.name(), " has no repair");
  if (rows.ndim() != 2 || static_cast<std::size_t>(rows.shape(1)) != dim) {
    refuse("points must have the shape (n, ", dim, ")");
  }
  const auto count = static_cast<std::size_t>(rows.shape(0));
  Array repaired = matrix(count, dim);
  Points block(kBlock, dim, count == 1 ? Layout::rows : Layout::blocks);
  for (std::size_t first = 0; first < count; first += kBlock) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const std::size_t size = std::min(kBlock, count - first);
    for (std::size_t i = 0; i < size; ++i) block.set(i, rows.data(first + i));
    problem.data().repair->repair(block, {0, size});
    for (std::size_t i = 0; i < size; ++i) block.get(i, repaired.mutable_data(first + i));
  }
  return repaired;
}

}  // namespace

void bind_dispatch(py::module_ module) {
  module.def("build", &build);
  module.def("repair", &repair);
}

}  // namespace wolfcore::bindings
