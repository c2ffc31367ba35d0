#include "algorithms/fronts/auto/corrector.hpp"

#include <cmath>
#include <utility>

#include "algorithms/local/quadratic_program.hpp"

namespace wolfcore::fronts {
namespace {

constexpr std::size_t kMostSteps = 4;
constexpr std::size_t kMostKnown = 64;
constexpr std::size_t kMostVariables = 60;
constexpr std::size_t kMostTerms = 300;
// A step aims inside an inequality by this share of its violation, as the slopes are not exact.
constexpr double kOvershoot = 0.2;

Vector difference(const Vector& a, const Vector& b) {
  Vector apart(a.size());
  for (std::size_t j = 0; j < a.size(); ++j) apart[j] = a[j] - b[j];
  return apart;
}

double squared_length(const Vector& v) { return search::dot(v.data(), v.data(), v.size()); }

}  // namespace

void Corrector::Linearisation::state(Serializer& serializer) {
  serializer.lists(x, terms, slopes);
  serializer.fields(steps);
}

// Empty if the evaluation has failed.
Vector Corrector::terms_of(const Member& member, const Outputs& outputs) const {
  Vector terms = outputs.inequalities;
  terms.insert(terms.end(), outputs.equalities.begin(), outputs.equalities.end());
  const bool whole = member.objective_count > 0 && terms.size() == term_count_;
  return whole && search::all_finite(terms.data(), terms.size()) ? terms : Vector();
}

bool Corrector::add(const Member& member, const Outputs& outputs) {
  if (term_count_ == 0 && member.objective_count > 0) {
    inequalities_ = outputs.inequalities.size();
    term_count_ = inequalities_ + outputs.equalities.size();
  }
  if (context_.cube.dim > kMostVariables || term_count_ > kMostTerms) return false;
  if (std::count(context_.cube.grid.begin(), context_.cube.grid.end(), 0.0) == 0) return false;
  Linearisation point{member.x, terms_of(member, outputs), {}};
  if (point.terms.empty()) return false;
  allowance_ -= 1;
  if (known_.empty()) {
    if (!measured_.empty() || allowance_ > 0) return false;
    measured_.push_back(std::move(point));
    return true;
  }
  std::pair nearest{kInfinity, std::size_t{0}};
  for (std::size_t i = 0; i < known_.size(); ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < context_.cube.dim; ++j) {
      sum += (known_[i].x[j] - point.x[j]) * (known_[i].x[j] - point.x[j]);
    }
    nearest = std::min(nearest, {sum, i});
  }
  point.slopes = known_[nearest.second].slopes;
  waiting_.push_back(std::move(point));
  return true;
}

// The value is no term here, so it stays 0.
search::Jacobian Corrector::differences_at(const Vector& x) const {
  constexpr double kSpacing = 1e-6;
  Vector spacings = context_.cube.grid;
  for (double& spacing : spacings) spacing = spacing > 0 ? 0 : kSpacing;
  search::Jacobian jacobian(x.size(), {term_count_, 0});
  jacobian.begin(x, spacings, search::Jacobian::Scheme::forward);
  return jacobian;
}

// The shortest step that meets the linearised constraints.
Vector Corrector::newton_step(const Linearisation& point) const {
  const std::size_t dim = context_.cube.dim;
  search::Rows normals(dim, term_count_);
  search::QuadraticProgram program(normals);
  program.penalty = 1e3;
  for (std::size_t j = 0; j < dim; ++j) {
    program.factor[j][j] = 1;
    program.bounds[j] = {-point.x[j], 1 - point.x[j]};
    if (context_.cube.grid[j] > 0) program.bounds[j] = {0, 0};
  }
  for (std::size_t k = 0; k < term_count_; ++k) {
    const double* slope = &point.slopes[k * dim];
    const double length = std::sqrt(search::dot(slope, slope, dim));
    const double outside = point.terms[k] / length;
    if (!std::isfinite(outside) || !std::isfinite(length)) continue;
    for (std::size_t j = 0; j < dim; ++j) normals[k][j] = slope[j] / length;
    program.ranges[k] = {-outside, -outside};
    if (k < inequalities_) {
      program.ranges[k] = {-kInfinity, -outside - kOvershoot * std::max(outside, 0.0)};
    }
  }
  return search::solve(program).step;
}

void Corrector::propose(search::Rows& batch) {
  for (const Linearisation& point : waiting_) {
    const Vector step = newton_step(point);
    double* x = batch.append(point.x.data());
    for (std::size_t j = 0; j < context_.cube.dim; ++j) x[j] = search::clip(x[j] + step[j]);
  }
  for (const Linearisation& point : measured_) {
    differences_at(point.x).propose(batch);
    allowance_ = context_.per_dim(1);
  }
}

void Corrector::remember(Linearisation point) {
  if (known_.size() < kMostKnown) {
    known_.push_back(std::move(point));
  } else {
    known_[context_.random.below(kMostKnown)] = std::move(point);
  }
}

void Corrector::accept(const Member* members, const Outputs* outputs, std::size_t count) {
  const std::size_t dim = context_.cube.dim;
  std::vector<Linearisation> stepped = std::exchange(waiting_, {});
  std::size_t i = stepped.size();
  for (Linearisation& point : std::exchange(measured_, {})) {
    search::Jacobian jacobian = differences_at(point.x);
    Vector at_x{0};
    at_x.insert(at_x.end(), point.terms.begin(), point.terms.end());
    jacobian.accept(at_x, count - std::min(i, count), [&](std::size_t probe, double* to) {
      const Vector terms = terms_of(members[i + probe], outputs[i + probe]);
      *to = terms.empty() ? kNaN : 0;
      std::copy(terms.begin(), terms.end(), to + 1);
    });
    point.slopes.resize(term_count_ * dim);
    for (std::size_t k = 0; k < point.slopes.size(); ++k) {
      point.slopes[k] = jacobian.slopes()[k % dim][1 + k / dim];
    }
    remember(point);
    waiting_.push_back(std::move(point));
  }

  for (i = 0; i < std::min(stepped.size(), count); ++i) {
    Linearisation& point = stepped[i];
    const Vector terms = terms_of(members[i], outputs[i]);
    const Vector step = difference(members[i].x, point.x);
    const double length = squared_length(step);
    if (terms.empty() || !(length > 0)) continue;
    // Broyden's update.
    for (std::size_t k = 0; k < term_count_; ++k) {
      double* slope = &point.slopes[k * dim];
      const double missed = terms[k] - point.terms[k] - search::dot(slope, step.data(), dim);
      search::add_scaled(slope, missed / length, step.data(), dim);
    }
    point.x = members[i].x;
    point.terms = terms;
    if (infeasibility(members[i], {}) == 0) {
      remember(std::move(point));
    } else if (++point.steps == 2 && measured_.empty() && allowance_ <= 0) {
      measured_.push_back(std::move(point));
    } else if (point.steps < kMostSteps) {
      waiting_.push_back(std::move(point));
    }
  }
}

void Corrector::state(Serializer& serializer) {
  serializer.fields(inequalities_, term_count_, allowance_);
  serializer.lists(known_, waiting_, measured_);
  for (const auto* list : {&known_, &waiting_, &measured_}) {
    for (const Linearisation& point : *list) {
      serializer.require(point.x.size() == context_.cube.dim && point.terms.size() == term_count_);
      serializer.require(list == &measured_ ||
                         point.slopes.size() == term_count_ * context_.cube.dim);
    }
  }
}

}  // namespace wolfcore::fronts
