#include "engine/stopping.hpp"

#include <cmath>

#include "support/text.hpp"

namespace wolfcore {
namespace {

void check_count(const char* name, std::optional<std::uint64_t> count) {
  if (count && *count == 0) refuse(name, " must be at least 1, got 0");
}

template <class T>
bool reached(T amount, std::optional<T> limit) {
  return limit && amount >= *limit;
}

double limit_or_infinity(std::optional<std::uint64_t> limit) {
  return limit ? static_cast<double>(*limit) : kInfinity;
}

// Under noise the estimate must bear it out, by two standard errors of enough values.
bool is_at_most(const Recorder& recorder, double target) {
  constexpr double kLeastSamples = 5;
  const Fitness& best = recorder.best().fitness;
  const Samples& samples = recorder.samples();
  if (best.violation() > 0) return false;
  if (samples.count == 0) return best.score.value <= target;
  return samples.count >= kLeastSamples && samples.mean + 2 * samples.standard_error() <= target;
}

}  // namespace

Stopping::Stopping(const StopRules& given, const Blueprint& blueprint, std::size_t dim)
    : rules_(given), default_budget_(!given.max_iter && !given.max_evals && !given.max_time) {
  check_count("max_iter", given.max_iter);
  check_count("max_evals", given.max_evals);
  check_count("patience", given.patience);
  if (given.max_time && (!std::isfinite(*given.max_time) || *given.max_time <= 0)) {
    refuse("max_time must be a finite number of seconds above 0, got ", *given.max_time);
  }
  if (given.target && std::isnan(*given.target)) refuse("target must be a number, got nan");
  if (!default_budget_) return;
  if (blueprint.default_iterations > 0) {
    rules_.max_iter = blueprint.default_iterations;
  } else {
    rules_.max_evals = blueprint.default_evaluations_per_dim * dim;
  }
}

std::uint64_t Stopping::evaluations_left(const Recorder& recorder) const {
  return rules_.max_evals.value_or(UINT64_MAX) - recorder.evaluations();
}

Progress Stopping::progress(const Recorder& recorder, double elapsed) const {
  Progress progress{static_cast<double>(recorder.closed_iterations()),
                    static_cast<double>(recorder.evaluations()), limit_or_infinity(rules_.max_iter),
                    limit_or_infinity(rules_.max_evals)};
  if (rules_.max_time && !rules_.max_iter && !rules_.max_evals) {
    progress.clock = std::min(1.0, elapsed / *rules_.max_time);
  }
  if (rules_.target) progress.target = recorder.signed_value(*rules_.target);
  return progress;
}

Status Stopping::status(const Recorder& recorder, const Algorithm& algorithm, double elapsed,
                        bool inside_batch, bool certain) const {
  if (!recorder.best().exists) return Status::running;
  const bool spent = reached(recorder.evaluations(), rules_.max_evals);
  // The target waits for the end of a batch, so that it acts alike however a batch is evaluated.
  if (rules_.target && (spent || !inside_batch) && certain && algorithm.trusts_best() &&
      is_at_most(recorder, recorder.signed_value(*rules_.target))) {
    return Status::target;
  }
  if (algorithm.convergence() != nullptr) return Status::converged;
  if (reached(recorder.iterations_without_gain(), rules_.patience)) return Status::patience;
  if (reached(recorder.closed_iterations(), rules_.max_iter)) return Status::max_iter;
  if (spent) return Status::max_evals;
  return reached(elapsed, rules_.max_time) ? Status::max_time : Status::running;
}

std::string Stopping::explain(Status status, const Recorder& recorder,
                              const Algorithm& algorithm) const {
  const char* ending = default_budget_ ? ", the algorithm's default budget." : ".";
  switch (status) {
    case Status::max_iter:
      return text("Reached max_iter = ", rules_.max_iter.value_or(0), ending);
    case Status::max_evals:
      return text("Reached max_evals = ", rules_.max_evals.value_or(0), ending);
    case Status::max_time:
      return text("Reached max_time = ", rules_.max_time.value_or(0), " s.");
    case Status::target:
      return text("Reached the target of ", rules_.target.value_or(0), ".");
    case Status::patience:
      return text("No improvement for patience = ", rules_.patience.value_or(0), " iterations.");
    case Status::converged:
      return text("Stopped itself after ", recorder.closed_iterations(),
                  " iterations: ", algorithm.convergence(), ".");
    case Status::callback:
      return "Stopped by the callback.";
    case Status::interrupted:
      return "The run was interrupted.";
    case Status::exhausted:  // the gate has the reason
    case Status::running:
      break;
  }
  return "The run has not ended.";
}

}  // namespace wolfcore
