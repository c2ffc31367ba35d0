#include "problems/models/waveguide.hpp"

#include <cmath>

#include "problems/models/domain.hpp"

namespace wolfcore::models {
namespace {

constexpr Domain<Waveguide::kDim> kDomain{{{{"R1", kLargestRadius, kLargestRadius},
                                            {"R2", kLargestRadius, kLargestRadius},
                                            {"R3", kLargestRadius, kLargestRadius},
                                            {"R4", kLargestRadius, kLargestRadius},
                                            {"R5", kLargestRadius, kLargestRadius},
                                            {"l", 1, 1},
                                            {"wh", 1, 1},
                                            {"wl", 1, 1}}}};

constexpr double kUsualResolution = 3;
// Below 2 there are fewer waves than modes are kept. Time grows with the sixth power.
constexpr Range kResolutions{2, 8};
constexpr double kUsualLeastGroupIndex = 15;

Geometry geometry_of(const std::array<double, Waveguide::kDim>& x) {
  return {{x[0], x[1], x[2], x[3], x[4]}, x[5], x[6], x[7]};
}

ProblemData make(const Request& request, const DenseKernels& kernels) {
  ProblemData problem = kDomain.problem(request);
  const double resolution = request.parameters.real("resolution", kUsualResolution, kResolutions);
  if (resolution != std::floor(resolution)) {
    refuse(request.name, ": resolution must be a whole number, got ", resolution);
  }
  const double least_group_index =
      request.parameters.real("min_group_index", kUsualLeastGroupIndex, {1, kLargestGroupIndex});
  problem.objective =
      std::make_shared<Waveguide>(kernels, static_cast<std::size_t>(resolution), least_group_index);
  problem.note =
      "The geometry is inferred from the paper's results and solved in two dimensions. A design "
      "often loses much of its merit at a finer resolution.";
  return problem;
}

}  // namespace

void Waveguide::evaluate(const EvaluationJob& job) const {
  std::array<double, kDim> x{};
  for (std::size_t i = job.span.first; i < job.span.last; ++i) {
    job.points.get(i, x.data());
    job.values[i] =
        kDomain.holds(x) ? merit(solver_.solve(geometry_of(x), job.scratch)).cost : kNaN;
  }
}

Bands Waveguide::bands(const std::array<double, kDim>& x) const {
  kDomain.require(x);
  Aligned<double> scratch(scratch_size());
  return solver_.solve(geometry_of(x), scratch.data());
}

void add_waveguide(Catalogue& catalogue, const DenseKernels& kernels) {
  catalogue.add({"optical_buffer"},
                [&kernels](const Request& request) { return make(request, kernels); });
}

}  // namespace wolfcore::models
