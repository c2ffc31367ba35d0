// Repeated runs and their statistics.
#include <algorithm>
#include <cmath>

#include "engine/algorithm.hpp"
#include "support/mean.hpp"
#include "tasks.hpp"

namespace wolfcore::bench {
namespace {

struct Statistics {
  double best = kNaN;
  double mean = kNaN;
  double median = kNaN;
  double deviation = kNaN;  // of a sample: the sum of squares is divided by n - 1
};

Statistics describe(std::vector<double> values) {
  if (values.empty()) return {};
  std::sort(values.begin(), values.end());
  FiniteMean sum;
  for (const double value : values) sum.add(value);
  const double mean = sum.value();
  // hypot, as the squares of values near 1e-200 would underflow.
  double spread = 0;
  for (const double value : values) spread = std::hypot(spread, value - mean);
  const std::size_t count = values.size();
  return {values.front(), mean, values[(count - 1) / 2] / 2 + values[count / 2] / 2,
          count > 1 ? spread / std::sqrt(static_cast<double>(count - 1)) : kNaN};
}

Record repeat(const Method& method, const Problem& problem, const Arguments& arguments) {
  std::vector<double> values;
  std::vector<double> feasible;
  FiniteMean seconds;
  FiniteMean evaluations;
  Options options = arguments.options;
  for (std::uint64_t run = 0; run < arguments.runs; ++run, ++options.seed) {
    const Result result = minimize(method, problem, options, {arguments.threads, {}});
    values.push_back(result.fun);
    if (result.success) feasible.push_back(result.fun);
    seconds.add(result.elapsed);
    evaluations.add(static_cast<double>(result.nfev));
  }
  const Statistics statistics = describe(feasible);
  return {{"algorithm", method.name},
          {"problem", problem.name()},
          {"dim", std::uint64_t{problem.dim()}},
          {"runs", arguments.runs},
          {"feasible", std::uint64_t{feasible.size()}},
          {"best", statistics.best},
          {"mean", statistics.mean},
          {"median", statistics.median},
          {"std", statistics.deviation},
          {"nfev", evaluations.value()},
          {"seconds", seconds.value()},
          {"simd", simd_level()},
          {"note", problem.note()},
          {"values", values}};
}

std::vector<Problem> chosen_problems(const Arguments& arguments) {
  const ProblemOptions& options = arguments.problem_options;
  if (arguments.problems.empty()) {
    return problems::suite(arguments.suite, options.dim, options.data_dir);
  }
  std::vector<Problem> chosen;
  chosen.reserve(arguments.problems.size());
  for (const std::string& name : arguments.problems) chosen.push_back(problems::get(name, options));
  return chosen;
}

}  // namespace

std::vector<Record> run_experiment(const Arguments& arguments) {
  // A mistake in the last name must not cost the runs before it.
  for (const Method& method : arguments.methods) configure(method.name, method.parameters);
  std::vector<Record> records;
  for (const Problem& problem : chosen_problems(arguments)) {
    for (const Method& method : arguments.methods) {
      records.push_back(repeat(method, problem, arguments));
    }
  }
  return records;
}

}  // namespace wolfcore::bench
