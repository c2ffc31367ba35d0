// What a run reports.
#include <cmath>

#include "engine/driver.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

std::vector<double> picked(const std::vector<double>& values, const std::vector<std::size_t>& at) {
  std::vector<double> chosen(at.size());
  for (std::size_t k = 0; k < at.size(); ++k) chosen[k] = values[at[k]];
  return chosen;
}

std::string explain_failure(const Incumbent& best, const Result& result, bool front) {
  const double value = best.fitness.score.value;
  if (!best.exists) return "No point has been evaluated. ";
  if (best.fitness.violation() > 0 && (!std::isnan(value) || result.nfev == 0)) {
    if (front)
      return text("No feasible point was found; the least violation is ", result.maxcv, ". ");
    return "No feasible point was found; x violates the constraints least. ";
  }
  if (value == -kInfinity) {
    return text("The objective returned ", result.fun, ", which is not finite. ");
  }
  if (front && !result.success) return "No feasible point with finite values was found. ";
  return result.success ? "" : "No feasible point with a finite value was found. ";
}

std::string explain_noise(const Samples& samples, bool front) {
  if (samples.count == 0) return "";
  if (front) {
    return " The objectives are noisy: one point gave different values twice. The front keeps the "
           "luckiest values, so evaluate its points again before you rely on them.";
  }
  const std::string value =
      samples.count == 1 ? "one fresh value" : text("the mean of ", samples.count, " fresh values");
  return text(" The objective is noisy: x is the estimated best point, and fun is ", value,
              " there.");
}

// The caller tells of those that raised, as it has their exceptions.
std::string explain_missing_values(const Recorder& recorder) {
  const auto sentence = [&](RowStatus status, const char* what) {
    const std::uint64_t count = recorder.count(status);
    return count == 0 ? ""
                      : text(" ", count, " of ", recorder.evaluations(), " evaluations ", what);
  };
  return sentence(RowStatus::nan,
                  recorder.front() != nullptr ? "gave NaN or infinity." : "gave NaN.") +
         sentence(RowStatus::timeout, "ran out of time.");
}

}  // namespace

std::string Driver::explain_status() const {
  if (status_ == Status::exhausted && gate_) return gate_->explain_exhaustion();
  return stopping_.explain(status_, recorder_, *algorithm_);
}

Result Driver::result() const {
  const Incumbent& best = recorder_.best();
  const double value = best.fitness.score.value;
  const Outputs& outputs = best.outputs;
  const ParetoArchive* front = recorder_.front();
  Result result;
  result.x = best.x;
  // NaN's sign differs between processors.
  result.fun = std::isnan(value) ? kNaN : recorder_.signed_value(value);
  result.maxcv = best.fitness.maxcv;
  result.inequalities =
      picked(outputs.inequalities, outputs.given_order(&OutputCounts::inequalities));
  result.equalities = picked(outputs.equalities, outputs.given_order(&OutputCounts::equalities));
  result.nfev = recorder_.evaluations();
  result.nit = recorder_.closed_rows() + (recorder_.inside_iteration() ? 1 : 0);
  result.success = best.fitness.violation() == 0 && std::isfinite(value);
  result.status = status_;
  result.elapsed = elapsed();
  result.message = explain_failure(best, result, front != nullptr) + explain_status() +
                   explain_noise(recorder_.samples(), front != nullptr) +
                   explain_missing_values(recorder_);
  if (done() && result.success && !known_.settled()) {
    result.message +=
        " No evaluation has shown this run's constraints, so the answer is a known row that meets "
        "those of its own table.";
  }
  if (front != nullptr) result.message += front->explain();

  Points pack = algorithm_->population();
  if (first_batch_) pack.resize(std::min(scored_, pack.size()));
  if (decoded_) space_.decode(pack, pack, {0, pack.size()});
  result.population = rows_of(pack);
  return result;
}

}  // namespace wolfcore
