#include "algorithms/surrogate/responses.hpp"

#include <numeric>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

// Values above a gap that is this many times the range of those below it are outliers.
constexpr double kOutlierGap = 50;
// So many of the first points that lie apart show what is usual; later ones crowd near the minimum.
constexpr double kApart = 0.05;
constexpr std::size_t kUsualValues = 12;
constexpr std::size_t kLeastInliers = 3;

double squared_distance(const double* a, const double* b, std::size_t dim) {
  double sum = 0;
  for (std::size_t j = 0; j < dim; ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

}  // namespace

Responses::Responses(const Context& context) : points_(context.observations().points()) {
  for (std::size_t row = 0; row < size(); ++row) {
    if (inside(row)) snap(context, points_[row]);
  }
  read_outputs(context.observations());
  const Indices usual = usual_rows();
  drop_outliers(usual);
  measure_violations(usual);
  ranking_.resize(size());
  std::iota(ranking_.begin(), ranking_.end(), 0);
  std::stable_sort(ranking_.begin(), ranking_.end(),
                   [this](std::size_t a, std::size_t b) { return better(a, b); });
}

bool Responses::inside(std::size_t row) const {
  return std::all_of(points_[row], points_[row] + points_.dim(),
                     [](double x) { return x == clip(x); });
}

// A point that was blocked has only the first inequalities.
void Responses::read_outputs(const Observations& observations) {
  std::size_t inequalities = 0;
  const Vector* tolerances = nullptr;
  for (std::size_t row = 0; row < size(); ++row) {
    const Outputs& found = observations.outputs(row);
    inequalities = std::max(inequalities, found.inequalities.size());
    if (tolerances == nullptr || found.tolerances.size() >= tolerances->size()) {
      tolerances = &found.tolerances;
    }
  }
  allowed_.assign(1, Interval{});
  allowed_.resize(1 + inequalities, {-kInfinity, 0});
  for (std::size_t k = 0; tolerances != nullptr && k < tolerances->size(); ++k) {
    allowed_.push_back({-(*tolerances)[k], (*tolerances)[k]});
  }
  outputs_ = Rows(output_count(), size());
  for (std::size_t row = 0; row < size(); ++row) {
    const Outputs& found = observations.outputs(row);
    double* const own = outputs_[row];
    std::fill_n(own, output_count(), kNaN);
    own[0] = observations.scores()[row].value;
    std::copy(found.inequalities.begin(), found.inequalities.end(), own + 1);
    if (1 + inequalities + found.equalities.size() == output_count()) {
      std::copy(found.equalities.begin(), found.equalities.end(), own + 1 + inequalities);
    }
    std::replace_if(own, own + output_count(), [](double x) { return std::isinf(x); }, kNaN);
  }
}

bool Responses::near_any(const Indices& rows, std::size_t row, double spacing) const {
  return std::any_of(rows.begin(), rows.end(), [&](std::size_t other) {
    return squared_distance(points_[row], points_[other], points_.dim()) < spacing * spacing;
  });
}

Indices Responses::usual_rows() const {
  Indices rows;
  for (std::size_t row = 0; row < size() && rows.size() < kUsualValues; ++row) {
    if (!failed(row) && !near_any(rows, row, kApart)) rows.push_back(row);
  }
  return rows;
}

void Responses::drop_outliers(const Indices& usual_rows) {
  if (usual_rows.size() <= kLeastInliers) return;
  Vector values;
  for (std::size_t row = 0; row < size(); ++row) {
    if (!failed(row)) values.push_back(value(row));
  }
  Vector first = table(usual_rows, {0}).second[0];
  std::sort(first.begin(), first.end());
  const double usual = first[std::max(kLeastInliers - 1, first.size() / 3)];
  std::sort(values.begin(), values.end());
  const double lowest = values[0];
  const auto gap =
      std::adjacent_find(values.begin(), values.end(), [&](double below, double above) {
        return below >= usual && below > lowest && above - below > kOutlierGap * (below - lowest);
      });
  for (std::size_t row = 0; row < size() && gap != values.end(); ++row) {
    if (value(row) > *gap) std::fill_n(outputs_[row], output_count(), kNaN);
  }
}

void Responses::measure_violations(const Indices& usual_rows) {
  violations_.assign(size(), 0.0);
  for (std::size_t k = 1; k < output_count(); ++k) {
    Vector sizes;
    for (const std::size_t row : usual_rows) {
      if (std::fabs(outputs_[row][k]) > 0) sizes.push_back(std::fabs(outputs_[row][k]));
    }
    std::sort(sizes.begin(), sizes.end());
    const double typical = sizes.empty() ? 1 : sizes[sizes.size() / 2];
    for (std::size_t row = 0; row < size(); ++row) {
      const double excess = std::fabs(allowed_[k].excess(outputs_[row][k]));
      if (excess > 0) violations_[row] += excess / typical;
    }
  }
}

std::pair<Rows, std::vector<Vector>> Responses::table(const Indices& rows,
                                                      const Indices& wanted) const {
  Rows points(points_.dim());
  std::vector<Vector> columns(wanted.size());
  for (const std::size_t row : rows) {
    const auto missing = [&](std::size_t k) { return std::isnan(outputs_[row][k]); };
    if (std::any_of(wanted.begin(), wanted.end(), missing)) continue;
    points.append(points_[row]);
    for (std::size_t k = 0; k < wanted.size(); ++k) columns[k].push_back(outputs_[row][wanted[k]]);
  }
  return {std::move(points), std::move(columns)};
}

Indices Responses::thinned(std::size_t most, double spacing) const {
  Indices rows;
  std::vector<bool> seen(size());
  const auto consider = [&](std::size_t row) {
    if (!seen[row] && !near_any(rows, row, spacing)) rows.push_back(row);
    seen[row] = true;
  };
  for (std::size_t rank = 0; rank < size() && 3 * rows.size() < 2 * most; ++rank) {
    consider(ranking_[rank]);
  }
  for (std::size_t row = 0; row < size() && rows.size() < most; ++row) consider(row);
  return rows;
}

Responses Responses::for_descent(const Context& context, const std::vector<Warp>& warps) const {
  Responses copy = *this;
  for (std::size_t row = 0; row < size() && context.cube.canonicalize; ++row) {
    copy.points_.set(row, context.observations().points()[row]);
    if (inside(row)) snap_to_grid(context, copy.points_[row]);
  }
  for (std::size_t k = 0; k < output_count(); ++k) {
    const auto change = [&](double& x) { x = std::isfinite(x) ? warps[k](x) : x; };
    change(copy.allowed_[k].low);
    change(copy.allowed_[k].high);
    for (std::size_t row = 0; row < size(); ++row) change(copy.outputs_[row][k]);
  }
  return copy;
}

bool Responses::better(std::size_t a, std::size_t b) const {
  if (complete(a) != complete(b)) return complete(a);
  if (violations_[a] != violations_[b]) return violations_[a] < violations_[b];
  return complete(a) && value(a) < value(b);
}

}  // namespace wolfcore::search
