// The driver's side of trials; see trials.hpp. A point of the batch counts in `scored_` as soon as
// it is handed out, and the batch ends when its last trial is observed.
#include "engine/driver.hpp"
#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {

const std::map<std::uint64_t, Trial>& Driver::open_trials() const {
  static const std::map<std::uint64_t, Trial> none;
  return trials_ ? trials_->open() : none;
}

const Trial& Driver::trial(std::uint64_t id) const {
  if (const auto found = open_trials().find(id); found != open_trials().end()) return found->second;
  const bool known = trials_ && id < trials_->next_id;
  refuse("trial ", id_of(id), known ? " has been observed already" : " is no trial of this run");
}

Trials& Driver::trials() {
  if (!trials_) trials_ = std::make_unique<Trials>(space_.box(), seed());
  return *trials_;
}

const Trial* Driver::add_trial(Trial trial) {
  trial.id = next_serial();
  trials().next_id = trial.id + 1;
  return &trials_->add(std::move(trial));
}

const Trial* Driver::suggest(bool asynchronous) {
  // A repeat that is spared changes the rest of the run, and the papers' methods keep their bits.
  const bool spares_repeats = asynchronous || !blueprint_.frozen;
  while (!done() && stopping_.evaluations_left(recorder_) > open_trials().size()) {
    if (pending().size() > 0) {
      if (spares_repeats && answer_without_trial()) continue;
      if (const Trial& trial = hand_out(); !answer_from_held(trial)) return &trial;
      continue;
    }
    // A whole batch has needed no evaluation.
    if (!proposed_ || done()) continue;
    if (blueprint_.asynchronous == AsynchronousForm::none || in_last_iteration()) break;
    if (!journal_.early.empty()) {
      count_strays();
      continue;
    }
    trials().ran_ahead = true;
    if (!may_end_batch_early()) return suggest_aside();
    finish_batch();
    review();
  }
  return nullptr;
}

// Since its batch passed the gate, the first pending point may have been evaluated or handed out.
bool Driver::answer_without_trial() {
  if (!gated() || !trials_ || !journal_.early.empty()) return false;
  const std::size_t place = gate_->place_of(scored_);
  if (!gate_->recall(open_batch(), *algorithm_, place)) {
    const Trial* const same = trials_->at(row_of(points(), scored_));
    if (same == nullptr || same->origin == Trial::Origin::open_batch ||
        !gate_->caches(*algorithm_, place)) {
      return false;
    }
    trials_->adopt(same->id, place, row_of(*batch_, place));
    scores_[place] = {kNaN, 0, 0};
    outputs_[place].clear();
  }
  gate_->count_answer();
  awaited_ = 0;
  ++scored_;
  finish_if_all_observed();
  review();
  return true;
}

bool Driver::answer_from_held(const Trial& trial) {
  const auto found = journal_.early.find(trial.id);
  if (found == journal_.early.end()) return false;
  if (found->second.x != trial.decoded) {
    count_strays();
    return false;
  }
  Finished held = std::move(journal_.early.extract(found).mapped());
  Trial closed = trials_->close(trial.id);
  closed.point.outputs = std::move(held.outputs);
  record_trial(std::move(closed), held.value, held.seconds);
  finish_if_all_observed();
  review();
  return true;
}

const Trial& Driver::hand_out() {
  prepare(batch_->size());
  Trial trial;
  trial.place = gated() ? gate_->place_of(scored_) : scored_;
  trial.point.x = row_of(*batch_, trial.place);
  trial.decoded = row_of(points(), scored_);
  trial.source = algorithm_->source(trial.place);
  if (gated()) trial.point.outputs = outputs_[trial.place];
  // Ranks last, should the batch end without this answer.
  scores_[trial.place] = {kNaN, 0, 0};
  if (!outputs_.empty()) outputs_[trial.place].clear();
  plain_scores_ = false;
  awaited_ = 0;
  ++scored_;
  return *add_trial(std::move(trial));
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
  // The algorithm gets only the first attempts, as each may cost it the fit of a model.
  constexpr int kOwnAttempts = 3;
  constexpr std::size_t kMostPending = 256;
  const bool asks =
      blueprint_.asynchronous == AsynchronousForm::beside && open_trials().size() <= kMostPending;
  PointList pending;
  for (auto open = open_trials().begin(); asks && open != open_trials().end(); ++open) {
    pending.push_back(open->second.point.x);
  }
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Trial trial;
    const bool own = asks && attempt < kOwnAttempts &&
                     algorithm_->propose_aside(pending, progress(), trial.point.x);
    trial.origin = own ? Trial::Origin::outside : Trial::Origin::side_search;
    trial.source = own ? "aside" : "side search";
    if (!own) trial.place = trials_->side_search.propose(trial.point.x);
    LonePoint lone(trial.point.x, batch_->layout());
    if (repair_) repair_->repair(lone.points, {0, 1});
    trial.point.x = row_of(lone.points, 0);
    space_.decode(lone.points, lone.points, {0, 1});
    trial.decoded = row_of(lone.points, 0);
    if (trials_->at(trial.decoded) != nullptr) continue;
    if (gate_ && gate_->answers(lone.batch())) {
      trial.point.score = weighed(lone.scores[0]);
      if (!own) trials_->side_search.accept(trial.place, trial.point, ordering());
      continue;
    }
    trial.point.outputs = std::move(lone.outputs[0]);
    return add_trial(std::move(trial));
  }
  return nullptr;
}

void Driver::observe(const std::vector<std::uint64_t>& ids, const Evaluations& given) {
  for (const std::uint64_t id : ids) static_cast<void>(trial(id));
  const Evaluations evaluations = checked(ids.size(), given);
  for (std::size_t k = 0; k < ids.size(); ++k) {
    Trial observed = trials_->close(trial(ids[k]).id);
    if (evaluations.outputs != nullptr) observed.point.outputs.append(evaluations.outputs[k]);
    const double seconds = evaluations.seconds != nullptr ? evaluations.seconds[k] : kNaN;
    if (journal_.listener) {
      Finished finished{
          ids[k], observed.decoded, evaluations.values[k], observed.point.outputs, seconds, true};
      announce(finished);
    }
    record_trial(std::move(observed), evaluations.values[k], seconds);
    finish_if_all_observed();
  }
  // Waiting for the last trials is part of the run.
  if (done()) banked_seconds_ += seconds_now() - std::exchange(resumed_at_, seconds_now());
  review();
  notify();
}

void Driver::finish_if_all_observed() {
  if (!proposed_ || scored_ < evaluated_size()) return;
  // No later batch would take the late points of the last one.
  if ((in_last_iteration() ? open_trials().size() : trials_->open_in_batch()) == 0) finish_batch();
}

void Driver::record_trial(Trial trial, double value, double seconds) {
  LonePoint lone(trial.decoded, batch_->layout());
  lone.outputs[0] = trial.point.outputs;
  commit(lone.points, {0, 1}, {&value, lone.outputs.data(), &seconds}, lone.scores.data(), trial.id,
         trial.source.c_str());
  if (gate_) gate_->remember(lone.batch(), 0);
  trial.point.score = lone.scores[0];
  trial.point = for_search(std::move(trial.point));
  const AsynchronousForm form = blueprint_.asynchronous;
  if (form != AsynchronousForm::none) trials().side_search.note(trial.point, ordering());
  if (trial.origin == Trial::Origin::open_batch) {
    scores_[trial.place] = lone.scores[0];
    if (!outputs_.empty()) outputs_[trial.place] = std::move(lone.outputs[0]);
    return;
  }
  if (trial.origin == Trial::Origin::side_search) {
    trials_->side_search.accept(trial.place, trial.point, ordering());
  }
  if (form == AsynchronousForm::beside || blueprint_.learns_from_rows) {
    ++trials().side_evaluations;
    algorithm_->receive(trial.point, ordering());
  } else {
    trials().late.push_back(std::move(trial));
  }
}

}  // namespace wolfcore
