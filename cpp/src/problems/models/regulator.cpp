#include "problems/models/regulator.hpp"

#include <cmath>

#include "problems/models/domain.hpp"

namespace wolfcore::models {
namespace {

constexpr Domain<Regulator::kDim> kDomain{
    {{{"KP", 2, 100}, {"KI", 2, 100}, {"KD", 2, 100}, {"lambda", 1.5, 2}, {"mu", 1.5, 2}}}};

constexpr double kUsualHorizon = 5;
// Over a longer time, a stable loop could cost more than an unstable one.
constexpr Range kHorizons{0.1, 20};
constexpr double kUnstableCost = 1000;
constexpr double kBestKnown = 0.016913216997;
// The sum repeats after four horizons, by when it has damped the response by exp(-kDamping).
constexpr std::size_t kHorizonsAPeriod = 4;
constexpr double kDamping = 12;

// Enough to reach 1287 rad/s.
std::size_t contour_points(double horizon) {
  std::size_t factor = 1;
  while (static_cast<double>(factor) * kUsualHorizon < horizon) factor *= 2;
  return 4096 * factor;
}

// Euler's series, for |x| <= 1. Its ratio is at most 1/2.
double arc_tangent(double x) {
  const double ratio = x * x / (1 + x * x);
  double sum = 1;
  for (int n = 56; n > 0; --n) sum = 1 + sum * ratio * (2.0 * n / (2 * n + 1));
  return sum * x / (1 + x * x);
}

// For s in the first quadrant.
Phasor logarithm(Phasor s) {
  return {math::log(s.real * s.real + s.imag * s.imag) / 2,
          s.imag <= s.real ? arc_tangent(s.imag / s.real) : kPi / 2 - arc_tangent(s.real / s.imag)};
}

void append(ComplexTable& table, Phasor entry) {
  table.real.push_back(entry.real);
  table.imag.push_back(entry.imag);
}

Controller controller_of(const std::array<double, Regulator::kDim>& x) {
  return {x[0], x[1], x[2], x[3], x[4]};
}

ProblemData make(const Request& request, SpectrumKernel spectrum) {
  ProblemData problem = kDomain.problem(request);
  const double horizon = request.parameters.real("horizon", kUsualHorizon, kHorizons);
  problem.objective = std::make_shared<Regulator>(spectrum, horizon);
  if (horizon == kUsualHorizon) problem.best_known = kBestKnown;
  problem.note =
      "The paper states no objective, bounds or horizon. These are wolfcore's, so costs cannot be "
      "compared with the paper's.";
  return problem;
}

}  // namespace

Regulator::Regulator(SpectrumKernel spectrum, double horizon)
    : spectrum_(spectrum),
      points_(contour_points(horizon)),
      time_step_(kHorizonsAPeriod * horizon / static_cast<double>(2 * points_)),
      growth_(2 * points_ / kHorizonsAPeriod + 1),
      fourier_(points_) {
  const double period = kHorizonsAPeriod * horizon;
  const double sigma = kDamping / period;
  for (std::size_t k = 0; k < points_; ++k) {
    const Phasor s{sigma, 2 * kPi * static_cast<double>(k) / period};
    const Phasor plant = kLoopGain * plant_lags(s).reciprocal();
    append(contour_.log_s, logarithm(s));
    append(contour_.plant_step, plant * s.reciprocal());
    append(contour_.loop, plant * lag(kSensorLag, s).reciprocal());
    odd_twiddles_.push_back(
        rotation(kPi * (0.5 + static_cast<double>(k) / static_cast<double>(points_))));
  }
  for (std::size_t i = 0; i < growth_.size(); ++i) {
    growth_[i] = math::exp(sigma * time_step_ * static_cast<double>(i)) / period;
  }
}

void Regulator::simulate(const Controller& controller, double* scratch) const {
  double* real = scratch;
  double* imag = scratch + points_;
  spectrum_(contour_, controller, real, imag);

  // The response is real, so a transform of half the length gives the even samples as its real
  // parts and the odd ones as its imaginary parts.
  auto* packed = reinterpret_cast<std::complex<double>*>(scratch + 2 * points_);
  for (std::size_t k = 0; k < points_; ++k) {
    const Phasor own{real[k], imag[k]};
    const Phasor mirror = k == 0 ? Phasor{0, 0} : Phasor{real[points_ - k], -imag[points_ - k]};
    const Phasor both = own + mirror + odd_twiddles_[k] * (own + -1 * mirror);
    packed[k] = {both.real, both.imag};
  }
  fourier_(packed, reinterpret_cast<std::complex<double>*>(scratch));

  // What the later periods add once the voltage has reached 1.
  const double wrapped = 1 / (math::exp(kDamping) - 1);
  double* voltage = scratch;
  voltage[0] = 0;
  for (std::size_t i = 1; i < growth_.size(); ++i) voltage[i] = growth_[i] * voltage[i] - wrapped;
}

double Regulator::itae(const double* voltage) const {
  const auto term = [&](std::size_t i) {
    return static_cast<double>(i) * std::fabs(1 - voltage[i]);
  };
  const std::size_t last = growth_.size() - 1;
  double sum = term(last) / 2;
  for (std::size_t i = 1; i < last; ++i) sum += term(i);
  return sum * time_step_ * time_step_;
}

void Regulator::evaluate(const EvaluationJob& job) const {
  const auto cost = [&](const Controller& controller) {
    if (const int poles = unstable_poles(controller); poles != 0) return kUnstableCost + poles;
    simulate(controller, job.scratch);
    return itae(job.scratch);
  };
  std::array<double, kDim> x{};
  for (std::size_t i = job.span.first; i < job.span.last; ++i) {
    job.points.get(i, x.data());
    job.values[i] = kDomain.holds(x) ? cost(controller_of(x)) : kNaN;
  }
}

StepResponse Regulator::step_response(const std::array<double, kDim>& x) const {
  kDomain.require(x);
  const int poles = unstable_poles(controller_of(x));
  if (poles != 0) return {poles, time_step_, kNaN, {}};
  std::vector<double> voltage(scratch_size());
  simulate(controller_of(x), voltage.data());
  voltage.resize(growth_.size());
  const double error = itae(voltage.data());
  return {0, time_step_, error, std::move(voltage)};
}

void add_regulator(Catalogue& catalogue, SpectrumKernel spectrum) {
  catalogue.add({"avr_fopid"},
                [spectrum](const Request& request) { return make(request, spectrum); });
}

}  // namespace wolfcore::models
