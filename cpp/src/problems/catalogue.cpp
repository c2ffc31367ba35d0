#include "problems/catalogue.hpp"

#include <algorithm>
#include <cmath>

#include "engine/space.hpp"
#include "simd/path.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

const Catalogue& catalogue() {
  static const Catalogue built = [] {
    Catalogue all;
    active_path().add_problems(all);
    return all;
  }();
  return built;
}

bool all_zero(const std::vector<double>& shift) {
  return std::all_of(shift.begin(), shift.end(), [](double entry) { return entry == 0; });
}

}  // namespace

std::size_t Request::free_dim(std::size_t usual, std::size_t least) const {
  const std::size_t dim =
      options.dim.value_or(options.shift.size() > 1 ? options.shift.size() : usual);
  if (dim < least || dim > kMaxDim) {
    refuse(name, ": dim must be from ", least, " to the limit of ", kMaxDim, ", got ", dim);
  }
  return dim;
}

std::size_t Request::fixed_dim(std::size_t dim) const {
  if (options.dim.value_or(dim) != dim) {
    refuse(name, " has exactly ", dim, " variables, but dim is ", options.dim.value_or(dim));
  }
  return dim;
}

ProblemData Request::cube(std::size_t dim, double low, double high) const {
  const std::vector<double>& shift = options.shift;
  if (shift.size() > 1 && shift.size() != dim) {
    refuse(name, ": shift has ", shift.size(), " entries, but there are ", dim, " variables");
  }
  for (std::size_t j = 0; j < shift.size(); ++j) {
    if (!std::isfinite(shift[j])) refuse(name, ": shift[", j, "] must be finite, got ", shift[j]);
  }
  ProblemData problem;
  problem.name = name;
  problem.variables.assign(dim, {low, high});
  if (!all_zero(shift)) problem.shift = shift.size() == dim ? shift : std::vector(dim, shift[0]);
  return problem;
}

void Catalogue::add(std::vector<std::string> names, Factory factory) {
  entries_.push_back({std::move(names), std::move(factory)});
}

ProblemData Catalogue::make(const std::string& name, const ProblemOptions& options) const {
  const std::string wanted = normal_name(name);
  for (const Entry& entry : entries_) {
    if (std::find(entry.names.begin(), entry.names.end(), wanted) == entry.names.end()) continue;
    const std::string& own_name = entry.names.front();
    ParameterReader parameters(own_name, options.parameters);
    ProblemData problem = entry.factory({own_name, options, parameters});
    parameters.finish();
    if (problem.shift.empty() && !all_zero(options.shift)) refuse(own_name, " takes no shift");
    problem.name = own_name;
    return problem;
  }
  std::vector<std::string> known;
  for (const Entry& entry : entries_)
    known.insert(known.end(), entry.names.begin(), entry.names.end());
  refuse(unknown_name("problem", name, known));
}

std::vector<std::string> Catalogue::names() const {
  std::vector<std::string> own(entries_.size());
  for (std::size_t k = 0; k < own.size(); ++k) own[k] = entries_[k].names.front();
  return own;
}

void evaluate_rows(const Objective& objective, std::size_t dim, const double* rows,
                   std::size_t count, double* values, Outputs* outputs, std::uint64_t seed,
                   std::uint64_t serial) {
  const std::size_t step = objective.in_lanes() && count > 1 ? kBlock : 1;
  Points points(step, dim, step == 1 ? Layout::rows : Layout::blocks);
  Aligned<double> scratch(objective.scratch_size());
  Aligned<double> block_values(kBlock);
  std::vector<Outputs> block_outputs = outputs_for(objective, step);
  for (std::size_t first = 0; first < count; first += step) {
    const std::size_t size = std::min(step, count - first);
    for (std::size_t i = 0; i < size; ++i) points.set(i, rows + (first + i) * dim);
    objective.evaluate({points,
                        {0, size},
                        block_values.data(),
                        block_outputs.data(),
                        scratch.data(),
                        seed,
                        serial + first});
    std::copy_n(block_values.data(), size, values + first);
    if (outputs != nullptr && objective.has_outputs()) {
      std::copy_n(block_outputs.data(), size, outputs + first);
    }
  }
}

namespace problems {

Problem get(const std::string& name, const ProblemOptions& options) {
  return Problem(std::make_shared<const ProblemData>(catalogue().make(name, options)));
}

std::vector<std::string> names() { return catalogue().names(); }

}  // namespace problems
}  // namespace wolfcore
