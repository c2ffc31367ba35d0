#include "algorithms/local/derivative_check.hpp"

#include <cmath>

#include "algorithms/local/jacobian.hpp"

namespace wolfcore::search {
namespace {

// The steps, relative to each variable's size. Each is ten times the last.
constexpr double kShortest = 1e-8;
constexpr double kLongest = 2e-3;
constexpr double kLeastSize = 1e-3;
constexpr double kTolerance = 0.01;  // relative to the size of the derivatives
constexpr double kRounding = 1e-14;
// Noise and curvature give an error that changes with the step. A wrong derivative does not.
constexpr double kSameError = 0.3;
constexpr double kRepeatsNeeded = 2;

// What one step did to a term, and what its derivatives at both ends said that it would do.
struct Change {
  double found = 0;
  double by_start = 0;
  double by_end = 0;
  double squares = 0;  // of the parts of `by_start`
  double size = 0;     // of the term

  void add(double weight, double before, double after, const double* start_row,
           const double* end_row, const Vector& step) {
    found += weight * (after - before);
    size += before * before;
    for (std::size_t j = 0; j < step.size(); ++j) {
      if (step[j] == 0) continue;
      by_start += weight * start_row[j] * step[j];
      by_end += weight * end_row[j] * step[j];
      squares += start_row[j] * step[j] * start_row[j] * step[j];
    }
  }

  // By the mean value theorem it lies between the two, even across a kink.
  [[nodiscard]] bool contradicts() const {
    const double margin = kTolerance * std::sqrt(squares) + kRounding * std::sqrt(size);
    return found < std::min(by_start, by_end) - margin ||
           found > std::max(by_start, by_end) + margin;
  }
};

// The objective comes first. Its residuals count as one term: their sum, with fixed random signs.
std::vector<Change> changes_between(const EvaluatedPoint& start, const Score& score,
                                    const Outputs& outputs, const Vector& step) {
  const TermLayout layout(start.outputs);
  const Vector& start_rows = start.outputs.derivatives;
  const std::size_t dim = step.size();
  const std::size_t own_rows = layout.objective_rows();
  if (start_rows.size() < own_rows * dim || outputs.derivatives.size() != start_rows.size()) {
    return {};
  }
  Vector before(layout.size()), after(layout.size());
  layout.read(start.score, start.outputs, before.data());
  layout.read(score, outputs, after.data());
  std::vector<Change> changes(layout.covered_by(start_rows, dim) ? 1 + layout.constraints : 1);
  const std::size_t first = layout.residuals > 0 ? layout.first_residual() : 0;
  Stream signs(0, Purpose::control);
  for (std::size_t i = 0; i + 1 < own_rows + changes.size(); ++i) {
    const bool own = i < own_rows;
    const std::size_t term = own ? first + i : 1 + i - own_rows;
    changes[own ? 0 : term].add(signs.uniform() < 0.5 ? -1 : 1, before[term], after[term],
                                &start_rows[i * dim], &outputs.derivatives[i * dim], step);
  }
  return changes;
}

}  // namespace

DerivativeCheck::DerivativeCheck(Context& context, const EvaluatedPoint& start)
    : Search(context), start_(start), direction_(dim_), length_(kShortest) {}

SearchStatus DerivativeCheck::propose(Batch& batch, const Request& /*request*/) {
  if (length_ > kLongest || start_.outputs.derivatives.empty()) return SearchStatus::ended;
  for (std::size_t j = 0; j < dim_ && length_ == kShortest; ++j) {
    const double x = start_.x[j];
    const double size = std::clamp(std::fabs(x - cube_.zero[j]), kLeastSize, 1.0);
    const double draw = 2 * context_.random.uniform() - 1;
    const double move = size * (draw + std::copysign(1.0, draw)) / 2;
    const double farthest = x + kLongest * move;
    direction_[j] = cube_.grid[j] > 0 ? 0 : farthest == clip(farthest) ? move : -move;
  }
  batch.wants_outputs = batch.wants_derivatives = true;
  add_scaled(batch.append(start_.x.data()), length_, direction_.data(), dim_);
  return batch.proposed_by("gradient check");
}

void DerivativeCheck::accept(const Batch& batch) {
  Vector step(batch[0], batch[1]);
  add_scaled(step.data(), -1, start_.x.data(), dim_);
  const std::vector<Change> changes =
      batch.outputs.empty() ? std::vector<Change>()
                            : changes_between(start_, batch.scores[0], batch.outputs[0], step);
  errors_.resize(changes.size());
  repeats_.resize(changes.size());
  bool doubtful = false;
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const Change& change = changes[k];
    doubtful = doubtful || change.contradicts();
    // A value with few digits does not move at all over a short step.
    const bool telling = change.contradicts() && change.found != 0;
    const double error =
        telling ? (change.found - (change.by_start + change.by_end) / 2) / length_ : 0;
    const bool same = std::fabs(error - errors_[k]) < kSameError * std::fabs(error);
    repeats_[k] = same ? repeats_[k] + 1 : 0;
    errors_[k] = error;
    if (repeats_[k] < kRepeatsNeeded || !context_.uses_derivatives()) continue;
    context_.found.wrong_derivatives =
        k == 0 ? WrongDerivatives::of_objective : WrongDerivatives::of_constraint;
  }
  length_ = doubtful && context_.uses_derivatives() ? 10 * length_ : kInfinity;
}

void DerivativeCheck::state(Serializer& serializer) {
  serializer.fields(start_, direction_, length_);
  serializer.lists(errors_, repeats_);
  serializer.require(start_.x.size() == dim_ && errors_.size() == repeats_.size());
}

Vector next_to(const Cube& cube, Vector x) {
  constexpr double kFewRoundings = 0x1p-49;
  for (std::size_t j = 0; j < cube.dim; ++j) {
    if (cube.grid[j] > 0) continue;
    const double gap = kFewRoundings * std::max(std::fabs(x[j] - cube.zero[j]), x[j]);
    x[j] = clip(x[j] < 0.5 ? x[j] + std::max(gap, 0x1p-900) : x[j] - gap);
  }
  return x;
}

SearchStatus Revisit::propose(Batch& batch, const Request& /*request*/) {
  if (done_) return SearchStatus::ended;
  batch.wants_outputs = batch.wants_derivatives = true;
  batch.append(next_to(cube_, context_.episode_best().x).data());
  return batch.proposed_by("start");
}

void Revisit::accept(const Batch& batch) {
  done_ = true;
  if (batch.outputs.empty()) return;
  context_.begin_episode_at({Vector(batch[0], batch[1]), batch.scores[0], batch.outputs[0]});
}

}  // namespace wolfcore::search
