// The parts of the local searches, each alone: inside Auto a fallback could hide a broken one.
#include <cmath>

#include "algorithms/common/linear_algebra.hpp"
#include "algorithms/local/descent.hpp"
#include "algorithms/local/exact_descent.hpp"
#include "algorithms/local/quadratic_program.hpp"
#include "check.hpp"

namespace wolfcore::test {
namespace {

using namespace search;  // NOLINT(google-build-using-namespace)

Rows random_rows(std::size_t count, std::size_t dim, Stream& random) {
  Rows rows(dim, count);
  fill_normal(rows[0], count * dim, random);
  return rows;
}

Rows random_hessian(std::size_t dim, Stream& random) {
  const Rows root = random_rows(dim, dim, random);
  Rows hessian(dim, dim);
  for (std::size_t j = 0; j < dim; ++j) {
    for (std::size_t k = 0; k < dim; ++k) hessian[j][k] = dot(root[j], root[k], dim);
    hessian[j][j] += 0.01;
  }
  return hessian;
}

// Two-sided, one-sided, or an equality.
Interval random_range(double inside, Stream& random) {
  const std::size_t kind = random.below(8);
  if (kind == 0) return {inside, inside};
  const double low = kind < 3 ? -kInfinity : inside - random.uniform();
  return {low, kind == 3 ? kInfinity : inside + random.uniform()};
}

// A force may act only at the end of a range or beyond it, and only inwards.
bool complementary(double force, double position, Interval range, double tolerance) {
  if (force > tolerance) return position >= range.high - tolerance;
  return force >= -tolerance || position <= range.low + tolerance;
}

// Karush, Kuhn and Tucker's conditions, which prove the minimum of a convex program.
void check_optimal(const QuadraticProgram& program, const Rows& hessian,
                   const QuadraticSolution& solution) {
  constexpr double kTolerance = 1e-7;
  const std::size_t dim = hessian.dim();
  const double* const step = solution.step.data();
  Vector residual = program.gradient;
  for (std::size_t i = 0; i < program.ranges.size(); ++i) {
    const double multiplier = solution.multipliers[i];
    const double position = dot(program.normals[i], step, dim);
    const double excess = program.ranges[i].excess(position);
    add_scaled(residual.data(), multiplier, program.normals[i], dim);
    CHECK(complementary(multiplier, position, program.ranges[i], kTolerance));
    CHECK(std::fabs(multiplier) <= program.penalty + kTolerance);
    if (std::fabs(excess) <= kTolerance) continue;
    CHECK(solution.relaxed);
    CHECK(std::fabs(multiplier - std::copysign(program.penalty, excess)) < kTolerance);
  }
  for (std::size_t j = 0; j < dim; ++j) {
    CHECK(program.bounds[j].excess(step[j]) == 0);
    const double force = -(residual[j] + dot(hessian[j], step, dim));
    CHECK(complementary(force, step[j], program.bounds[j], kTolerance));
  }
}

// Returns whether some row could not be met.
bool solve_random_program(std::uint64_t seed, bool feasible) {
  Stream random(seed, Purpose::control);
  const std::size_t dim = 1 + random.below(25);
  Rows normals = random_rows(1 + random.below(60), dim, random);
  normals.append(Vector(normals[0], normals[1]).data());  // rows may depend on each other
  const Rows hessian = random_hessian(dim, random);
  const Rows point = random_rows(1, dim, random);
  QuadraticProgram program(normals);
  CHECK(cholesky(hessian, program.factor));
  program.penalty = feasible ? 1e5 : 5;
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const double length = std::sqrt(dot(normals[i], normals[i], dim));
    for (std::size_t j = 0; j < dim; ++j) normals[i][j] /= length;
    program.ranges[i] =
        random_range(feasible ? dot(normals[i], point[0], dim) : random.normal(), random);
    if (random.uniform() < 0.2) program.likely_active.push_back(i);
  }
  for (std::size_t j = 0; j < dim; ++j) {
    program.gradient[j] = 10 * random.normal();
    program.bounds[j] = random_range(point[0][j], random);
  }
  const QuadraticSolution solution = solve(program);
  check_optimal(program, hessian, solution);
  return solution.relaxed;
}

Cube real_cube(std::size_t dim) {
  Cube cube;
  cube.dim = dim;
  cube.grid = cube.zero = Vector(dim);
  cube.widths.assign(dim, 1);
  cube.kinds.assign(dim, VariableKind::real);
  return cube;
}

// A curved valley whose floor would leave the cube: its minimum has x[0] on the wall.
EvaluatedPoint valley(const double* x, std::size_t dim) {
  EvaluatedPoint point{Vector(x, x + dim), {(x[0] - 1.5) * (x[0] - 1.5), 0, 0}, {}};
  Vector& gradient = point.outputs.derivatives;
  gradient.assign(dim, 0);
  gradient[0] = 2 * (x[0] - 1.5);
  for (std::size_t j = 1; j < dim; ++j) {
    const double gap = x[j] - 0.2 - 0.5 * x[j - 1] * x[j - 1];
    point.score.value += 50 * gap * gap;
    gradient[j] += 100 * gap;
    gradient[j - 1] -= 100 * gap * x[j - 1];
  }
  return point;
}

// Runs a descent until it ends by itself. Returns its evaluations.
template <class Make>
double descend(std::size_t dim, Make make) {
  const Cube cube = real_cube(dim);
  Context context(cube, 1);
  context.set_budget(1e5);
  const EvaluatedPoint start = valley(Vector(dim, 0.1).data(), dim);
  context.note(start.x.data(), start.score, start.outputs);
  auto descent = make(context, start);
  for (Batch batch(dim); descent.propose(batch, {}) == SearchStatus::running; batch.clear()) {
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const EvaluatedPoint point = valley(batch[i], dim);
      for (const double x : point.x) CHECK(x == clip(x));
      batch.add_result(point.score, point.outputs);
      context.note(batch[i], point.score, point.outputs);
    }
    descent.accept(batch);
    CHECK(context.left() > 0);
  }
  double expected = 1;
  for (const double x : context.incumbent().x) {
    CHECK(std::fabs(x - expected) < 1e-6);
    expected = 0.2 + 0.5 * expected * expected;
  }
  return context.spent();
}

// The largest error of the slopes of a decay, whose values are rounded to `quantum`.
double error_of_differences(Jacobian::Scheme scheme, const Vector& x, double spacing,
                            double quantum) {
  constexpr std::size_t kReadings = 50;
  const auto terms_at = [quantum](const double* p, double* terms) {
    terms[0] = 0;
    for (std::size_t t = 0; t < kReadings; ++t) {
      const double value = p[0] * std::exp(-p[1] * static_cast<double>(t) / 10);
      terms[1 + t] = quantum > 0 ? quantum * std::round(value / quantum) : value;
    }
  };
  Vector at_x(1 + kReadings);
  terms_at(x.data(), at_x.data());
  Jacobian jacobian(2, {0, kReadings});
  jacobian.begin(x, Vector(2, spacing), scheme, 1e-9);
  while (!jacobian.complete()) {
    Rows probes(2);
    jacobian.propose(probes);
    jacobian.accept(at_x, probes.size(),
                    [&](std::size_t i, double* to) { terms_at(probes[i], to); });
  }
  double worst = 0;
  for (std::size_t t = 0; t < kReadings; ++t) {
    const double time = static_cast<double>(t) / 10;
    const double decayed = std::exp(-x[1] * time);
    worst = std::max({worst, std::fabs(jacobian.slopes()[0][1 + t] - decayed),
                      std::fabs(jacobian.slopes()[1][1 + t] + time * x[0] * decayed)});
  }
  return worst;
}

}  // namespace

TEST(a_quadratic_program_meets_the_kkt_conditions) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) CHECK(!solve_random_program(seed, true));
}

TEST(rows_that_contradict_each_other_are_paid_for_at_the_penalty) {
  int relaxed = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed)
    relaxed += solve_random_program(seed, false) ? 1 : 0;
  CHECK(relaxed > 200);
}

TEST(differences_are_as_accurate_as_their_scheme_also_at_a_wall) {
  using Scheme = Jacobian::Scheme;
  for (const Vector& x : {Vector{0.6, 0.5}, Vector{1, 1}}) {
    CHECK(error_of_differences(Scheme::forward, x, 1e-8, 0) < 1e-6);
    CHECK(error_of_differences(Scheme::central, x, 1e-5, 0) < 1e-9);
    CHECK(error_of_differences(Scheme::adaptive, x, 1e-12, 0) < 1e-8);
    CHECK(error_of_differences(Scheme::adaptive, x, 0.05, 0) < 1e-8);
    CHECK(error_of_differences(Scheme::central, x, 1e-6, 1e-4) > 0.3);
    CHECK(error_of_differences(Scheme::adaptive, x, 1e-6, 1e-4) < 0.03);
  }
}

TEST(a_descent_on_differences_follows_a_valley_to_the_wall) {
  for (const std::size_t dim : {1U, 5U, 40U}) {
    const auto make = [](Context& context, const EvaluatedPoint& start) {
      return Descent(context, start);
    };
    CHECK(descend(dim, make) < 150 * static_cast<double>(dim + 1));
  }
}

TEST(a_descent_on_the_gradient_needs_as_few_points_in_any_dimension) {
  for (const std::size_t dim : {1U, 5U, 40U, 3000U}) {
    const auto make = [](Context& context, const EvaluatedPoint& start) {
      return ExactDescent(context, start, {});
    };
    CHECK(descend(dim, make) < 100);
  }
}

}  // namespace wolfcore::test
