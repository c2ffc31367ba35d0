#include "engine/recorder.hpp"

#include <cmath>

namespace wolfcore {
namespace {

// Sums the excesses of one point's constraints and raises `largest` to the greatest of them.
double total_excess(const double* constraints, std::size_t count, double& largest) {
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double excess = std::isnan(constraints[k]) ? kInfinity : std::max(0.0, constraints[k]);
    total += excess;
    largest = std::max(largest, excess);
  }
  return total;
}

}  // namespace

bool Standing::beats(const Standing& other) const {
  if (std::isnan(value) != std::isnan(other.value)) return !std::isnan(value);
  return violation == other.violation ? value < other.value : violation < other.violation;
}

Recorder::Recorder(std::size_t dim, bool maximize, std::optional<double> penalty,
                   HistoryLevel level)
    : sign_(maximize ? -1 : 1), penalty_(penalty), level_(level), best_point_(dim, kNaN) {}

Score Recorder::search_score(Score raw) const {
  const double excess = raw.violation + raw.imbalance;
  if (penalty_ && excess > 0) raw = {raw.value + *penalty_ * excess, 0, 0};
  if (raw.value < kInfinity) return raw;
  // An objective that is infinite outside the feasible set still leaves the violation as a guide.
  return std::isnan(raw.value) || raw.violation + raw.imbalance == 0 ? Score{} : raw;
}

void Recorder::record(const Points& points, Span span, const Readings& readings, Score* scores) {
  const ConstraintCounts counts = readings.counts;
  const double sign = sign_;
  Standing best = best_;
  FiniteMean mean = iteration_mean_;
  std::size_t winner = span.last;
  for (std::size_t k = 0; k < span.size(); ++k) {
    Standing standing{sign * readings.values[k]};
    mean.add(readings.values[k]);
    Score raw{standing.value, 0, 0};
    // Most points are unconstrained, finite and no record. They set a cheap objective's pace.
    if (counts.total() == 0 && raw.value >= best.value && raw.value < kInfinity &&
        best.violation == 0) {
      scores[span.first + k] = raw;
      continue;
    }
    if (counts.total() > 0) {
      const double* row = readings.constraints + k * counts.total();
      raw.violation = total_excess(row, counts.inequalities, standing.maxcv);
      raw.imbalance = total_excess(row + counts.inequalities, counts.equalities, standing.maxcv);
      standing.violation = raw.violation + raw.imbalance;
    }
    scores[span.first + k] = search_score(raw);
    if (standing.beats(best) || evaluations_ + k == 0) {
      best = standing;
      winner = span.first + k;
    }
  }
  if (winner != span.last) {
    best_ = best;
    points.get(winner, best_point_.data());
    gained_ = true;
  }
  if (level_ == HistoryLevel::full) {
    for (std::size_t i = span.first; i < span.last; ++i) {
      points.get(i, history_.positions.extend(points.dim()));
    }
  }
  iteration_mean_ = mean;
  evaluations_ += span.size();
  inside_iteration_ = true;
}

HistoryRow Recorder::open_row(double coefficient) const {
  return {static_cast<std::int64_t>(evaluations_), signed_value(best_.value),
          iteration_mean_.value(), coefficient};
}

void Recorder::close_iteration(double coefficient) {
  if (level_ != HistoryLevel::none) {
    const HistoryRow row = open_row(coefficient);
    history_.nfev.append(row.nfev);
    history_.best.append(row.best);
    history_.mean.append(row.mean);
    if (!std::isnan(coefficient)) history_.coefficient.append(coefficient);
  }
  ++iterations_;
  iterations_without_gain_ = gained_ ? 0 : iterations_without_gain_ + 1;
  inside_iteration_ = gained_ = false;
  iteration_mean_ = {};
}

void Recorder::state(Serializer& serializer) {
  serializer.fields(evaluations_, iterations_, iterations_without_gain_, inside_iteration_, gained_,
                    best_, best_point_, iteration_mean_, history_);
  serializer.require(history_.nfev.size() == (level_ == HistoryLevel::none ? 0 : iterations_));
  serializer.require(history_.positions.size() ==
                     (level_ == HistoryLevel::full ? evaluations_ * best_point_.size() : 0));
}

}  // namespace wolfcore
