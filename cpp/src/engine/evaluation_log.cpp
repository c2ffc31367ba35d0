#include "engine/evaluation_log.hpp"

#include <cmath>
#include <set>

#include "support/text.hpp"

namespace wolfcore {
namespace {

void name_the_rest(std::vector<std::string>& names, const char* letter,
                   const std::set<std::string>& taken) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!names[k].empty()) continue;
    names[k] = text(letter, k);
    while (taken.count(names[k]) > 0) names[k] += '_';
  }
}

}  // namespace

RowStatus status_of(double value, const Outputs& outputs) {
  if (!outputs.error.empty()) return outputs.timed_out ? RowStatus::timeout : RowStatus::error;
  return std::isnan(value) ? RowStatus::nan : RowStatus::ok;
}

ConstraintNames ConstraintNames::of(const Outputs& outputs) {
  ConstraintNames names;
  if (!outputs.names.empty()) {
    const auto equalities =
        outputs.names.begin() + static_cast<std::ptrdiff_t>(outputs.told.inequalities);
    names.inequalities.resize(outputs.inequalities.size() - outputs.told.inequalities);
    names.inequalities.insert(names.inequalities.end(), outputs.names.begin(), equalities);
    names.equalities.resize(outputs.equalities.size() - outputs.told.equalities);
    names.equalities.insert(names.equalities.end(), equalities, outputs.names.end());
  }
  names.extend_to(outputs.inequalities.size(), outputs.equalities.size());
  return names;
}

void ConstraintNames::extend_to(std::size_t inequality_count, std::size_t equality_count) {
  std::set<std::string> taken(inequalities.begin(), inequalities.end());
  taken.insert(equalities.begin(), equalities.end());
  inequalities.resize(std::max(inequalities.size(), inequality_count));
  equalities.resize(std::max(equalities.size(), equality_count));
  name_the_rest(inequalities, "g", taken);
  name_the_rest(equalities, "h", taken);
}

void ConstraintNames::list_state(Serializer& serializer, std::vector<std::string>& names) {
  std::size_t count = names.size();
  serializer.length(count);
  names.resize(count);
  for (std::string& name : names) serializer.text(name);
}

std::uint32_t EvaluationLog::add_constraints(const Outputs& outputs,
                                             const std::vector<double>& list,
                                             std::size_t OutputCounts::* kind, bool with_told) {
  const std::size_t count = list.size() - (with_told ? 0 : outputs.told.*kind);
  if (count == 0) return 0;
  double* const cells = numbers_.extend(count);
  if (outputs.parts.empty()) {
    std::copy_n(list.begin(), count, cells);
  } else {
    const std::vector<std::size_t> order = outputs.given_order(kind);
    for (std::size_t k = 0; k < count; ++k) cells[k] = list[order[k]];
  }
  return static_cast<std::uint32_t>(count);
}

std::uint32_t EvaluationLog::add_text(std::string_view text) {
  const auto size = static_cast<std::uint32_t>(std::min<std::size_t>(text.size(), UINT32_MAX));
  std::copy_n(text.begin(), size, text_.extend(size));
  return size;
}

void EvaluationLog::append(const LogEntry& entry, const Points& points, std::size_t point) {
  const Outputs& outputs = entry.outputs;
  const RowStatus status = status_of(entry.value, outputs);
  const bool finite = std::isfinite(entry.value);
  if (finite && !names_) names_ = std::make_shared<ConstraintNames>(ConstraintNames::of(outputs));
  Row row{};
  row.id = entry.id;
  row.seconds = entry.seconds;
  row.status = static_cast<std::uint32_t>(status);
  const bool feasible = status == RowStatus::ok && Fitness::of(0, outputs).violation() == 0;
  row.feasible = feasible ? 1 : 0;
  points.get(point, points_.extend(dim_));
  const bool several = !outputs.objectives.empty();
  row.values = several ? static_cast<std::uint32_t>(outputs.objectives.size()) : 1;
  std::copy_n(several ? outputs.objectives.data() : &entry.value, row.values,
              numbers_.extend(row.values));
  // A failed evaluation may give only some constraints, and these could land in the wrong columns.
  if (outputs.error.empty() && outputs.constrained()) {
    const bool with_told = finite || (names_ && *names_ == ConstraintNames::of(outputs));
    row.inequalities =
        add_constraints(outputs, outputs.inequalities, &OutputCounts::inequalities, with_told);
    row.equalities =
        add_constraints(outputs, outputs.equalities, &OutputCounts::equalities, with_told);
  }
  row.source = add_text(entry.source);
  row.info = add_text(outputs.info);
  row.error = add_text(outputs.error);
  rows_.append(row);
}

void EvaluationLog::clear() {
  rows_ = {};
  points_ = numbers_ = {};
  text_ = {};
}

std::size_t EvaluationLog::bytes() const {
  return sizeof(Row) * size() + sizeof(double) * (points_.size() + numbers_.size()) + text_.size();
}

void EvaluationLog::state(Serializer& serializer) {
  serializer.fields(rows_, points_, numbers_);
  std::string characters(text_.data(), text_.data() + text_.size());
  serializer.text(characters);
  bool named = names_ != nullptr;
  ConstraintNames names = named ? *names_ : ConstraintNames{};
  serializer.fields(named);
  ConstraintNames::list_state(serializer, names.inequalities);
  ConstraintNames::list_state(serializer, names.equalities);
  if (!serializer.restoring()) return;

  std::copy(characters.begin(), characters.end(), text_.extend(characters.size()));
  if (named) names_ = std::make_shared<ConstraintNames>(std::move(names));
  std::size_t numbers = 0;
  std::size_t text_size = 0;
  for (const Row* row = rows_.data(); row != rows_.data() + size(); ++row) {
    serializer.require(row->status < kRowStatuses && row->values > 0);
    numbers += row->numbers();
    text_size += row->characters();
  }
  serializer.require(numbers == numbers_.size() && text_size == text_.size() &&
                     points_.size() % dim_ == 0 && points_.size() / dim_ >= size());
}

}  // namespace wolfcore
