// What a run has found about its answer, and the weights and losses of a fit. Those steer a run, so
// NumPy's and LAPACK's, which round differently on each processor, will not do.
#include <cmath>

#include "algorithms/common/linear_algebra.hpp"
#include "bindings.hpp"
#include "engine/driver.hpp"
#include "engine/findings.hpp"
#include "simd/math.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

// The quotient undoes the rounding of 1 + z (Goldberg 1991).
double log_of_one_plus(double z) {
  const double sum = 1 + z;
  return sum == 1 || std::isinf(sum) ? z : math::log(sum) * (z / (sum - 1));
}

// For z >= 0. After two halvings of the angle, eleven terms of the series are exact.
double arc_tangent(double z) {
  double t = z > 1 ? 1 / z : z;
  for (int halving = 0; halving < 2; ++halving) t /= 1 + std::sqrt(1 + t * t);
  double series = 0;
  for (int power = 21; power > 0; power -= 2) series = 1.0 / power - t * t * series;
  return z > 1 ? kPi / 2 - 4 * t * series : 4 * t * series;
}

// A loss and its first two derivatives, as SciPy defines them.
using LossValues = std::array<double, 3>;

LossValues soft_l1(double z) {
  const double root = std::sqrt(1 + z);
  return {2 * z / (root + 1), 1 / root, -0.5 / (root * (1 + z))};
}

LossValues huber(double z) {
  if (z <= 1) return {z, 1, 0};
  const double root = std::sqrt(z);
  return {2 * root - 1, 1 / root, -0.5 / (root * z)};
}

LossValues cauchy(double z) { return {log_of_one_plus(z), 1 / (1 + z), -1 / ((1 + z) * (1 + z))}; }

LossValues arctan(double z) {
  const double first = 1 / (1 + z * z);
  return {arc_tangent(z), first, -2 * z * first * first};
}

Array loss_terms(const std::string& name, const Array& z) {
  const auto loss = name == "soft_l1"  ? soft_l1
                    : name == "huber"  ? huber
                    : name == "cauchy" ? cauchy
                                       : arctan;
  const auto count = static_cast<std::size_t>(z.size());
  Array rows = matrix(3, count);
  double* const out = rows.mutable_data();
  for (std::size_t i = 0; i < count; ++i) {
    const LossValues terms = loss(z.data()[i]);
    for (std::size_t k = 0; k < 3; ++k) out[k * count + i] = terms[k];
  }
  return rows;
}

std::size_t side_of(const Array& square) {
  if (square.ndim() != 2 || square.shape(0) != square.shape(1) || square.size() == 0) {
    refuse("a square matrix is needed");
  }
  return static_cast<std::size_t>(square.shape(0));
}

std::optional<Array> lower_factor(const Array& covariance) {
  const std::size_t side = side_of(covariance);
  search::Rows given(side, side);
  search::Rows factor(side, side);
  std::copy_n(covariance.data(), side * side, given[0]);
  if (!search::cholesky(given, factor)) return std::nullopt;
  Array lower = matrix(side, side);
  std::copy_n(factor[0], side * side, lower.mutable_data());
  return lower;
}

// Solves factor y = b for each b along the last axis.
Array solve_lower(const Array& factor, const Array& given) {
  const std::size_t side = side_of(factor);
  if (given.ndim() == 0 || given.shape(given.ndim() - 1) != factor.shape(0)) {
    refuse("the factor and the residuals differ in length");
  }
  Array solved(std::vector<py::ssize_t>(given.shape(), given.shape() + given.ndim()), given.data());
  double* const end = solved.mutable_data() + solved.size();
  for (double* y = solved.mutable_data(); y != end; y += side) {
    for (std::size_t i = 0; i < side; ++i) {
      const double* const row = factor.data() + i * side;
      y[i] = (y[i] - search::dot(row, y, i)) / row[i];
    }
  }
  return solved;
}

Findings findings_of(const Driver& driver) {
  Findings findings;
  driver.algorithm().report(findings);
  return findings;
}

// The array takes over the storage, which may be most of the run's memory.
Array as_rows(std::vector<double>& numbers, std::size_t rows) {
  auto kept = std::make_unique<std::vector<double>>(std::move(numbers));
  const double* const data = kept->data();
  const std::vector<std::size_t> shape{rows, rows > 0 ? kept->size() / rows : 0};
  const py::capsule owner(kept.release(),
                          [](void* held) { delete static_cast<std::vector<double>*>(held); });
  return Array(shape, data, owner);
}

std::optional<py::dict> sensitivity_of(const Driver& driver) {
  Findings findings = findings_of(driver);
  Sensitivity& found = findings.sensitivity;
  if (found.coordinates.empty()) return std::nullopt;
  const std::size_t rows = found.coordinates.size();
  using py::literals::operator""_a;
  return py::dict("of_residuals"_a = as_rows(found.of_residuals, rows),
                  "of_equalities"_a = as_rows(found.of_equalities, rows),
                  "of_parameters"_a = as_rows(found.of_parameters, rows),
                  "errors"_a = vector_of(found.errors), "residuals"_a = vector_of(found.residuals),
                  "rivals"_a = findings.rivals,
                  "rival_values"_a = vector_of(findings.rival_values));
}

}  // namespace

void bind_fits(py::module_ module) {
  module.def("sensitivity", &sensitivity_of);
  module.def("wrong_derivatives", [](const Driver& driver) {
    return static_cast<int>(findings_of(driver).wrong_derivatives);
  });
  module.def("loss", &loss_terms);
  module.def("cholesky", &lower_factor);
  module.def("solve_lower", &solve_lower);
}

}  // namespace wolfcore::bindings
