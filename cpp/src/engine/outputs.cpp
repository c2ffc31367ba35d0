#include "engine/outputs.hpp"

#include <cmath>
#include <numeric>

namespace wolfcore {
namespace {

constexpr std::size_t kMostEntries = std::size_t{1} << 40;

template <class T>
void extend(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

double excess_of(double constraint) {
  return std::isnan(constraint) ? kInfinity : std::max(0.0, constraint);
}

}  // namespace

void OutputCounts::state(Serializer& serializer) {
  for (std::size_t* count : {&inequalities, &equalities, &residuals}) {
    serializer.bounded(*count, kMostEntries);
  }
}

void Outputs::Part::state(Serializer& serializer) {
  serializer.bounded(position, kMostEntries);
  serializer.fields(counts);
}

double Outputs::value_of_objectives() const {
  const auto finite = [](double objective) { return std::isfinite(objective); };
  return std::all_of(objectives.begin(), objectives.end(), finite) ? 0 : kNaN;
}

void Outputs::clear() {
  objectives.clear();
  inequalities.clear();
  equalities.clear();
  tolerances.clear();
  residuals.clear();
  info.clear();
  parts.clear();
  names.clear();
  unweighted.clear();
  derivatives.clear();
  error.clear();
  timed_out = false;
  told = {};
}

void Outputs::append(const Outputs& later) {
  extend(inequalities, later.inequalities);
  extend(equalities, later.equalities);
  extend(tolerances, later.tolerances);
  extend(parts, later.parts);
  objectives = later.objectives;
  residuals = later.residuals;
  info = later.info;
  told = later.told;
  names = later.names;
  unweighted = later.unweighted;
  derivatives = later.derivatives;
  error = later.error;
  timed_out = later.timed_out;
}

std::vector<std::size_t> Outputs::given_order(std::size_t OutputCounts::* kind) const {
  std::vector<std::size_t> positions;
  const std::size_t size = counts().*kind;
  for (const Part& part : parts) {
    positions.resize(std::min(size, positions.size() + part.counts.*kind), part.position);
  }
  // Entries without a part are a built-in problem's own, which come first, or were told.
  positions.resize(std::max(positions.size(), size - told.*kind), 0);
  positions.resize(size, kMostEntries);
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return positions[a] < positions[b]; });
  return order;
}

void Outputs::state(Serializer& serializer) {
  serializer.lists(inequalities, equalities, tolerances, residuals, parts);
  serializer.text(info);
  serializer.fields(told);
  // What most evaluations lack takes no room.
  const auto if_any = [&serializer](const char* name, auto& list, const auto& body) {
    if (serializer.restoring()) list.clear();
    if (!serializer.restoring() && list.empty()) return;
    serializer.section(name, 1, [&body](Serializer& part, std::uint64_t) { body(part); });
  };
  if_any("objectives", objectives, [this](Serializer& part) { part.lists(objectives); });
  if_any("names", names, [this](Serializer& part) {
    part.require(told.inequalities <= inequalities.size() && told.equalities <= equalities.size());
    names.resize(told.inequalities + told.equalities);
    for (std::string& name : names) part.text(name);
  });
  if_any("unweighted", unweighted, [this](Serializer& part) { part.lists(unweighted); });
  if_any("derivatives", derivatives, [this](Serializer& part) { part.lists(derivatives); });
  if_any("error", error, [this](Serializer& part) {
    part.text(error);
    part.fields(timed_out);
  });
  serializer.require(tolerances.size() == equalities.size() &&
                     told.inequalities <= inequalities.size() &&
                     told.equalities <= equalities.size());
}

Fitness Fitness::of(double value, const Outputs& outputs) {
  double violation = 0;
  double equality_violation = 0;
  double largest = 0;
  for (const double inequality : outputs.inequalities) {
    const double excess = excess_of(inequality);
    violation += excess;
    largest = std::max(largest, excess);
  }
  for (std::size_t k = 0; k < outputs.equalities.size(); ++k) {
    const double excess = excess_of(std::fabs(outputs.equalities[k]) - outputs.tolerances[k]);
    equality_violation += excess;
    largest = std::max(largest, excess);
  }
  return {{value, violation, equality_violation}, largest};
}

bool Fitness::beats(const Fitness& other) const {
  if (std::isnan(score.value) != std::isnan(other.score.value)) return !std::isnan(score.value);
  return Ordering{}.better(score, other.score);
}

}  // namespace wolfcore
