#include "engine/space.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <set>

#include "engine/blocks.hpp"
#include "simd/math.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

// Counting the points of a conditional space looks at no more numbers than this.
constexpr double kMostCountingWork = 1e6;
// With this many items, under 1% of Auto's points are repeats, and a cache would double its time.
constexpr std::size_t kLongOrder = 64;

void check(const std::vector<Variable>& variables, bool may_be_open) {
  if (variables.empty()) refuse("bounds is empty; at least one variable is needed");
  if (variables.size() > kMaxDim) {
    refuse("bounds has ", variables.size(), " variables; the limit is ", kMaxDim);
  }
  for (std::size_t j = 0; j < variables.size(); ++j) {
    if (const char* cause = fault_of(variables[j], may_be_open)) {
      refuse("bounds[", j, "] is (", variables[j].low, ", ", variables[j].high, "): ", cause);
    }
  }
}

bool holds(const Condition& condition, const double* x) {
  return std::binary_search(condition.values.begin(), condition.values.end(), x[condition.parent]);
}

}  // namespace

void check_variables(const std::vector<Variable>& variables) { check(variables, false); }

Space::Space(const std::vector<Variable>& variables, VariableTraits traits)
    : levels_(std::move(traits.levels)),
      permutations_(std::move(traits.permutations)),
      mixtures_(std::move(traits.mixtures)),
      conditions_(std::move(traits.conditions)) {
  const std::vector<double>& start = traits.start;
  check(variables, !start.empty());
  box_.dim = variables.size();
  box_.low = box_.high = box_.grid = Aligned<double>(padded(box_.dim));
  axes_.reserve(box_.dim);
  for (std::size_t j = 0; j < box_.dim; ++j) {
    axes_.emplace_back(variables[j], traits.decimal_grids, j < start.size() ? start[j] : kNaN);
    const Axis::Side side = axes_[j].side();
    box_.low[j] = side.low;
    box_.high[j] = side.high;
    box_.grid[j] = side.grid;
    box_.kinds.push_back(side.kind);
    has_discrete_ = has_discrete_ || variables[j].step > 0;
    plain_ = plain_ && axes_[j].plain();
  }
  for (const std::size_t j : traits.unordered) {
    if (box_.kinds.at(j) == VariableKind::ordered) box_.kinds[j] = VariableKind::unordered;
  }
  for (const auto& [j, levels] : levels_) {
    const Variable& index = variables.at(j);
    if (index.low != 0 || index.step != 1 || index.high + 1 != static_cast<double>(levels.size())) {
      refuse("the options of bounds[", j, "] do not fit its range");
    }
  }
  place_blocks();
  plain_ = plain_ && conditions_.empty();
  for (const auto& [span, parent, values] : conditions_) {
    if (span.first >= span.last || span.last > box_.dim || parent >= box_.dim || in_block(parent) ||
        variables[parent].step == 0 || !std::is_sorted(values.begin(), values.end())) {
      refuse("a condition does not fit the variables");
    }
  }
}

void Space::place_blocks() {
  const auto place = [this](Span span, VariableKind kind, double low) {
    if (span.first >= span.last || span.last > box_.dim) refuse("a block lies outside bounds");
    const Mixture mixture(&axes_[span.first], span.size());
    const bool fixed = kind == VariableKind::key ? span.size() == 1 : mixture.fixed();
    if (kind == VariableKind::share && !mixture.possible()) refuse("the shares cannot sum to 1");
    for (std::size_t j = span.first; j < span.last; ++j) {
      if (in_block(j)) refuse("two blocks share bounds[", j, "]");
      const bool moves = !fixed && axes_[j].size() > 1;
      box_.low[j] = moves ? low : 0;
      box_.high[j] = moves ? 1 : 0;
      box_.grid[j] = 0;
      box_.kinds[j] = kind;
    }
    plain_ = false;
  };
  for (const Span span : permutations_) place(span, VariableKind::key, 0);
  for (const Span span : mixtures_) place(span, VariableKind::share, Mixture::kLeastWeight);
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (in_block(j)) continue;
    if (scalars_.empty() || scalars_.back().last < j) scalars_.push_back({j, j});
    ++scalars_.back().last;
  }
}

bool Space::in_block(std::size_t j) const {
  return box_.kinds[j] == VariableKind::key || box_.kinds[j] == VariableKind::share;
}

bool Space::repeats_are_likely() const {
  const auto is_long = [](Span span) { return span.size() >= kLongOrder; };
  const bool only_orders = scalars_.empty() && mixtures_.empty();
  if (only_orders && std::all_of(permutations_.begin(), permutations_.end(), is_long)) return false;
  return has_discrete_;
}

bool Space::cells_are_points() const {
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (in_block(j) || box_.grid[j] != axes_[j].variable().step) return false;
  }
  return conditions_.empty();
}

double Space::size_where(const std::vector<bool>& counted) const {
  double count = 1;
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (!counted[j] || box_.kinds[j] == VariableKind::key || box_.low[j] == box_.high[j]) continue;
    count *= axes_[j].size();
  }
  for (const Span span : permutations_) {
    for (std::size_t k = 2; counted[span.first] && k <= span.size(); ++k) {
      count *= static_cast<double>(k);
    }
  }
  return count;
}

// With conditions, it goes through the values of the parents. Too many give an upper limit.
double Space::size() const {
  std::set<std::size_t> parents;
  for (const Condition& condition : conditions_) parents.insert(condition.parent);
  double combinations = 1;
  for (const std::size_t j : parents) combinations *= axes_[j].size();
  if (parents.empty() || combinations * static_cast<double>(box_.dim) > kMostCountingWork) {
    return size_where(std::vector<bool>(box_.dim, true));
  }
  double count = 0;
  std::vector<double> x(box_.dim);
  for (std::size_t serial = 0; serial < static_cast<std::size_t>(combinations); ++serial) {
    std::size_t digits = serial;
    for (const std::size_t j : parents) {
      const auto levels = static_cast<std::size_t>(axes_[j].size());
      const Variable& variable = axes_[j].variable();
      x[j] = variable.low + static_cast<double>(digits % levels) * variable.step;
      digits /= levels;
    }
    std::vector<bool> counted = applying(x.data());
    bool canonical = true;
    for (const std::size_t j : parents) {
      canonical = canonical && (counted[j] || x[j] == axes_[j].resting_value());
      counted[j] = false;
    }
    if (canonical) count += size_where(counted);
  }
  return count;
}

double Space::decoded(std::size_t j, double coordinate) const {
  const double value = axes_[j].value(coordinate);
  const auto listed = levels_.find(j);
  if (listed == levels_.end()) return value;
  return listed->second[value > 0 ? static_cast<std::size_t>(value) : 0];
}

void Space::decode(double* point) const {
  for (const Span span : scalars_) {
    for (std::size_t j = span.first; j < span.last; ++j) point[j] = decoded(j, point[j]);
  }
  for (const Span span : permutations_) permutation::decode(point + span.first, span.size());
  for (const Span span : mixtures_) {
    thread_local std::vector<double> weights;
    weights.assign(point + span.first, point + span.last);
    Mixture(&axes_[span.first], span.size()).decode(weights.data(), point + span.first);
  }
  for (const Condition& condition : conditions_) {
    if (holds(condition, point)) continue;
    for (std::size_t j = condition.span.first; j < condition.span.last; ++j) {
      point[j] = axes_[j].resting_value();
    }
  }
}

void Space::decode(const Points& from, Points& to, Span span) const {
  const bool independent = permutations_.empty() && mixtures_.empty() && conditions_.empty();
  for (std::size_t i = span.first; i < span.last; ++i) {
    const double* coordinates = from.point(i);
    double* values = to.point(i);
    if (independent) {
      for (std::size_t j = 0; j < box_.dim; ++j) {
        values[j * to.step()] = decoded(j, coordinates[j * from.step()]);
      }
    } else if (to.layout() == Layout::rows) {
      if (from.layout() == Layout::blocks) from.get(i, values);
      if (from.layout() == Layout::rows)
        std::memmove(values, coordinates, box_.dim * sizeof(double));
      decode(values);
    } else {
      thread_local std::vector<double> row;
      row.resize(box_.dim);
      from.get(i, row.data());
      decode(row.data());
      to.set(i, row.data());
    }
  }
}

std::vector<bool> Space::applying(const double* x) const {
  std::vector<bool> applies(box_.dim, true);
  for (const Condition& condition : conditions_) {
    if (holds(condition, x)) continue;
    for (std::size_t j = condition.span.first; j < condition.span.last; ++j) applies[j] = false;
  }
  return applies;
}

std::vector<bool> Space::activity(const double* coordinates) const {
  std::vector<double> parents(box_.dim);
  for (const Condition& condition : conditions_) {
    parents[condition.parent] = decoded(condition.parent, coordinates[condition.parent]);
  }
  return applying(parents.data());
}

// Empty if there is none.
std::string Space::fault(std::size_t j, double value) const {
  const Variable& variable = axes_[j].variable();
  if (levels_.count(j) > 0) return std::isnan(located(j, value)) ? "which is not an option" : "";
  if (!std::isfinite(value) || value < variable.low || value > variable.high) {
    return text("outside its bounds (", variable.low, ", ", variable.high, ")");
  }
  if (variable.step > 0 && axes_[j].rounded(value) != value) {
    return text("but the nearest allowed value is ", axes_[j].rounded(value));
  }
  return "";
}

// It goes on from the point's name.
std::string Space::fault(const std::vector<double>& x) const {
  if (x.size() != box_.dim) {
    return text(" has ", x.size(), " entries, but there are ", box_.dim, " variables");
  }
  const std::vector<bool> applies = applying(x.data());
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const std::string cause = applies[j] ? fault(j, x[j]) : "";
    if (!cause.empty()) return text("[", j, "] is ", x[j], ", ", cause);
  }
  for (const Span span : permutations_) {
    std::vector<double> keys(span.size());
    if (applies[span.first] && !permutation::encode(&x[span.first], span.size(), keys.data())) {
      return text("[", span.first, ":", span.last, "] repeats an item, so it is no permutation");
    }
  }
  for (const Span span : mixtures_) {
    const double sum = std::accumulate(x.data() + span.first, x.data() + span.last, 0.0);
    if (applies[span.first] && std::fabs(sum - 1) > Mixture::kTolerance) {
      return text("[", span.first, ":", span.last, "] sums to ", sum, ", but shares must sum to 1");
    }
  }
  return "";
}

bool Space::contains(const std::vector<double>& x) const { return fault(x).empty(); }

std::vector<double> Space::encode(const std::vector<double>& x, const std::string& what) const {
  if (const std::string cause = fault(x); !cause.empty()) refuse(what, cause);
  return locate(x);
}

// NaN if the value has no coordinate.
double Space::located(std::size_t j, double value) const {
  if (const auto listed = levels_.find(j); listed != levels_.end()) {
    const std::vector<double>& levels = listed->second;
    const auto found = std::find(levels.begin(), levels.end(), value);
    return found == levels.end() ? kNaN : static_cast<double>(found - levels.begin());
  }
  return std::isfinite(value) ? axes_[j].coordinate(value) : kNaN;
}

std::vector<double> Space::locate(const std::vector<double>& x) const {
  if (x.size() != box_.dim) return {};
  const std::vector<bool> applies = applying(x.data());
  std::vector<double> coordinates(box_.dim);
  for (const Span span : permutations_) {
    const bool valid = permutation::encode(&x[span.first], span.size(), &coordinates[span.first]);
    if (!valid && applies[span.first]) return {};
  }
  for (const Span span : mixtures_) {
    Mixture(&axes_[span.first], span.size()).encode(&x[span.first], &coordinates[span.first]);
  }
  for (std::size_t j = 0; j < box_.dim; ++j) {
    double& coordinate = coordinates[j];
    if (!in_block(j)) coordinate = located(j, x[j]);
    if (!applies[j]) coordinate = box_.low[j] / 2 + box_.high[j] / 2;
    if (!std::isfinite(coordinate)) return {};
    // Rounding must not put a value that is within its bounds outside the box.
    if (x[j] >= axes_[j].variable().low && x[j] <= axes_[j].variable().high) {
      coordinate = std::clamp(coordinate, box_.low[j], box_.high[j]);
    }
  }
  return coordinates;
}

void Space::canonicalize(double* coordinates) const {
  std::vector<double> x(coordinates, coordinates + box_.dim);
  decode(x.data());
  const std::vector<double> canonical = locate(x);
  const std::vector<bool> applies = applying(x.data());
  for (std::size_t j = 0; j < canonical.size(); ++j) {
    if (in_block(j) || !applies[j] || axes_[j].variable().step > 0) coordinates[j] = canonical[j];
  }
}

void Space::pull_back(const double* coordinates, double* gradient) const {
  for (const Span span : mixtures_) {
    Mixture(&axes_[span.first], span.size())
        .pull_back(coordinates + span.first, gradient + span.first);
  }
  const std::vector<bool> applies = activity(coordinates);
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (!applies[j] || axes_[j].variable().step > 0) {
      gradient[j] = 0;
    } else if (!in_block(j)) {
      gradient[j] *= axes_[j].slope(coordinates[j]);
    }
  }
}

}  // namespace wolfcore
