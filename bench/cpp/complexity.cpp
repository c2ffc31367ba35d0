// The algorithm complexity protocol of CEC2017, in seconds.
#include <cmath>

#include "problems/catalogue.hpp"
#include "random/stream.hpp"
#include "support/clock.hpp"
#include "tasks.hpp"

namespace wolfcore::bench {
namespace {

constexpr std::uint64_t kEvaluations = 200000;
constexpr int kRuns = 5;

// T0. It stands for the machine, so it uses the platform's own logarithm and exponential.
double time_arithmetic() {
  volatile double kept = 0.55;
  const double start = seconds_now();
  for (int step = 0; step < 1000000; ++step) {
    double x = kept;
    x = x + x;
    x = x / 2;
    x = std::exp(std::log(std::sqrt(x * x)));
    kept = x / (x + 2);
  }
  return seconds_now() - start;
}

// T1, a block at a time, as a run evaluates a pack.
double time_evaluations(const Problem& problem) {
  const Objective& objective = *problem.data().objective;
  Points points(kBlock, problem.dim());
  Stream stream(0, Purpose::control);
  for (std::size_t k = 0; k < kBlock * problem.dim(); ++k) {
    points.point(0)[k] = 200 * stream.uniform() - 100;
  }
  Aligned<double> values(kBlock);
  Aligned<double> scratch(objective.scratch_size());
  const double start = seconds_now();
  for (std::uint64_t done = 0; done < kEvaluations; done += kBlock) {
    objective.evaluate({points, {0, kBlock}, values.data(), nullptr, scratch.data(), 0, done});
  }
  return seconds_now() - start;
}

}  // namespace

std::vector<Record> measure_complexity(const Arguments& arguments) {
  const double t0 = time_arithmetic();
  ProblemOptions options = arguments.problem_options;
  std::vector<std::size_t> dims = {10, 30, 50};
  if (options.dim) dims = {*options.dim};
  std::vector<Record> records;
  for (const std::size_t dim : dims) {
    options.dim = dim;
    const Problem problem = problems::get("cec2017_f18", options);
    const double t1 = time_evaluations(problem);
    for (const Method& method : arguments.methods) {
      Options run_options = arguments.options;
      run_options.stop.max_evals = kEvaluations;
      double t2 = 0;
      double evaluations = 0;
      for (int run = 0; run < kRuns; ++run, ++run_options.seed) {
        const double start = seconds_now();
        evaluations += static_cast<double>(minimize(method, problem, run_options).nfev);
        t2 += (seconds_now() - start) / kRuns;
      }
      records.push_back({{"algorithm", method.name},
                         {"dim", std::uint64_t{dim}},
                         {"nfev", evaluations / kRuns},
                         {"T0", t0},
                         {"T1", t1},
                         {"T2", t2},
                         {"(T2-T1)/T0", (t2 - t1) / t0},
                         {"simd", simd_level()}});
    }
  }
  return records;
}

}  // namespace wolfcore::bench
