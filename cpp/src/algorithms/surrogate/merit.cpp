#include "algorithms/surrogate/merit.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

// A weight is at least these multiples of the multiplier, and of the ratio of the two slopes.
constexpr double kOverMultiplier = 2;
constexpr double kOverSlopes = 0.5;
// How far outside the constraints a move may end, as a share of its length.
constexpr double kStraying = 0.3;
// What is left of an earlier error after each step.
constexpr double kErrorMemory = 0.3;
// A step that nears the constraints must gain this share of the penalty that it removes.
constexpr double kLeastGain = 0.3;

double slope_of(const Quadratic& model) {
  return std::sqrt(dot(model.gradient.data(), model.gradient.data(), model.gradient.size()));
}

}  // namespace

Vector predict(const std::vector<Quadratic>& models, const double* centre, const Vector& step) {
  Vector outputs(centre, centre + models.size());
  for (std::size_t k = 0; k < models.size(); ++k) outputs[k] += models[k].rise(step.data());
  return outputs;
}

Merit::Merit(std::vector<Interval> allowed)
    : allowed_(std::move(allowed)),
      multipliers_(allowed_.size()),
      weights_(allowed_.size()),
      slopes_(allowed_.size()),
      errors_(allowed_.size()) {
  multipliers_[0] = 1;
}

double Merit::penalty(const double* outputs) const {
  double sum = 0;
  for (std::size_t k = 1; k < allowed_.size(); ++k) {
    const double excess = std::fabs(allowed_[k].excess(outputs[k]));
    // Until a constraint has a weight, it cannot be traded for anything.
    if (excess > 0) sum += weights_[k] > 0 ? weights_[k] * excess : kInfinity;
  }
  return sum;
}

double Merit::operator()(const double* outputs) const {
  return all_finite(outputs, allowed_.size()) ? outputs[0] + penalty(outputs) : kInfinity;
}

bool Merit::strays(const double* from, const double* to, double length) const {
  const auto distance = [this](const double* outputs) {
    double squares = 0;
    for (std::size_t k = 1; k < allowed_.size(); ++k) {
      const double way = slopes_[k] > 0 ? allowed_[k].excess(outputs[k]) / slopes_[k] : 0;
      squares += way * way;
    }
    return std::sqrt(squares);
  };
  return distance(to) > std::max(distance(from), kStraying * length);
}

std::vector<Interval> Merit::ranges(const double* centre, const Vector& margins) const {
  std::vector<Interval> found = allowed_;
  for (std::size_t k = 1; k < found.size(); ++k) {
    const auto [low, high] = allowed_[k];
    const double margin = std::min(margins[k], (high - low) / 2);
    found[k] = {low + margin - centre[k], high - margin - centre[k]};
  }
  return found;
}

void Merit::weigh(const std::vector<Quadratic>& models, const double* centre,
                  const ConstrainedStep& found) {
  if (found.feasible) multipliers_ = found.multipliers;
  const double force = slope_of(models[0]) > 0 ? slope_of(models[0]) : 1;
  for (std::size_t k = 1; k < weights_.size(); ++k) {
    // A constraint that the step did not touch may still be broken.
    const double slope = slopes_[k] = slope_of(models[k]);
    const double least = slope > 0 ? kOverSlopes * force / slope : 0;
    const double needed = std::max(kOverMultiplier * std::fabs(multipliers_[k]), least);
    weights_[k] = std::max(needed, (weights_[k] + needed) / 2);
  }
  const Vector predicted = predict(models, centre, found.step);
  const double removed = penalty(centre) - penalty(predicted.data());
  const double factor = (predicted[0] - centre[0]) / ((1 - kLeastGain) * removed);
  if (!(removed > 0 && factor > 1 && factor < 1e12)) return;
  for (double& weight : weights_) weight *= factor;
}

void Merit::note_errors(const Vector& predicted, const double* outputs, double length) {
  for (std::size_t k = 1; k < errors_.size(); ++k) {
    const double error = std::fabs(outputs[k] - predicted[k]) / length;
    if (std::isfinite(error)) errors_[k] = std::max(error, kErrorMemory * errors_[k]);
  }
}

Vector Merit::margins(const std::vector<Quadratic>& models, double length) const {
  Vector found(errors_.size());
  for (std::size_t k = 1; k < found.size(); ++k) {
    const double rounding = slope_of(models[k]) * (1e-7 * length + 1e-14);
    found[k] = errors_[k] * length + rounding;
  }
  return found;
}

}  // namespace wolfcore::search
