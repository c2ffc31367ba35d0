// wolfcore's C++ interface. Bad input throws std::invalid_argument, misuse of ask and tell
// std::logic_error, and a size that cannot fit in memory std::length_error.
#pragma once

#include <cstdint>

#include "wolfcore/problem.hpp"

namespace wolfcore {

// An algorithm and the parameters that differ from its defaults: {"vagwo", {{"pop_size", 50.0}}}.
struct Method {
  std::string name;
  Parameters parameters = {};
};

// The first rule that is met ends the run. Without max_iter, max_evals and max_time, the
// algorithm's own budget applies.
struct StopRules {
  std::optional<std::uint64_t> max_iter;
  std::optional<std::uint64_t> max_evals;
  std::optional<double> max_time;
  std::optional<double> target;
  std::optional<std::uint64_t> patience;
};

enum class Status : std::uint8_t {
  running,
  max_iter,
  max_evals,
  max_time,
  target,
  patience,
  converged,
  callback,
  interrupted,
  exhausted  // the search finds no new point that may be evaluated
};

struct Result {
  std::vector<double> x;
  double fun = 0;
  double maxcv = 0;
  std::uint64_t nfev = 0;
  std::uint64_t nit = 0;
  // The point is feasible and its value is finite.
  bool success = false;
  Status status = Status::running;
  std::string message;
  // One point after another.
  std::vector<double> population;
  double elapsed = 0;
  // At x: g(x) for each inequality and h(x) for each equality.
  std::vector<double> inequalities = {};
  std::vector<double> equalities = {};
};

struct Options {
  StopRules stop;
  std::uint64_t seed = 0;
  // Points to evaluate unchanged in the first batch.
  std::vector<std::vector<double>> x0;
  // Steer by value + penalty * (sum of violations) instead of by feasibility rules.
  std::optional<double> penalty;
  // Answer a repeated point from memory. By default "auto" does so if any variable has a step.
  std::optional<bool> cache = {};
};

struct Execution {
  // Above 1, the problem's functions must be safe to call from several threads.
  std::size_t threads = 1;
  // Called after each iteration; true ends the run.
  std::function<bool(const Result&)> callback;
};

Result minimize(const Method& method, const Problem& problem, const Options& options = {},
                const Execution& execution = {});
Result maximize(const Method& method, const Problem& problem, const Options& options = {},
                const Execution& execution = {});

class Driver;

// A minimisation whose caller evaluates the points.
class Run {
 public:
  Run(const Method& method, const std::vector<Variable>& variables, const Options& options = {});
  Run(Run&&) noexcept;
  Run& operator=(Run&&) noexcept;
  ~Run();

  [[nodiscard]] bool done() const;
  std::vector<std::vector<double>> ask();
  // One value a point and, if there are constraints, one row a point of each kind:
  // g(x) for inequalities and |h(x)| - tolerance for equalities. Every call must bring as many of
  // each as the first.
  void tell(const std::vector<double>& values,
            const std::vector<std::vector<double>>& inequalities = {},
            const std::vector<std::vector<double>>& equalities = {});
  [[nodiscard]] Result result() const;

 private:
  std::unique_ptr<Driver> driver_;
};

std::vector<std::string> algorithm_names();

// "avx512", "avx2", "neon" or "portable". The environment variable WOLFCORE_SIMD forces one.
std::string simd_level();

}  // namespace wolfcore
