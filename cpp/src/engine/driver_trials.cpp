// The driver's side of trials; see trials.hpp. A point of the batch counts in `scored_` as soon as
// it is handed out, and the batch ends when its last trial is observed.
#include "engine/driver.hpp"
#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

// A batch of one point, for what the driver does with batches.
struct LonePoint {
  LonePoint(const std::vector<double>& x, Layout layout) : points(1, x.size(), layout) {
    points.set(0, x.data());
  }
  [[nodiscard]] OpenBatch batch() { return {points, scores, outputs}; }

  Points points;
  std::vector<Score> scores{1};
  std::vector<Outputs> outputs{1};
};

std::vector<double> row_of(const Points& points, std::size_t i) {
  std::vector<double> row(points.dim());
  points.get(i, row.data());
  return row;
}

}  // namespace

const std::vector<Trial>& Driver::open_trials() const {
  static const std::vector<Trial> none;
  return trials_ ? trials_->open : none;
}

const Trial& Driver::trial(std::uint64_t id) const {
  for (const Trial& open : open_trials()) {
    if (open.id == id) return open;
  }
  const bool known = trials_ && id < trials_->next_id;
  refuse("trial ", id, known ? " has been observed already" : " is no trial of this run");
}

Trials& Driver::trials() {
  if (!trials_) trials_ = std::make_unique<Trials>(space_.box(), seed());
  return *trials_;
}

const Trial* Driver::add_trial(Trial trial) {
  Trials& all = trials();
  // Where it can be, an id is the number of the evaluation.
  trial.id = std::max(all.next_id, recorder_.evaluations() + all.open.size());
  all.next_id = trial.id + 1;
  return &all.open.emplace_back(std::move(trial));
}

const Trial* Driver::suggest() {
  while (!done() && stopping_.evaluations_left(recorder_) > open_trials().size()) {
    if (pending().size() > 0) return hand_out();
    // The gate has answered a whole batch.
    if (!proposed_) continue;
    if (blueprint_.asynchronous == AsynchronousForm::none || in_last_iteration()) break;
    trials().ran_ahead = true;
    if (!may_end_batch_early()) return suggest_aside();
    finish_batch();
    review();
  }
  return nullptr;
}

const Trial* Driver::hand_out() {
  if (!proposed_ || scored_ >= evaluated_size()) refuse("no point is pending");
  prepare(batch_->size());
  Trial trial;
  trial.place = gated() ? gate_->place_of(scored_) : scored_;
  trial.point.x = row_of(*batch_, trial.place);
  trial.decoded = row_of(points(), scored_);
  if (gated()) trial.point.outputs = outputs_[trial.place];
  // Ranks last, should the batch end without this answer.
  scores_[trial.place] = {kNaN, 0, 0};
  if (!outputs_.empty()) outputs_[trial.place].clear();
  plain_scores_ = false;
  awaited_ = 0;
  ++scored_;
  return add_trial(std::move(trial));
}

bool Driver::in_last_iteration() const {
  return rules().max_iter && recorder_.closed_iterations() + 1 >= *rules().max_iter;
}

bool Driver::may_end_batch_early() const {
  const std::size_t size = batch_->size();
  const std::size_t answers = size - trials_->open_in_batch() + trials_->late.size();
  switch (blueprint_.asynchronous) {
    case AsynchronousForm::by_member:
      return 2 * answers >= size;
    case AsynchronousForm::pooled:
      return answers >= size;
    default:
      return false;
  }
}

const Trial* Driver::suggest_aside() {
  // In a small discrete space there may be no new point to find.
  constexpr int kAttempts = 50;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Trial trial;
    trial.origin = Trial::Origin::side_search;
    trial.place = trials_->side_search.propose(trial.point.x);
    LonePoint lone(trial.point.x, batch_->layout());
    if (repair_) repair_->repair(lone.points, {0, 1});
    trial.point.x = row_of(lone.points, 0);
    space_.decode(lone.points, lone.points, {0, 1});
    trial.decoded = row_of(lone.points, 0);
    const auto same = [&](const Trial& other) { return other.decoded == trial.decoded; };
    if (std::any_of(trials_->open.begin(), trials_->open.end(), same)) continue;
    if (gate_ && gate_->answers(lone.batch())) {
      trial.point.score = weighed(lone.scores[0]);
      trials_->side_search.accept(trial.place, trial.point, ordering());
      continue;
    }
    trial.point.outputs = std::move(lone.outputs[0]);
    return add_trial(std::move(trial));
  }
  return nullptr;
}

void Driver::observe(const std::vector<std::uint64_t>& ids, const Evaluations& evaluations) {
  for (const std::uint64_t id : ids) static_cast<void>(trial(id));
  check_told(ids.size(), evaluations);
  for (std::size_t k = 0; k < ids.size(); ++k) {
    std::vector<Trial>& open = trials_->open;
    const auto found = open.begin() + (&trial(ids[k]) - open.data());
    Trial observed = std::move(*found);
    open.erase(found);
    if (evaluations.outputs != nullptr) observed.point.outputs.append(evaluations.outputs[k]);
    record_trial(std::move(observed), evaluations.values[k]);
    const bool all_out = proposed_ && scored_ == evaluated_size();
    // No later batch would take the late points of the last one.
    if (all_out && (in_last_iteration() ? open.size() : trials_->open_in_batch()) == 0) {
      finish_batch();
    }
  }
  // Waiting for the last trials is part of the run.
  if (done()) banked_seconds_ += seconds_now() - std::exchange(resumed_at_, seconds_now());
  review();
}

void Driver::record_trial(Trial trial, double value) {
  LonePoint lone(trial.decoded, batch_->layout());
  lone.outputs[0] = trial.point.outputs;
  recorder_.record(lone.points, {0, 1}, {&value, lone.outputs.data()}, lone.scores.data());
  if (gate_) gate_->remember(lone.batch(), 0);
  trial.point.score = weighed(lone.scores[0]);
  if (settings_.maximize) trial.point.outputs.residuals.clear();
  const AsynchronousForm form = blueprint_.asynchronous;
  if (form != AsynchronousForm::none) trials_->side_search.note(trial.point, ordering());
  if (trial.origin == Trial::Origin::open_batch) {
    scores_[trial.place] = lone.scores[0];
    if (!outputs_.empty()) outputs_[trial.place] = std::move(trial.point.outputs);
    return;
  }
  if (trial.origin == Trial::Origin::side_search) {
    trials_->side_search.accept(trial.place, trial.point, ordering());
  }
  if (form == AsynchronousForm::beside) {
    ++trials_->side_evaluations;
    algorithm_->receive(trial.point, ordering());
  } else {
    trials_->late.push_back(std::move(trial));
  }
}

}  // namespace wolfcore
