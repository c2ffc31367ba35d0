// What the two simulated problems offer besides their cost.
#include "bindings.hpp"
#include "problems/models/regulator.hpp"
#include "problems/models/waveguide.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

using models::Regulator;
using models::Waveguide;
using Design = std::array<double, Waveguide::kDim>;

template <class Model>
const Model& model_of(const Problem& problem) {
  const auto* model = dynamic_cast<const Model*>(problem.data().objective.get());
  if (model == nullptr) refuse(problem.name(), " is another kind of problem");
  return *model;
}

py::tuple step_response(const Problem& problem, const std::array<double, Regulator::kDim>& x) {
  const models::StepResponse response = model_of<Regulator>(problem).step_response(x);
  const Array voltage(static_cast<py::ssize_t>(response.voltage.size()), response.voltage.data());
  return py::make_tuple(response.unstable_poles, response.time_step, response.itae, voltage);
}

models::Bands solve(const Problem& problem, const Design& x) {
  // The solver touches nothing of Python's.
  const py::gil_scoped_release release;
  return model_of<Waveguide>(problem).bands(x);
}

py::tuple bands(const Problem& problem, const Design& x) {
  const models::Bands nodes = solve(problem, x);
  Array k(static_cast<py::ssize_t>(nodes.size()));
  Array even = matrix(nodes.size(), nodes[0].even.size());
  Array odd = matrix(nodes.size(), nodes[0].odd.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    *k.mutable_data(i) = models::wave_number(i, nodes.size());
    std::copy(nodes[i].even.begin(), nodes[i].even.end(), even.mutable_data(i));
    std::copy(nodes[i].odd.begin(), nodes[i].odd.end(), odd.mutable_data(i));
  }
  return py::make_tuple(k, even, odd, models::kGuided);
}

Array guided_band(const Problem& problem, const Design& x) {
  const models::GuidedBand band = models::interpolate(solve(problem, x));
  Array table = matrix(3, band.size());
  for (std::size_t i = 0; i < band.size(); ++i) {
    table.mutable_data(0)[i] = models::wave_number(i, band.size());
    table.mutable_data(1)[i] = band[i].frequency;
    table.mutable_data(2)[i] = band[i].velocity;
  }
  return table;
}

py::tuple slow_light(const Problem& problem, const Design& x) {
  const auto [gap, window, cost] = model_of<Waveguide>(problem).merit(solve(problem, x));
  py::object figures = py::none();
  if (window) {
    figures = py::make_tuple(window->ndbp(), window->k_low, window->k_high, window->centre(),
                             window->frequency_high - window->frequency_low);
  }
  return py::make_tuple(gap.low, gap.high, figures);
}

}  // namespace

void bind_models(py::module_ module) {
  module.def("step_response", &step_response);
  module.def("bands", &bands);
  module.def("guided_band", &guided_band);
  module.def("slow_light", &slow_light);
}

}  // namespace wolfcore::bindings
