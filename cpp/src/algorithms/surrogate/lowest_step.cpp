// Moré and Sorensen's (1983) iteration on the multiplier of the radius. A variable that leaves its
// range is fixed at the bound, and the rest are solved for again.
#include <cmath>

#include "algorithms/surrogate/model_step.hpp"

namespace wolfcore::search {
namespace {

constexpr double kRadiusTolerance = 0.1;
constexpr std::size_t kLeastTrials = 30;

class BoundedNewton {
 public:
  BoundedNewton(const Quadratic& model, const Region& region)
      : model_(model), region_(region), dim_(model.gradient.size()), fixed_(dim_), at_(dim_) {
    for (std::size_t j = 0; j < dim_; ++j) {
      const auto [low, high] = region.bounds[j];
      if (low == high || (model.gradient[j] > 0 ? low : high) == 0) fix(j, 0);
    }
  }

  // The variables that are fixed are at their bounds, and the others at 0.
  [[nodiscard]] const Vector& origin() const { return at_; }

  void fix(std::size_t j, double near) {
    fixed_[j] = true;
    at_[j] = std::clamp(near, region_.bounds[j].low, region_.bounds[j].high);
  }

  // The minimum of the model plus multiplier * s'Ns / 2. Empty if there is none.
  Vector solve(double multiplier) {
    Vector step(dim_), row(dim_);
    factor_.truncate(0);
    for (std::size_t j = 0; j < dim_; ++j) {
      for (std::size_t k = 0; k < dim_; ++k) {
        row[k] = model_.hessian[j][k] + multiplier * region_.norm[j][k];
      }
      step[j] = fixed_[j] ? at_[j] : -model_.gradient[j] - dot(row.data(), at_.data(), dim_);
      for (std::size_t k = 0; k <= j; ++k) {
        if (fixed_[j] || fixed_[k]) row[k] = j == k ? 1 : 0;
      }
      if (!factor_.append(row.data(), 0)) return {};
    }
    factor_.solve_lower(step.data(), dim_);
    factor_.solve_upper(step.data(), dim_);
    return step;
  }

  // Newton's correction of the multiplier, after `solve`.
  [[nodiscard]] double correction(const Vector& step, double reach) const {
    Vector pull(dim_);
    for (std::size_t j = 0; j < dim_; ++j) {
      pull[j] = fixed_[j] ? 0 : dot(region_.norm[j], step.data(), dim_);
    }
    factor_.solve_lower(pull.data(), dim_);
    return reach * reach / dot(pull.data(), pull.data(), dim_) * (reach / region_.radius - 1);
  }

 private:
  const Quadratic& model_;
  const Region& region_;
  std::size_t dim_;
  std::vector<bool> fixed_;
  Vector at_;
  GrowingCholesky factor_;
};

// The variable that leaves its range first along the step, or none.
std::size_t first_blocked(const Vector& step, const Region& region) {
  std::size_t blocked = step.size();
  double share = 1;
  for (std::size_t j = 0; j < step.size(); ++j) {
    const double limit = std::clamp(step[j], region.bounds[j].low, region.bounds[j].high);
    if (limit == step[j] || !(limit / step[j] < share)) continue;
    share = limit / step[j];
    blocked = j;
  }
  return blocked;
}

}  // namespace

double Region::length(const Vector& step) const {
  double sum = 0;
  for (std::size_t j = 0; j < step.size(); ++j) {
    sum += step[j] * dot(norm[j], step.data(), step.size());
  }
  return std::sqrt(std::max(sum, 0.0));
}

Vector lowest_step(const Quadratic& model, const Region& region) {
  const std::size_t dim = model.gradient.size();
  const double radius = region.radius;
  BoundedNewton newton(model, region);
  Vector best = newton.origin();
  double best_rise = model.rise(best.data());
  const double slope = std::sqrt(dot(model.gradient.data(), model.gradient.data(), dim));
  double multiplier = 0;
  Interval bracket{0, kInfinity};
  for (std::size_t trial = 0; trial < kLeastTrials + dim; ++trial) {
    const Vector step = newton.solve(multiplier);
    double next = 0;
    if (step.empty()) {
      bracket.low = multiplier;
    } else {
      const double reach = region.length(step);
      Vector inside(dim);
      for (std::size_t j = 0; j < dim; ++j) {
        inside[j] = std::clamp(step[j] * std::min(1.0, radius / reach), region.bounds[j].low,
                               region.bounds[j].high);
      }
      const double rise = model.rise(inside.data());
      if (rise < best_rise && region.length(inside) < 1.5 * radius) {
        best_rise = rise;
        best = inside;
      }
      const bool settled = multiplier == 0 || reach >= (1 - kRadiusTolerance) * radius ||
                           bracket.high < 1.01 * bracket.low;
      if (settled && reach <= (1 + kRadiusTolerance) * radius) {
        const std::size_t blocked = first_blocked(step, region);
        if (blocked == dim) break;
        newton.fix(blocked, step[blocked]);
        bracket = {0, kInfinity};
        multiplier = 0;
        continue;
      }
      (reach > radius ? bracket.low : bracket.high) = multiplier;
      next = multiplier + newton.correction(step, reach);
    }
    const double fallback = bracket.high < kInfinity
                                ? (bracket.low + bracket.high) / 2
                                : std::max(4 * bracket.low, (slope + 1e-300) / radius);
    multiplier = next > bracket.low && next < bracket.high ? next : fallback;
  }
  return best;
}

}  // namespace wolfcore::search
