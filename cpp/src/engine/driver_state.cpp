// The sections of a run's saved state. docs/formats/checkpoint.md lists them.
#include "engine/driver.hpp"
#include "support/clock.hpp"

namespace wolfcore {

void Driver::state(Serializer& serializer) {
  serializer.require(serializer.section(
      "records", Recorder::kStateVersion,
      [this](Serializer& part, std::uint64_t version) { recorder_.state(part, version); }));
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
  resume();
}

void Driver::algorithm_state(Serializer& serializer) {
  // A later release may not know this state of the algorithm, unless that is frozen.
  if (!blueprint_.frozen) {
    if (!serializer.restoring()) {
      snapshot_.capacity = batch_->capacity();
      snapshot_.batch = rows_of(*batch_);
      snapshot_.population = rows_of(algorithm_->population());
    }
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
