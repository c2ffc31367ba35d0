// The numerical parts of the model search, each alone.
#include <cmath>

#include "algorithms/surrogate/acquisition.hpp"
#include "algorithms/surrogate/maximiser.hpp"
#include "algorithms/surrogate/model_step.hpp"
#include "algorithms/surrogate/responses.hpp"
#include "check.hpp"

namespace wolfcore::test {
namespace {

using namespace search;

bool near(double found, double expected, double tolerance) {
  return std::fabs(found - expected) <= tolerance;
}

Cube real_cube(std::size_t dim) {
  Cube cube;
  cube.dim = dim;
  cube.grid = cube.zero = Vector(dim);
  cube.kinds.assign(dim, VariableKind::real);
  return cube;
}

Rows uniform_rows(std::size_t dim, std::size_t count, Stream& random) {
  Rows rows(dim);
  append_uniform(rows, count, random);
  return rows;
}

Quadratic random_quadratic(std::size_t dim, Stream& random) {
  Quadratic made(dim);
  for (std::size_t j = 0; j < dim; ++j) {
    made.gradient[j] = random.normal();
    for (std::size_t k = 0; k <= j; ++k) made.hessian[j][k] = made.hessian[k][j] = random.normal();
  }
  return made;
}

Region ball(std::size_t dim, double radius, double bound) {
  Region region{Rows(dim, dim), radius, std::vector<Interval>(dim, {-bound, bound})};
  for (std::size_t j = 0; j < dim; ++j) region.norm[j][j] = 1;
  return region;
}

// x + y, and x^2 + y^2 - 2x: the circle of radius 1 around (1, 0) is where the second is 0.
std::vector<Quadratic> plane_and_circle() {
  std::vector<Quadratic> models(2, Quadratic(2));
  models[0].gradient = {1, 1};
  models[1].gradient = {-2, 0};
  models[1].hessian[0][0] = models[1].hessian[1][1] = 2;
  return models;
}

}  // namespace

TEST(the_acquisitions_agree_with_the_error_function) {
  for (int step = -100; step <= 60; ++step) {
    const double z = step / 10.0;
    const double below = std::erfc(-z / std::sqrt(2.0)) / 2;
    const double density = std::exp(-z * z / 2) / std::sqrt(2 * kPi);
    CHECK(near(log_probability_below_zero({-3 * z, 3}), std::log(below), 2e-3));
    const double expected = std::log(3 * (z * below + density));
    CHECK(near(log_expected_improvement({1 - 3 * z, 3}, 1), expected, 3e-3));
  }
  CHECK(log_expected_improvement({1e3, 1}, 0) > log_expected_improvement({1e4, 1}, 0));
}

TEST(a_growing_factor_solves_each_leading_system) {
  constexpr std::size_t kSize = 7;
  const auto entry = [](std::size_t i, std::size_t k) {
    return 1 / static_cast<double>(1 + i + k) + (i == k ? 0.1 : 0);
  };
  GrowingCholesky factor;
  for (std::size_t i = 0; i < kSize; ++i) {
    Vector row(i + 1);
    for (std::size_t k = 0; k <= i; ++k) row[k] = entry(i, k);
    CHECK(factor.append(row.data(), 0));
  }
  for (std::size_t count = 1; count <= kSize; ++count) {
    Vector x(count, 1.0);
    factor.solve_lower(x.data(), count);
    factor.solve_upper(x.data(), count);
    for (std::size_t i = 0; i < count; ++i) {
      double sum = 0;
      for (std::size_t k = 0; k < count; ++k) sum += entry(i, k) * x[k];
      CHECK(near(sum, 1, 1e-12));
    }
  }
}

TEST(a_plane_is_left_straight_and_its_exponential_is_warped) {
  Stream random(1, Purpose::control);
  const Rows points = uniform_rows(3, 25, random);
  Vector plane, exponential;
  for (std::size_t i = 0; i < points.size(); ++i) {
    plane.push_back(points[i][0] + 2 * points[i][1] - points[i][2] - 1);
    exponential.push_back(std::exp(12 * plane.back()) - 1);
  }
  GaussianProcess process(real_cube(3));
  const auto warp_of = [&](const Vector& values) {
    return fit_warped(process, points, {values}, WarpOrigin::zero, 10, false).at(0);
  };
  CHECK(warp_of(plane).straight);
  const Warp warp = warp_of(exponential);
  CHECK(!warp.straight && warp(0.0) == 0);
  for (const double value : exponential) {
    CHECK(near(warp.inverse(warp(value)), value, 1e-9 * std::fabs(value)));
  }
}

TEST(the_maximiser_finds_a_peak_away_from_its_start) {
  const Cube cube = real_cube(4);
  Context context(cube, 1);
  const auto worth = [](const Vector& x) {
    return -std::pow(x[0] - 0.2, 2) - std::pow(x[1] - 0.7, 2) - std::pow(x[2] - 0.4, 2) + x[3];
  };
  for (int run = 0; run < 10; ++run) {
    const Vector found = Maximiser{worth, Rows(4, 1), Vector(4, 1.0)}.run(context, context.random);
    CHECK(worth(found) > 0.98);
  }
}

TEST(quadratic_models_recover_quadratics_and_leave_out_what_is_unknown) {
  constexpr std::size_t kDim = 4;
  Stream random(2, Purpose::control);
  const std::vector<Quadratic> exact{random_quadratic(kDim, random),
                                     random_quadratic(kDim, random)};
  Rows steps = uniform_rows(kDim, 22, random);
  std::vector<Vector> rises(2);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    for (std::size_t j = 0; j < kDim; ++j) steps[i][j] -= 0.5;
    if (i < 20) rises[0].push_back(exact[0].rise(steps[i]));
    if (i < 18) rises[1].push_back(exact[1].rise(steps[i]));
  }
  QuadraticModel model(kDim, 2);
  for (int fit = 0; fit < 8; ++fit) CHECK(model.fit(steps, rises, {1, 0}, 0.5));
  for (std::size_t k = 0; k < 2; ++k) {
    const Quadratic& found = model.outputs()[k];
    for (std::size_t j = 0; j < kDim; ++j) {
      CHECK(near(found.gradient[j], exact[k].gradient[j], 1e-6));
      for (std::size_t i = 0; i < kDim; ++i) {
        CHECK(near(found.hessian[j][i], exact[k].hessian[j][i], 1e-5));
      }
    }
  }
}

TEST(the_least_known_slope_is_across_the_plane_of_the_points) {
  Stream random(3, Purpose::control);
  Rows steps = uniform_rows(3, 8, random);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i][2] = steps[i][0];
  QuadraticModel model(3, 1);
  CHECK(model.fit(steps, {Vector(8, 1.0)}, {1}, 1));
  const auto [direction, variance] = model.least_known(8);
  const Vector step = model.step_along(direction, std::sqrt(2.0));
  CHECK(variance > 1e3 && near(step[0] * step[2], -1, 1e-3));
}

TEST(no_point_of_a_ball_is_much_lower_than_the_lowest_step) {
  Stream random(4, Purpose::control);
  for (int run = 0; run < 50; ++run) {
    const Quadratic model = random_quadratic(3, random);
    const Region region = ball(3, 1, 2);
    const Vector step = lowest_step(model, region);
    CHECK(region.length(step) <= 1 + 1e-12);
    for (int draw = 0; draw < 500; ++draw) {
      Vector other(3);
      for (double& x : other) x = 2 * random.uniform() - 1;
      if (region.length(other) > 0.9) continue;
      CHECK(model.rise(step.data()) <= model.rise(other.data()));
    }
  }
}

TEST(the_lowest_step_slides_along_a_bound) {
  Quadratic model(2);  // (x - 1)^2 + (y - x)^2
  model.gradient = {-2, 0};
  model.hessian[0][0] = 4;
  model.hessian[1][1] = 2;
  model.hessian[0][1] = model.hessian[1][0] = -2;
  Region region = ball(2, 10, 5);
  region.bounds[0].high = 0.25;
  const Vector step = lowest_step(model, region);
  CHECK(step[0] == 0.25 && near(step[1], 0.25, 1e-12));
}

TEST(a_constrained_step_has_the_known_solution_and_multiplier) {
  const double root = std::sqrt(0.5);
  for (const Interval range : {Interval{-kInfinity, 0}, Interval{0, 0}}) {
    const ConstrainedStep found = constrained_step(plane_and_circle(), {{}, range}, ball(2, 3, 5));
    CHECK(found.feasible && near(found.multipliers[1], root, 0.01));
    CHECK(near(found.step[0] + found.step[1], 1 - 2 * root, 1e-4));
    CHECK(near(std::hypot(found.step[0] - 1, found.step[1]), 1, 1e-7));
  }
}

TEST(a_constraint_out_of_reach_is_neared) {
  // The circle of radius 0.1 is 0.9 away.
  const std::vector<Interval> ranges{{}, {-kInfinity, -0.99}};
  const Region region = ball(2, 0.5, 5);
  const ConstrainedStep found = constrained_step(plane_and_circle(), ranges, region);
  CHECK(!found.feasible && found.step[0] > 0.39 && region.length(found.step) < 0.501);
  const Vector inside = projected_step(plane_and_circle(), ranges, region, {0.85, 0});
  CHECK(inside.size() == 2 && near(inside[0], 0.9, 1e-6));
}

TEST(huge_values_count_as_failures_but_steep_ones_do_not) {
  const Cube cube = real_cube(1);
  const auto failures = [&](const Vector& values) {
    Observations rows(1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double x = static_cast<double>(i) / 10;
      rows.add(&x, {values[i], 0}, {});
    }
    const Responses data(Context(cube, 1, 1, &rows));
    Indices failed;
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (data.failed(row)) failed.push_back(row);
    }
    return failed;
  };
  CHECK(failures({3, 1e6, 7, 2, kInfinity, 9, 1e6, 4}) == Indices{1, 4, 6});
  CHECK(failures({1, 10, 1e2, 1e3, 1e4, 1e5, 1e6}).empty());
  CHECK(failures({3, 7, 2, 9, 1e-20, 4}).empty());
}

}  // namespace wolfcore::test
