// Sequential quadratic programming on the models. Each iterate is projected back on the
// constraints, so the objective alone decides whether it is taken. Steps are in units of the
// radius, and the radius is one more constraint.
#include <cmath>

#include "algorithms/common/linear_algebra.hpp"
#include "algorithms/surrogate/model_step.hpp"

namespace wolfcore::search {
namespace {

constexpr double kNormalShare = 0.8;  // of the radius, for nearing the constraints
constexpr double kFirstNormalPenalty = 30;
constexpr int kNormalIterations = 8;
constexpr int kProjections = 6;
constexpr int kIterations = 20;
constexpr double kPenalty = 1e3;     // for a row of a quadratic program; the objective's size is 1
constexpr double kFeasible = 1e-8;   // a distance, relative to the step's length
constexpr double kSmallGain = 1e-4;  // relative to the gain so far
constexpr double kFirstDamping = 0.5;
constexpr double kDampingFactor = 5;
constexpr int kMostDampings = 30;
constexpr double kLongestTrial = 1.5;

double norm_of(const Vector& v) { return std::sqrt(dot(v.data(), v.data(), v.size())); }

class Subproblem {
 public:
  Subproblem(std::vector<Quadratic> models, std::vector<Interval> ranges, const Region& region)
      : dim_(region.bounds.size()),
        models_(std::move(models)),
        ranges_(std::move(ranges)),
        region_(region),
        norm_factor_(dim_, dim_),
        normals_(dim_) {
    const double radius = region.radius;
    for (Quadratic& model : models_) {
      model.scale(radius * radius);
      for (double& slope : model.gradient) slope /= radius;
    }
    for (Interval& range : region_.bounds) range = {range.low / radius, range.high / radius};
    cholesky(region.norm, norm_factor_);
  }

  // Moves to the nearest point that meets the constraints.
  bool project(Vector& u) {
    for (int round = 0;; ++round) {
      QuadraticProgram program = linearise(u);
      if (distance_ <= kFeasible * norm_of(u) + 1e-15) return true;
      if (round == kProjections || !(distance_ < kInfinity)) return false;
      program.factor = norm_factor_;
      program.penalty = kPenalty * distance_;
      u = moved(u, solve(program).step);
    }
  }

  // Gauss-Newton steps towards the constraints. The ranges are then widened to hold the result.
  bool near_constraints(Vector& u) {
    double penalty = kFirstNormalPenalty;
    linearise(u);
    const Vector scales = slopes_;
    const auto infeasibility = [&](const Vector& point) {
      double sum = 0;
      for (std::size_t k = 1; k < models_.size(); ++k) {
        const double excess = std::fabs(ranges_[k].excess(models_[k].rise(point.data())));
        if (scales[k] > 0) sum += excess / scales[k];
      }
      return sum;
    };
    double least = infeasibility(u);
    for (int round = 0; round < kNormalIterations && least > kFeasible * norm_of(u); ++round) {
      QuadraticProgram program = linearise(u);
      program.factor = norm_factor_;
      program.penalty = penalty;
      for (std::size_t j = 0; j < dim_; ++j)
        program.gradient[j] = dot(region_.norm[j], u.data(), dim_);
      Vector trial = moved(u, solve(program).step);
      const bool cut = shorten(trial, kNormalShare);
      const double found = infeasibility(trial);
      if (cut || !(found < least)) penalty /= 3;
      if (!(found < least)) continue;
      least = found;
      u = std::move(trial);
    }
    if (Vector exact = u; project(exact) && region_.length(exact) < 1) {
      u = std::move(exact);
      return true;
    }
    for (std::size_t k = 1; k < models_.size(); ++k) {
      const double reached = models_[k].rise(u.data());
      ranges_[k] = {std::min(ranges_[k].low, reached), std::max(ranges_[k].high, reached)};
    }
    return false;
  }

  // Lowers the objective from a point that meets the ranges. Returns the multipliers.
  Vector descend(Vector& u) {
    const std::size_t count = models_.size();
    Quadratic& ball = models_.emplace_back(dim_);
    ball.hessian = region_.norm;
    ranges_.push_back({-kInfinity, std::max(0.5, ball.rise(u.data()))});
    Vector multipliers(count + 1);
    const double size = norm_of(models_[0].gradient_at(u.data()));
    if (size > 0) models_[0].scale(1 / size);
    multipliers[0] = 1;
    const double first = models_[0].rise(u.data());
    double value = first;
    double damping = kFirstDamping;
    for (int round = 0; round < kIterations && size > 0; ++round) {
      QuadraticProgram program = linearise(u);
      program.gradient = models_[0].gradient_at(u.data());
      program.penalty = kPenalty;
      if (!convexify(multipliers, damping, program.factor)) break;
      const QuadraticSolution solution = solve(program);
      for (std::size_t k = 1; k < multipliers.size(); ++k) {
        multipliers[k] = slopes_[k] > 0 ? solution.multipliers[k] / slopes_[k] : 0;
      }
      const double hoped = -dot(program.gradient.data(), solution.step.data(), dim_);
      if (!(hoped > kSmallGain * (first - value) + 1e-14)) break;
      Vector trial = moved(u, solution.step);
      shorten(trial, kLongestTrial);
      const bool lower = project(trial) && models_[0].rise(trial.data()) < value;
      damping = lower ? damping / kDampingFactor : damping * kDampingFactor;
      if (!lower) continue;
      u = std::move(trial);
      value = models_[0].rise(u.data());
    }
    multipliers.pop_back();
    for (std::size_t k = 1; k < count; ++k) multipliers[k] *= size;
    return multipliers;
  }

  [[nodiscard]] Vector moved(Vector u, const Vector& change) const {
    for (std::size_t j = 0; j < dim_; ++j) {
      u[j] = std::clamp(u[j] + change[j], region_.bounds[j].low, region_.bounds[j].high);
    }
    return u;
  }

 private:
  bool shorten(Vector& u, double longest) const {
    const double length = region_.length(u);
    if (!(length > longest)) return false;
    for (double& x : u) x *= longest / length;
    u = moved(u, Vector(dim_));
    return true;
  }

  // The rows and bounds at u. Row 0 is the objective's place, and empty.
  QuadraticProgram linearise(const Vector& u) {
    normals_.resize(models_.size());
    slopes_.assign(models_.size(), 0.0);
    QuadraticProgram program(normals_);
    distance_ = 0;
    for (std::size_t k = 1; k < models_.size(); ++k) {
      const Quadratic& model = models_[k];
      const Vector gradient = model.gradient_at(u.data());
      const double rise =
          (dot(gradient.data(), u.data(), dim_) + dot(model.gradient.data(), u.data(), dim_)) / 2;
      const double slope = slopes_[k] = norm_of(gradient);
      for (std::size_t j = 0; j < dim_; ++j) normals_[k][j] = slope > 0 ? gradient[j] / slope : 0;
      if (ranges_[k].excess(rise) != 0) {
        distance_ = std::max(distance_, std::fabs(ranges_[k].excess(rise)) / slope);
      }
      if (!(slope > 0)) continue;
      program.ranges[k] = {(ranges_[k].low - rise) / slope, (ranges_[k].high - rise) / slope};
    }
    for (std::size_t j = 0; j < dim_; ++j) {
      program.bounds[j] = {region_.bounds[j].low - u[j], region_.bounds[j].high - u[j]};
    }
    return program;
  }

  // Factorises the Lagrangian's Hessian. Curvature across the active constraints leaves the step as
  // it is, so that is added first; the damping rises only if it is not enough.
  bool convexify(const Vector& multipliers, double& damping, Rows& factor) const {
    Quadratic lagrangian(dim_);
    for (std::size_t k = 0; k < models_.size(); ++k) lagrangian.add(multipliers[k], models_[k]);
    Rows& hessian = lagrangian.hessian;
    const double across = 3 * std::sqrt(dot(hessian[0], hessian[0], dim_ * dim_));
    for (int attempt = 0; attempt < kMostDampings; ++attempt) {
      Rows damped = hessian;
      add_scaled(damped[0], damping, region_.norm[0], dim_ * dim_);
      if (cholesky(damped, factor)) return true;
      if (attempt > 0) damping *= kDampingFactor;
      for (std::size_t k = 1; k < models_.size() && attempt == 0; ++k) {
        for (std::size_t j = 0; j < dim_ && multipliers[k] != 0; ++j) {
          add_scaled(hessian[j], across * normals_[k][j], normals_[k], dim_);
        }
      }
    }
    return false;
  }

  std::size_t dim_;
  std::vector<Quadratic> models_;
  std::vector<Interval> ranges_;
  Region region_;
  Rows norm_factor_;
  // Of the latest linearisation.
  Rows normals_;
  Vector slopes_;
  double distance_ = 0;  // from the constraint that is broken most
};

Vector times(Vector v, double factor) {
  for (double& x : v) x *= factor;
  return v;
}

}  // namespace

ConstrainedStep constrained_step(const std::vector<Quadratic>& models,
                                 const std::vector<Interval>& ranges, const Region& region) {
  ConstrainedStep found{lowest_step(models[0], region), Vector(models.size())};
  found.multipliers[0] = 1;
  bool met = true;
  for (std::size_t k = 1; k < models.size() && met; ++k) {
    met = ranges[k].excess(models[k].rise(found.step.data())) == 0;
  }
  if (met) return found;
  Subproblem problem(models, ranges, region);
  const Vector zeros(found.step.size());
  Vector u = problem.moved(zeros, zeros);
  found.feasible = problem.near_constraints(u);
  found.multipliers = problem.descend(u);
  found.step = times(u, region.radius);
  return found;
}

Vector projected_step(const std::vector<Quadratic>& models, const std::vector<Interval>& ranges,
                      const Region& region, const Vector& step) {
  Vector u = times(step, 1 / region.radius);
  return Subproblem(models, ranges, region).project(u) ? times(u, region.radius) : Vector{};
}

}  // namespace wolfcore::search
