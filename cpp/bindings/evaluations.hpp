// From what a user's functions return to the core's records.
#pragma once

#include <functional>

#include "bindings.hpp"

namespace wolfcore::bindings {

// A function of one point that runs without the GIL. It may overwrite the point.
struct CompiledFunction {
  // Returns the function's number, or appends its numbers to `several`. If that comes with entries,
  // a C function gets them to fill, in place of its data.
  using Call = std::function<double(double* x, std::size_t size, std::vector<double>& several)>;
  Call call;
  py::object owner;  // keeps the code and its data alive
  bool gives_several = false;
  // With any, it returns its value and leaves these constraints in `several`.
  OutputCounts told = {};
  double tolerance = 0;
};

// The evaluations that raised and were skipped, on any thread. Its methods need the GIL.
class Skipped {
 public:
  void add(std::uint64_t serial, const py::object& error);
  // Their count, and the serials and exceptions of the first few.
  py::tuple take();

 private:
  std::uint64_t count_ = 0;
  std::map<std::uint64_t, py::object> first_;
};

// Notes an exception as the reason why an evaluation has failed. It needs the GIL.
void note_error(py::handle error, Outputs& outputs);

// low <= value <= high for each of a constraint's values; equal limits make an equality. A single
// pair of limits serves any number of values.
struct Limits {
  std::string name;
  std::size_t position;  // among the run's constraints, from 1
  std::vector<double> low;
  std::vector<double> high;
  std::vector<bool> keep_feasible;
  double tolerance;

  // Appends one point's values. Returns false if one that must be kept is broken.
  bool add(const double* values, std::size_t count, Outputs& outputs) const;
};

// What came with a value, as rows of numbers.
struct OutcomeRows {
  const double* inequalities;
  const double* equalities;
  const double* residuals;
  OutputCounts counts;
  const double* tolerances;
  std::size_t tolerance_count;  // 1 serves all equalities
  std::vector<std::string> names = {};

  // Appends row `point`. With residuals, `value` becomes their sum of squares.
  void add(std::size_t point, double& value, Outputs& outputs) const;
};

// Reads a number, a list of objectives or an Outcome. Anything unusual goes to Python, which
// converts or refuses it.
struct ValueReader {
  py::object outcome_type;
  py::object to_real;
  bool several;  // `to_real` gives an array of objectives

  double read(py::handle returned, Outputs& outputs) const;
};

// The evaluations of consecutive points.
struct EvaluationList {
  explicit EvaluationList(std::size_t count)
      : values(count), outputs(count), seconds(count, kNaN) {}
  [[nodiscard]] Evaluations view() const { return {values.data(), outputs.data(), seconds.data()}; }

  std::vector<double> values;
  std::vector<Outputs> outputs;
  std::vector<double> seconds;
};

// Appends a float, a list or tuple of floats, or a plain array of them. False for anything else.
bool append_plain_numbers(py::handle given, std::vector<double>& numbers);

// The sum in NumPy's order, so that users get the same bits from numpy.sum.
template <class Term>
double pairwise_sum(std::size_t first, std::size_t count, const Term& term) {
  if (count > 128) {
    const std::size_t half = count / 2 - count / 2 % 8;
    return pairwise_sum(first, half, term) + pairwise_sum(first + half, count - half, term);
  }
  double sum = 0;
  std::size_t k = 0;
  if (count >= 8) {
    std::array<double, 8> r{};
    for (; k + 8 <= count; k += 8) {
      for (std::size_t lane = 0; lane < 8; ++lane) r[lane] += term(first + k + lane);
    }
    sum = ((r[0] + r[1]) + (r[2] + r[3])) + ((r[4] + r[5]) + (r[6] + r[7]));
  }
  for (; k < count; ++k) sum += term(first + k);
  return sum;
}

}  // namespace wolfcore::bindings
