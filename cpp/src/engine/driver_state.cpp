// The sections of a run's saved state. docs/formats/checkpoint.md lists them.
#include "engine/driver.hpp"
#include "support/clock.hpp"

namespace wolfcore {

void Driver::state(Serializer& serializer) {
  // The saved answer has the known rows already.
  if (serializer.restoring()) recorder_.forget_answer();
  serializer.require(serializer.section(
      "records", Recorder::kStateVersion,
      [this](Serializer& part, std::uint64_t version) { recorder_.state(part, version, log_); }));
  rows_state(serializer);
  algorithm_state(serializer);
  serializer.require(serializer.section(
      "batch", 2, [this](Serializer& part, std::uint64_t version) { batch_state(part, version); }));
  if (gate_ || serializer.restoring()) {
    const bool saved = serializer.section("gate", 1, [this](Serializer& part, std::uint64_t) {
      open_gate();
      part.fields(*gate_);
    });
    serializer.require(saved || !gated());
  }
  if (ParetoArchive* front = recorder_.front()) {
    serializer.require(serializer.section(
        "front", 1, [front](Serializer& part, std::uint64_t) { part.fields(*front); }));
  }
  if (trials_ || serializer.restoring()) {
    serializer.section("trials", 1, [this](Serializer& part, std::uint64_t) {
      trials().state(part, space_.box(), batch_->capacity());
      part.require(trials_->side_evaluations <= recorder_.evaluations());
    });
  }
  if (!serializer.restoring()) return;

  const std::size_t size = evaluated_size();
  serializer.require(prepared_ % kBlock == 0 && scored_ + awaited_ <= prepared_);
  serializer.require(proposed_
                         ? (scored_ < size || !open_trials().empty()) && scored_ + awaited_ <= size
                         : prepared_ == 0 && !gated());
  serializer.require(admission_ != Admission::due || !gate_ || scored_ == 0);
  serializer.require(journal_.early.empty() || journal_.early.begin()->first >= next_serial());
  serializer.require(open_trials().empty() || open_trials().rbegin()->first < next_serial());
  resume();
}

void Driver::rows_state(Serializer& serializer) {
  const std::size_t dim = space_.box().dim;
  const bool saved = serializer.section("rows", 1, [&](Serializer& part, std::uint64_t) {
    const bool wanted = settings_.log;
    part.require(log_.points().size() == 0 || !part.restoring());
    part.fields(logging_, settings_.log, first_id_, log_, added_, known_, restart_due_);
    part.require(!restart_due_ || known_.size() > 0);
    settings_.log = settings_.log || wanted;
    part.lists(added_at_);
    part.require(added_at_.size() == added_.size() &&
                 std::is_sorted(added_at_.begin(), added_at_.end()));
    ConstraintNames::list_state(part, told_names_);
    std::vector<Finished> held;
    held.reserve(journal_.early.size());
    for (const auto& [serial, one] : journal_.early) held.push_back(one);
    part.lists(held);
    if (!part.restoring()) return;
    for (Finished& one : held) {
      part.require(one.x.size() == dim && space_.contains(one.x));
      journal_.early.emplace(one.serial, std::move(one));
    }
  });
  if (!serializer.restoring()) return;
  logging_ = (saved && logging_) || settings_.log;
  if (added_.size() > 0) open_gate();
  serializer.require(settings_.history != HistoryLevel::full ||
                     log_.points().size() == recorder_.evaluations() * dim);
}

void Driver::take_snapshot() {
  snapshot_.capacity = batch_->capacity();
  snapshot_.layout = batch_->layout();
  snapshot_.batch = rows_of(*batch_);
  snapshot_.population = rows_of(algorithm_->population());
}

void Driver::algorithm_state(Serializer& serializer) {
  // A later release may not know this state of the algorithm, unless that is frozen.
  if (!blueprint_.frozen) {
    if (!serializer.restoring()) take_snapshot();
    serializer.require(serializer.section(
        "snapshot", 1, [this](Serializer& part, std::uint64_t) { part.fields(snapshot_); }));
  }
  const auto body = [this](Serializer& part, std::uint64_t version) {
    const bool outdated = version < blueprint_.state_version;
    if (outdated) {
      const Incumbent& best = recorder_.best();
      snapshot_.restarted = true;
      snapshot_.start = best.exists ? space_.encode(best.x, "x") : std::vector<double>();
      part.skip();
    }
    if (part.restoring() && snapshot_.restarted) {
      install(std::make_unique<Restarted>(blueprint_, setup_, snapshot_));
    }
    if (!outdated) part.fields(*algorithm_);
  };
  serializer.require(serializer.section("algorithm", blueprint_.state_version, body));
  snapshot_.batch = snapshot_.population = std::vector<double>();
}

void Driver::batch_state(Serializer& serializer, std::uint64_t version) {
  double seconds = elapsed();
  serializer.fields(seconds, first_batch_, proposed_, first_slack_);
  serializer.require(seconds >= 0);
  if (serializer.restoring()) banked_seconds_ = seconds;
  serializer.lists(scores_);
  serializer.require(scores_.size() <= batch_->capacity());
  scores_.resize(batch_->capacity());
  serializer.bounded(prepared_, padded(batch_->capacity()));
  serializer.bounded(scored_, batch_->capacity());
  serializer.bounded(awaited_, batch_->capacity());
  if (version == 1) {
    if (proposed_) admission_ = Admission::ungated;
    return;
  }
  bool knows_told = told_.has_value();
  OutputCounts told = told_.value_or(OutputCounts{});
  serializer.fields(knows_told, told);
  if (knows_told) told_ = told;
  serializer.bounded(admission_, static_cast<std::size_t>(Admission::ungated));
  // Only the points that have an answer so far.
  const std::size_t answered = std::min(gated() ? batch_->size() : scored_, outputs_.size());
  std::vector<Outputs> known(outputs_.data(), outputs_.data() + answered);
  serializer.lists(known);
  serializer.require(known.size() <= batch_->capacity());
  if (known.size() > outputs_.size()) outputs_.resize(batch_->capacity());
  std::move(known.begin(), known.end(), outputs_.begin());
}

void Driver::resume() {
  const Incumbent& best = recorder_.best();
  if (best.exists) static_cast<void>(space_.encode(best.x, "the best point"));
  if (decoded_) space_.decode(*batch_, *decoded_, {0, std::min(prepared_, batch_->size())});
  if (decoded_) decoded_->resize(batch_->size());
  if (first_batch_) place_starts();
  plain_scores_ = false;
  resumed_at_ = seconds_now();
  review();
}

}  // namespace wolfcore
