// The built-in problems by name.
#pragma once

#include <functional>
#include <memory>

#include "engine/objective.hpp"
#include "support/parameters.hpp"
#include "wolfcore/problem.hpp"

namespace wolfcore {

struct ProblemData {
  std::string name;
  std::string note;
  std::vector<Variable> variables;
  std::vector<std::string> variable_names;  // empty if they have none
  std::vector<double> shift;                // empty, or one for each variable
  std::optional<double> best_known;
  std::shared_ptr<const Objective> objective;
  std::shared_ptr<const Repair> repair;
};

// What a user asked of a problem. A parameter that the factory leaves unread is refused, and so is
// a shift that its result does not carry.
struct Request {
  const std::string& name;
  const ProblemOptions& options;
  ParameterReader& parameters;

  [[nodiscard]] std::size_t free_dim(std::size_t usual, std::size_t least = 1) const;
  // Refuses any other dimension.
  [[nodiscard]] std::size_t fixed_dim(std::size_t dim) const;
  // The name, the box [low, high]^dim and the shift, which is empty if it is all zeros.
  [[nodiscard]] ProblemData cube(std::size_t dim, double low, double high) const;
};

class Catalogue {
 public:
  using Factory = std::function<ProblemData(const Request&)>;

  // The first name is the problem's own; the others are aliases.
  void add(std::vector<std::string> names, Factory factory);

  [[nodiscard]] ProblemData make(const std::string& name, const ProblemOptions& options) const;
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  struct Entry {
    std::vector<std::string> names;
    Factory factory;
  };
  std::vector<Entry> entries_;
};

// Scores points outside a run. `outputs` may be null. Noise is that of `serial` onwards.
void evaluate_rows(const Objective& objective, std::size_t dim, const double* rows,
                   std::size_t count, double* values, Outputs* outputs, std::uint64_t seed,
                   std::uint64_t serial);

inline void evaluate_rows(const ProblemData& problem, const double* rows, std::size_t count,
                          double* values, Outputs* outputs, std::uint64_t seed = 0,
                          std::uint64_t serial = 0) {
  evaluate_rows(*problem.objective, problem.variables.size(), rows, count, values, outputs, seed,
                serial);
}

}  // namespace wolfcore
