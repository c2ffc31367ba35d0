#include "engine/recorder.hpp"

#include <cmath>

#include "support/text.hpp"

namespace wolfcore {
namespace {

constexpr std::uint64_t kSampleOfScales = 256;

// Those of the constraints come all together, or not at all.
void check_derivatives(const Outputs& outputs, std::size_t dim) {
  const std::size_t own = std::max<std::size_t>(outputs.residuals.size(), 1);
  const std::size_t rows = outputs.derivatives.size() / dim - own;
  const std::size_t constraints = outputs.inequalities.size() + outputs.equalities.size();
  if (rows != 0 && rows != constraints) {
    refuse("the jac of the constraints must have a row for each of their values: it gave ", rows,
           " for ", constraints, " limits");
  }
}

}  // namespace

void Samples::add(double value) {
  const double deviation = value - mean;
  count += 1;
  mean += deviation / count;
  squares += deviation * (value - mean);
}

double Samples::standard_error() const {
  return count > 1 ? std::sqrt(squares / (count * (count - 1))) : kNaN;
}

Recorder::Recorder(std::size_t dim, bool maximize, HistoryLevel level,
                   const std::optional<FrontSettings>& front)
    : sign_(maximize ? -1 : 1), level_(level), front_settings_(front) {
  best_.x.resize(dim);
  forget_answer();
}

void Recorder::forget_answer() {
  best_ = {false, {}, std::vector<double>(best_.x.size(), kNaN), {}};
  if (front_settings_) front_.emplace(*front_settings_, best_.x.size());
}

bool Recorder::offer(const Points& points, std::size_t point, double value,
                     const Outputs& outputs) {
  if (std::isnan(value)) return false;
  const Fitness fitness = Fitness::of(signed_value(value), outputs);
  if (samples_.count == 0 && (!best_.exists || fitness.beats(best_.fitness))) {
    replace_best(fitness, points, point, &outputs);
  }
  if (!front_) return false;
  front_->check(1, {&value, &outputs});
  const bool joined = fitness.violation() == 0 && front_->add(points, point, outputs);
  gained_ = gained_ || joined;
  return joined;
}

void Recorder::reserve(const Outputs& example) {
  best_.outputs.inequalities.reserve(example.inequalities.size());
  scales_.note(example, true);
}

void Recorder::replace_best(const Fitness& fitness, const Points& points, std::size_t point,
                            const Outputs* outputs) {
  best_.exists = gained_ = true;
  best_.fitness = fitness;
  points.get(point, best_.x.data());
  if (outputs != nullptr) {
    best_.outputs = *outputs;
  } else {
    best_.outputs.clear();
  }
}

void Recorder::count_gradient(double value, const Outputs& outputs) {
  if (outputs.derivatives.empty()) return;
  if (std::isfinite(value)) check_derivatives(outputs, best_.x.size());
  ++gradients_;
}

bool Recorder::record(const Points& points, Span span, const Evaluations& evaluations,
                      Score* scores) {
  const Outputs* const outputs = evaluations.outputs;
  const double sign = sign_;
  Fitness best = best_.fitness;
  // An unconstrained point at or above this is no record.
  double bar = best.violation() == 0 ? best.score.value : kNaN;
  std::size_t winner = span.size();
  bool plain = true;
  const auto is_constrained = [outputs](std::size_t k) {
    return outputs != nullptr && outputs[k].constrained();
  };
  for (std::size_t k = 0;; ++k) {
    // Most points are unconstrained, finite and no record. They set a cheap objective's pace, so
    // their loop calls nothing and keeps its numbers in registers.
    FiniteMean mean = iteration_mean_;
    for (; k < span.size(); ++k) {
      const double value = sign * evaluations.values[k];
      mean.add(evaluations.values[k]);
      if (is_constrained(k) || !(value >= bar && value < kInfinity)) break;
      scores[span.first + k] = {value, 0, 0};
    }
    iteration_mean_ = mean;
    if (k == span.size()) break;
    const double value = sign * evaluations.values[k];
    const bool constrained = outputs != nullptr && outputs[k].constrained();
    const Fitness fitness = constrained ? Fitness::of(value, outputs[k]) : Fitness{{value, 0, 0}};
    if (constrained) scales_.note(outputs[k], evaluations_ + k < kSampleOfScales);
    if (std::isnan(value)) {
      const RowStatus status = outputs != nullptr ? status_of(value, outputs[k]) : RowStatus::nan;
      ++without_value_.at(static_cast<std::size_t>(status));
    }
    plain = plain && !constrained && value < kInfinity;
    scores[span.first + k] = fitness.score;
    if (fitness.beats(best) || (k == 0 && !best_.exists)) {
      best = fitness;
      bar = best.violation() == 0 ? value : kNaN;
      winner = k;
    }
  }
  if (winner != span.size() && samples_.count > 0) {
    gained_ = gained_ || best.score.value < luckiest_;
    luckiest_ = std::min(luckiest_, best.score.value);
  } else if (winner != span.size()) {
    replace_best(best, points, span.first + winner,
                 outputs != nullptr ? outputs + winner : nullptr);
  }
  for (std::size_t i = span.first; front_ && i < span.last; ++i) {
    const bool valid = scores[i].value == 0 && Ordering{}.infeasibility(scores[i]) == 0;
    if (valid && outputs != nullptr && front_->add(points, i, outputs[i - span.first]))
      gained_ = true;
  }
  evaluations_ += span.size();
  inside_iteration_ = true;
  return plain;
}

Score Recorder::record_blocked(const Points& points, std::size_t point, const Outputs& outputs) {
  const Fitness fitness = Fitness::of(kNaN, outputs);
  // Without a violation the constraint has failed, and the point is no better than any other.
  if (!best_.exists || (fitness.violation() > 0 && fitness.beats(best_.fitness))) {
    replace_best(fitness, points, point, &outputs);
  }
  return fitness.score;
}

void Recorder::sample_answer(const Points& points, std::size_t point, double value,
                             const Outputs& outputs) {
  if (!std::isfinite(value) || Fitness::of(value, outputs).violation() > 0) return;
  std::vector<double> x(points.dim());
  points.get(point, x.data());
  if (x != best_.x) samples_ = {};
  samples_.add(value);
  const bool gained = gained_;
  replace_best(Fitness::of(samples_.mean, outputs), points, point, &outputs);
  gained_ = gained;
}

HistoryRow Recorder::open_row(double coefficient) const {
  const double best =
      front_ ? static_cast<double>(front_->size()) : signed_value(best_.fitness.score.value);
  return {static_cast<std::int64_t>(evaluations_), best, iteration_mean_.value(), coefficient};
}

void Recorder::close_row(double coefficient) {
  if (level_ != HistoryLevel::none) {
    const HistoryRow row = open_row(coefficient);
    history_.nfev.append(row.nfev);
    history_.best.append(row.best);
    history_.mean.append(row.mean);
    if (!std::isnan(coefficient)) history_.coefficient.append(coefficient);
  }
  inside_iteration_ = false;
  iteration_mean_ = {};
}

void Recorder::close_iteration(double coefficient) {
  close_row(coefficient);
  ++iterations_;
  iterations_without_gain_ = gained_ ? 0 : iterations_without_gain_ + 1;
  gained_ = false;
}

void Recorder::close_step(double coefficient) {
  close_row(coefficient);
  ++steps_;
}

void Recorder::state(Serializer& serializer, std::uint64_t version, EvaluationLog& log) {
  Score& score = best_.fitness.score;
  serializer.fields(evaluations_, iterations_, iterations_without_gain_, inside_iteration_, gained_,
                    score.value, score.violation, best_.fitness.maxcv, best_.x, iteration_mean_,
                    history_);
  if (version < 4) serializer.fields(log.points());
  if (version == 1) {
    best_.exists = evaluations_ > 0;
  } else {
    serializer.fields(score.equality_violation, best_.exists, best_.outputs, scales_);
  }
  if (version >= 3) serializer.fields(samples_, luckiest_);
  if (version >= 4) serializer.fields(steps_, without_value_);
  if (serializer.restoring() || gradients_ > 0) {
    serializer.section("gradients", 1,
                       [this](Serializer& part, std::uint64_t) { part.fields(gradients_); });
  }
  serializer.require(history_.nfev.size() == (level_ == HistoryLevel::none ? 0 : closed_rows()));
}

}  // namespace wolfcore
