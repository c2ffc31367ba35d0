#include "algorithms/local/jacobian.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

// Limits on the probes of one batch: their count, and the numbers in their points or their terms.
constexpr std::size_t kMostProbes = 1000;
constexpr std::size_t kMostNumbers = 2'000'000;

constexpr double kForwardError = 1e-7;  // typical of a forward difference at its best spacing
constexpr double kWidestSpacing = 0.1;
constexpr double kLeastAfterNoResponse = 1e-9;
constexpr double kMostRounds = 8;
constexpr double kAllNoise = 0.5;  // a roughness
// The roughness that a spacing is narrowed to, if curvature has made it more than 100 times that.
constexpr double kSmooth = 1e-5;

}  // namespace

void TermLayout::read(const Score& score, const Outputs& outputs, double* terms) const {
  std::fill_n(terms, size(), kNaN);
  terms[0] = score.value;
  if (outputs.inequalities.size() + outputs.equalities.size() <= constraints) {
    std::copy(outputs.equalities.begin(), outputs.equalities.end(),
              std::copy(outputs.inequalities.begin(), outputs.inequalities.end(), terms + 1));
  }
  if (outputs.residuals.size() == residuals) {
    std::copy_n(outputs.residuals.begin(), residuals, terms + first_residual());
  }
}

Vector given_gradient(const Outputs& outputs, std::size_t dim) {
  const Vector& rows = outputs.derivatives;
  if (rows.size() < TermLayout(outputs).objective_rows() * dim) return {};
  Vector gradient(dim);
  if (outputs.residuals.empty()) std::copy_n(rows.begin(), dim, gradient.begin());
  for (std::size_t i = 0; i < outputs.residuals.size(); ++i) {
    add_scaled(gradient.data(), 2 * outputs.residuals[i], &rows[i * dim], dim);
  }
  return all_finite(gradient.data(), dim) ? gradient : Vector();
}

Jacobian::Jacobian(std::size_t dim, TermLayout layout)
    : layout_(layout), x_(dim), due_(dim), slopes_(layout.size(), dim), columns_(dim) {}

// The distance that rounding and the walls really give.
double Jacobian::exact(std::size_t j, double offset) const { return clip(x_[j] + offset) - x_[j]; }

double Jacobian::first_offset(std::size_t j, double spacing) const {
  return exact(j, x_[j] + spacing <= 1 ? spacing : -spacing);
}

// To the other side, or twice as far at a wall.
double Jacobian::second_offset(std::size_t j) const {
  const double opposite = x_[j] - due_[j];
  return exact(j, opposite == clip(opposite) ? -due_[j] : 2 * due_[j]);
}

void Jacobian::begin(const Vector& x, const Vector& spacings, Scheme scheme, double accuracy) {
  x_ = x;
  scheme_ = scheme;
  accuracy_ = accuracy;
  for (std::size_t j = 0; j < x.size(); ++j) {
    due_[j] = first_offset(j, spacings[j]);
    columns_[j] = {};
    std::fill_n(slopes_[j], layout_.size(), 0.0);
  }
}

void Jacobian::take(const Vector& derivatives, const Vector& grid) {
  const std::size_t dim = x_.size();
  if (!layout_.covered_by(derivatives, dim)) return;
  const std::size_t own_rows = layout_.objective_rows();
  const std::size_t first = layout_.residuals > 0 ? layout_.first_residual() : 0;
  for (std::size_t j = 0; j < dim; ++j) {
    if (grid[j] > 0 || due_[j] == 0) continue;
    double* const row = slopes_[j];
    for (std::size_t i = 0; i < own_rows + layout_.constraints; ++i) {
      row[i < own_rows ? first + i : 1 + i - own_rows] = derivatives[i * dim + j];
    }
    if (all_finite(row, layout_.size())) {
      columns_[j].known = true;
      columns_[j].offset = std::exchange(due_[j], 0);
    } else {
      std::fill_n(row, layout_.size(), 0.0);
    }
  }
}

// Those that have had the fewest rounds, so that a budget that ends early has served them all.
std::vector<std::size_t> Jacobian::next_variables() const {
  const std::size_t probes =
      std::min(kMostProbes, kMostNumbers / std::max(x_.size(), layout_.size()));
  const std::size_t most = std::max<std::size_t>(two_sided() ? probes / 2 : probes, 1);
  double fewest = kInfinity;
  std::vector<std::size_t> variables;
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (due_[j] == 0 || columns_[j].rounds > fewest) continue;
    if (columns_[j].rounds < fewest) variables.clear();
    fewest = columns_[j].rounds;
    if (variables.size() < most) variables.push_back(j);
  }
  return variables;
}

void Jacobian::propose(Rows& batch) const {
  for (const std::size_t j : next_variables()) {
    batch.append(x_.data())[j] = clip(x_[j] + due_[j]);
    if (two_sided()) batch.append(x_.data())[j] = clip(x_[j] + second_offset(j));
  }
}

// From the terms of the two probes. The slopes are left in `first`.
Jacobian::Column Jacobian::differentiate(std::size_t j, const Vector& at_x, Vector& first,
                                         Vector& second) const {
  const std::size_t count = at_x.size();
  const bool has_first = all_finite(first.data(), count);
  const bool has_second = two_sided() && all_finite(second.data(), count);
  const double a = due_[j];
  const double b = second_offset(j);
  Column column{has_first || has_second, a, 0, 0, kForwardError, columns_[j].rounds + 1};
  if (!has_first || !has_second || a == b) {
    const Vector& probe = has_first ? first : second;
    for (std::size_t i = 0; i < count; ++i) {
      first[i] = column.known ? (probe[i] - at_x[i]) / (has_first ? a : b) : 0;
    }
    return column;
  }
  // Through the two probes goes a parabola, whose slope at x is their weighted mean.
  for (std::size_t i = 0; i < count; ++i) {
    const double slope = (first[i] - at_x[i]) / a;
    second[i] = (slope - (second[i] - at_x[i]) / b) / (a - b);
    first[i] = slope - a * second[i];
  }
  column.curvature = std::isfinite(2 * second[0]) ? 2 * second[0] : 0;
  const auto length = [&](const Vector& terms) {
    const double* const own = terms.data() + layout_.first_residual();
    return std::sqrt(dot(own, own, layout_.residuals));
  };
  const double roughness = std::fabs(a) * length(second) / length(first);
  column.roughness = std::isnan(roughness) ? kInfinity : roughness;
  // If all of it is noise, second differences are that much larger than the error of first ones.
  column.error = column.roughness / std::sqrt(3.0);
  return column;
}

// Keeps the better of two measurements. Returns the spacing to try next, or 0. Noise gives an error
// that falls as the spacing grows, and curvature one of about the square of the roughness.
double Jacobian::adapt(std::size_t j, Column found, const Vector& slopes) {
  Column& kept = columns_[j];
  kept.rounds = found.rounds;
  // A probe has failed, so there is nothing to compare.
  if (!found.known || (kept.known && found.roughness == 0 && found.error > 0)) return 0;
  bool widens = true;
  const bool wider = std::fabs(found.offset) > std::fabs(kept.offset);
  bool better = wider;
  // Slopes that were all noise are no yardstick.
  if (kept.known && std::min(kept.roughness, found.roughness) < kAllNoise &&
      std::isfinite(kept.roughness)) {
    Column& wide = wider ? found : kept;
    Column& narrow = wider ? kept : found;
    double squares = 0;
    double size = 0;
    double kept_size = 0;
    for (std::size_t i = layout_.first_residual(); i < slopes.size(); ++i) {
      squares += (slopes[i] - slopes_[j][i]) * (slopes[i] - slopes_[j][i]);
      size += slopes[i] * slopes[i];
      kept_size += slopes_[j][i] * slopes_[j][i];
    }
    const double gap = std::sqrt(squares / size);
    const double ratio = std::fabs(narrow.offset / wide.offset);
    const double by_curvature = wide.roughness * wide.roughness;
    const bool unexplained = gap > 3 * by_curvature;
    const bool like_noise = gap > 0.1 * narrow.roughness && gap < 3 * narrow.error;
    // Slopes that are mostly noise shrink as the spacing grows.
    const bool shrunk = wider ? kept_size > 9 * size : size > 9 * kept_size;
    const bool noise = shrunk || wide.roughness < narrow.roughness || (unexplained && like_noise);
    wide.error = std::min(wide.error, gap * ratio + by_curvature);
    narrow.error = std::min(narrow.error, unexplained ? gap : 2 * gap * ratio);
    better = noise == wider;
    widens = noise && wider &&
             (shrunk || by_curvature < gap * ratio || wide.roughness < narrow.roughness);
    if (!noise && narrow.roughness > 100 * kSmooth && narrow.roughness < wide.roughness &&
        found.rounds == 2 && narrow.error > accuracy_) {
      return std::fabs(narrow.offset) * std::max(kSmooth / narrow.roughness, 1e-3);
    }
  }
  // It was noise after all that made the spacing seem too wide.
  if (!wider && !better) widens = true;
  if (better) {
    kept = found;
    slopes_.set(j, slopes.data());
  }
  const double spacing = std::fabs(kept.offset);
  if (!widens || kept.error <= accuracy_ || spacing > 0.99 * kWidestSpacing) return 0;
  if (std::isinf(kept.roughness)) return std::max(100 * spacing, kLeastAfterNoResponse);
  return (kept.rounds > 1 && kept.error < 1e-3 ? 100 : 10) * spacing;
}

void Jacobian::accept(const Vector& at_x, std::size_t count, const Reader& read) {
  Vector first(at_x.size());
  Vector second(two_sided() ? at_x.size() : 0);
  std::size_t next = 0;
  const auto read_next = [&](Vector& terms) {
    if (next < count) return read(next++, terms.data());
    std::fill(terms.begin(), terms.end(), kNaN);
  };
  for (const std::size_t j : next_variables()) {
    read_next(first);
    if (two_sided()) read_next(second);
    const Column found = differentiate(j, at_x, first, second);
    if (scheme_ == Scheme::adaptive) {
      const double spacing = std::min(adapt(j, found, first), kWidestSpacing);
      due_[j] = found.rounds < kMostRounds ? first_offset(j, spacing) : 0;
      continue;
    }
    columns_[j] = found;
    slopes_.set(j, first.data());
    const bool retries = scheme_ == Scheme::forward_or_back && !found.known && found.rounds == 1;
    due_[j] = retries ? exact(j, -due_[j]) : 0;
  }
}

// Where a variable acts on part of the data only, the residuals that respond lie together.
bool Jacobian::shows_rounding() const {
  const std::size_t first = layout_.first_residual();
  std::size_t most_responses = 0;
  std::size_t its_switches = 0;
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const double* const row = slopes_[j];
    std::size_t responses = 0;
    std::size_t switches = 0;
    for (std::size_t i = first; i < layout_.size(); ++i) {
      responses += row[i] != 0 ? 1 : 0;
      switches += i > first && (row[i] != 0) != (row[i - 1] != 0) ? 1 : 0;
    }
    if (responses <= most_responses) continue;
    most_responses = responses;
    its_switches = switches;
  }
  return its_switches > 4 + most_responses / 8;
}

void Jacobian::state(Serializer& serializer) {
  serializer.bounded(scheme_, static_cast<std::size_t>(Scheme::adaptive));
  serializer.fields(accuracy_, x_, due_, slopes_, columns_);
  serializer.require(slopes_.size() == x_.size());
}

}  // namespace wolfcore::search
