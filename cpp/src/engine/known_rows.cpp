#include "engine/known_rows.hpp"

#include <cmath>

#include "support/text.hpp"

namespace wolfcore {

KnownRows::KnownRows(std::shared_ptr<const KnownTable> table, const Space& space, double sign)
    : table_(std::move(table)), dim_(space.box().dim), sign_(sign), settled_(size() == 0) {
  if (settled_) return;
  if (table_->x.size() != size() * dim_) refuse("the known points must have ", dim_, " entries");
  for (std::size_t row = 0; row < size(); ++row) {
    inside_.push_back(space.contains(x(row)));
    if (!inside(row)) continue;
    // A point that has failed may have been tried again.
    std::size_t& first = rows_.emplace(PointCache::key_of(x(row)), row).first->second;
    if (std::isnan(table_->values[first * objectives()])) first = row;
  }
  shape_.told = table_->constraints;
  shape_.inequalities.resize(shape_.told.inequalities);
  shape_.equalities.resize(shape_.told.equalities);
  shape_.tolerances.resize(shape_.told.equalities, table_->tolerance);
  shape_.names = table_->columns;
  shape_.names.resize(shape_.told.inequalities + shape_.told.equalities);
  match_columns();
}

void KnownRows::match_columns() {
  std::map<std::string_view, std::size_t> places;
  for (const std::string& name : table_->columns) places.emplace(name, places.size());
  const auto columns_of = [&](const std::vector<std::string>& names,
                              std::size_t OutputCounts::* kind) {
    const std::vector<std::size_t> order = shape_.given_order(kind);
    std::vector<std::size_t> columns(order.size());
    for (std::size_t k = 0; k < order.size(); ++k) {
      const auto found = places.find(names[k]);
      columns[order[k]] = found != places.end() ? found->second : table_->columns.size();
    }
    return columns;
  };
  const ConstraintNames names = ConstraintNames::of(shape_);
  inequality_columns_ = columns_of(names.inequalities, &OutputCounts::inequalities);
  equality_columns_ = columns_of(names.equalities, &OutputCounts::equalities);
}

bool KnownRows::settle(const Outputs& example) {
  const auto reading = [this] {
    return std::tuple(inequality_columns_, equality_columns_, shape_.tolerances);
  };
  const auto before = reading();
  shape_ = example;
  shape_.residuals = shape_.unweighted = shape_.derivatives = std::vector<double>();
  shape_.told.residuals = 0;
  settled_ = true;
  match_columns();
  return reading() != before;
}

std::vector<double> KnownRows::x(std::size_t row) const {
  const double* const first = &table_->x[row * dim_];
  return {first, first + dim_};
}

double KnownRows::read(std::size_t row, Outputs& outputs) const {
  const double* const values = &table_->values[row * objectives()];
  outputs = shape_;
  outputs.objectives.assign(values, objectives() > 1 ? values + objectives() : values);
  const double value = objectives() > 1 ? outputs.value_of_objectives() : *values;
  if (std::isnan(value)) {
    outputs.clear();
    return value;
  }
  const std::size_t width = table_->columns.size();
  const auto cell = [&](std::size_t k) {
    return k < width ? table_->cells[row * width + k] : kNaN;
  };
  std::transform(inequality_columns_.begin(), inequality_columns_.end(),
                 outputs.inequalities.begin(), cell);
  std::transform(equality_columns_.begin(), equality_columns_.end(), outputs.equalities.begin(),
                 cell);
  outputs.info = table_->info[row];
  return value;
}

void KnownRows::add(const PointCache::Key& key, const Score& score, const Outputs& outputs) {
  added_.add(key, score, &outputs);
}

bool KnownRows::find(const PointCache::Key& key, Score& score, Outputs& outputs) const {
  const auto found = rows_.find(key);
  if (found == rows_.end()) return added_.find(key, score, outputs);
  const double value = read(found->second, outputs);
  score = Fitness::of(sign_ * value, outputs).score;
  return true;
}

void KnownRows::state(Serializer& serializer) {
  serializer.fields(settled_, shape_, added_);
  serializer.require(settled_ || size() > 0);
  if (serializer.restoring() && size() > 0) match_columns();
}

}  // namespace wolfcore
