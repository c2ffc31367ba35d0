// avr_fopid: the voltage regulator with a fractional-order PID of Altbawi 2023, section 6.3.
// The step response is an inverse Laplace transform, summed along a line by one FFT.
#pragma once

#include "problems/catalogue.hpp"
#include "problems/models/eigen.hpp"
#include "problems/models/stability.hpp"

namespace wolfcore::models {

struct ComplexTable {
  Aligned<double> real;
  Aligned<double> imag;
};

// What does not depend on the controller, at the points s of the line.
struct Contour {
  ComplexTable log_s;
  ComplexTable plant_step;  // G / s
  ComplexTable loop;        // G H
};

// Stores the transform of the step response at each point of the contour.
using SpectrumKernel = void (*)(const Contour&, const Controller&, double* real, double* imag);

struct StepResponse {
  int unstable_poles;
  double time_step;
  // NaN and empty if the loop is unstable.
  double itae;
  std::vector<double> voltage;  // from time 0 to the horizon
};

class Regulator final : public Objective {
 public:
  static constexpr std::size_t kDim = 5;

  Regulator(SpectrumKernel spectrum, double horizon);

  void evaluate(const EvaluationJob& job) const override;
  [[nodiscard]] std::size_t scratch_size() const override { return 4 * points_; }

  // Refuses a point at which the model does not hold, and whose cost is NaN.
  [[nodiscard]] StepResponse step_response(const std::array<double, kDim>& x) const;

 private:
  // The voltage at each time is left at the start of `scratch`.
  void simulate(const Controller& controller, double* scratch) const;
  [[nodiscard]] double itae(const double* voltage) const;

  SpectrumKernel spectrum_;
  std::size_t points_;  // on the contour
  double time_step_;
  Contour contour_;
  std::vector<Phasor> odd_twiddles_;
  std::vector<double> growth_;  // one for each time
  InverseFourier fourier_;
};

void add_regulator(Catalogue& catalogue, SpectrumKernel spectrum);

}  // namespace wolfcore::models
