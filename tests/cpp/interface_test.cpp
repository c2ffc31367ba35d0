// The guarantees, through the public headers alone.
#include <algorithm>
#include <cmath>
#include <limits>

#include "check.hpp"

namespace wolfcore::test {
namespace {

double bowl(const double* x) {
  return (x[0] - 1) * (x[0] - 1) + (x[1] + 2) * (x[1] + 2) + x[2] * x[2];
}

std::vector<Variable> box() { return {{-5, 5}, {-3, 4}, {1, 2}}; }

}  // namespace

TEST_EACH_METHOD(the_answer_is_the_best_of_exactly_the_budget) {
  const std::vector<Variable> variables = {{-5, 5}, {-3, 4, 1}, {1e-3, 10, 0, true}};
  std::vector<double> seen;
  const auto watched = [&](const double* x) {
    for (std::size_t j = 0; j < 3; ++j)
      CHECK(variables[j].low <= x[j] && x[j] <= variables[j].high);
    CHECK(x[1] == std::floor(x[1]));
    return seen.emplace_back(bowl(x));
  };
  const Result result = minimize(method, Problem(watched, variables), budget(333));
  CHECK(result.nfev == 333 && seen.size() == 333);
  CHECK(result.fun == *std::min_element(seen.begin(), seen.end()));
  CHECK(result.fun == bowl(result.x.data()));
  CHECK(result.success && result.status == Status::max_evals);
}

TEST_EACH_METHOD(every_way_of_running_gives_the_same_bits) {
  const Problem compiled = problems::get("rastrigin", {7, {1.5}, {}, {}});
  const auto value = [&](const double* x) { return compiled({x, x + 7}); };
  const Problem wrapped(value, compiled.variables());
  const Options options = budget(1001);
  const Result expected = minimize(method, compiled, options);

  CHECK(same(expected, minimize(method, wrapped, options)));
  CHECK(same(expected, minimize(method, wrapped, options, {3, {}})));
  CHECK(same(expected, minimize(method, compiled, options, {3, {}})));
  CHECK(same(expected, minimize(method, compiled, options, {1, [](auto&) { return false; }})));
  CHECK(!same(expected, minimize(method, compiled, budget(1001, 2))));

  Run run(method, compiled.variables(), options);
  while (!run.done()) {
    std::vector<double> values;
    for (const std::vector<double>& x : run.ask()) values.push_back(compiled(x));
    run.tell(values);
  }
  CHECK(same(expected, run.result()));
}

TEST_EACH_METHOD(maximising_is_minimising_the_negative) {
  const Result least = minimize(method, Problem(bowl, box()), budget(400));
  const Result most =
      maximize(method, Problem([](const double* x) { return -bowl(x); }, box()), budget(400));
  CHECK(most.x == least.x && most.fun == -least.fun);
}

TEST_EACH_METHOD(a_callback_ends_the_run) {
  const auto third = [](const Result& so_far) { return so_far.nit == 3; };
  const Result result = minimize(method, Problem(bowl, box()), {}, {1, third});
  CHECK(result.nit == 3 && result.status == Status::callback);
}

TEST_EACH_METHOD(an_exception_arrives_from_any_thread) {
  const Problem failing([](const double*) -> double { throw std::range_error("diverged"); }, box());
  for (const std::size_t threads : {1U, 3U}) {
    CHECK(thrown<std::range_error>([&] { minimize(method, failing, {}, {threads, {}}); }) ==
          "diverged");
  }
}

// SCA's agents never gather at their best point, and AOA hardly moves in a symmetric box. So their
// answers are true but coarse.
static bool refines(const Method& method) { return method.name != "sca" && method.name != "aoa"; }

// The manual names these two as weak on equalities. They must still say when they have missed one.
static bool meets_equalities(const Method& method) {
  return method.name != "ao" && method.name != "hpsogwo";
}

TEST_EACH_METHOD(an_inequality_holds_at_the_answer) {
  const Constraints at_least_three{{[](const double* x) { return 3 - x[0]; }}, {}};
  const Result result = minimize(method, Problem(bowl, box(), at_least_three), budget(6000));
  CHECK(result.success && result.x[0] >= 3);
  CHECK(!refines(method) || std::fabs(result.fun - 5) < 0.05);
}

TEST_EACH_METHOD(a_plane_is_minimised_on_a_circle) {
  const Equality on_circle{[](const double* x) { return x[0] * x[0] + x[1] * x[1] - 1; }};
  const Problem problem([](const double* x) { return x[0] + x[1]; }, {{-2, 2}, {-2, 2}},
                        {{}, {on_circle}});
  const Result result = minimize(method, problem, budget(15000));
  CHECK(result.success == (std::fabs(on_circle.function(result.x.data())) <= 1e-4));
  if (!meets_equalities(method)) return;
  CHECK(result.success);
  CHECK(!refines(method) || std::fabs(result.fun + std::sqrt(2.0)) < 0.01);
}

TEST_EACH_METHOD(a_constraint_of_nan_is_violated) {
  const Constraints unknown{{[](const double*) { return std::nan(""); }}, {}};
  const Result result = minimize(method, Problem(bowl, box(), unknown), budget(200));
  CHECK(!result.success && result.maxcv == std::numeric_limits<double>::infinity());
  CHECK(mentions(result.message, "No feasible point"));
}

TEST_EACH_METHOD(told_constraints_act_as_a_problems_own) {
  const Problem problem(bowl, box(), {{[](const double* x) { return 3 - x[0]; }}, {}});
  Run run(method, box(), budget(300));
  while (!run.done()) {
    std::vector<double> values;
    std::vector<std::vector<double>> inequalities;
    for (const std::vector<double>& x : run.ask()) {
      values.push_back(problem(x));
      inequalities.push_back(problem.constraints(x));
    }
    run.tell(values, inequalities);
  }
  CHECK(same(run.result(), minimize(method, problem, budget(300))));
}

TEST(mistakes_are_named) {
  using Bad = std::invalid_argument;
  const Problem problem(bowl, box());
  CHECK(mentions(thrown<Bad>([] { Problem(bowl, {{0, 1}, {2, -2}}); }), "bounds[1] is (2, -2)"));
  CHECK(mentions(thrown<Bad>([] { Problem(nullptr, box()); }), "empty function"));
  CHECK(mentions(thrown<Bad>([] { problems::get("rastrign"); }), "rastrigin"));
  CHECK(mentions(thrown<Bad>([&] { minimize({"vagow"}, problem); }), "vagwo"));
  CHECK(mentions(thrown<Bad>([&] { minimize({"gwo", {{"pop", 3.0}}}, problem); }), "'pop'"));
  CHECK(mentions(thrown<Bad>([&] { minimize({"gwo"}, problem, budget(0)); }), "max_evals"));
  CHECK(mentions(thrown<Bad>([&] { problem({1.0}); }), "1 entries"));
  CHECK(
      mentions(thrown<std::length_error>([&] { minimize({"gwo", {{"pop_size", 1e14}}}, problem); }),
               "limit"));

  Run run({"gwo"}, box());
  CHECK(mentions(thrown<std::logic_error>([&] { run.tell({1.0}); }), "ask()"));
  run.ask();
  CHECK(mentions(thrown<Bad>([&] { run.tell({1.0}); }), "1 values for 30 points"));
}

}  // namespace wolfcore::test
