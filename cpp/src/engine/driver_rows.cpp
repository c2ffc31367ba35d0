// The way of an evaluation into the run: it is checked, announced to the journal, perhaps held
// until its turn, and committed to the recorder and the log.
#include <cmath>
#include <utility>

#include "engine/driver.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

constexpr std::size_t kMostUnaskedLogBytes = std::size_t{1} << 28;

std::string describe(const OutputCounts& counts) {
  return text(counts.inequalities, " inequalities, ", counts.equalities, " equalities and ",
              counts.residuals, " residuals");
}

std::string describe(std::vector<std::string> names) {
  names.erase(std::remove(names.begin(), names.end(), ""), names.end());
  return names.empty() ? "constraints without names" : "the constraints " + join(names);
}

// A dict of constraints means the same in any order.
void reorder(Outputs& outputs, const std::vector<std::string>& names) {
  const Outputs given = outputs;
  const std::size_t inequalities = given.told.inequalities;
  const std::size_t first_inequality = given.inequalities.size() - inequalities;
  const std::size_t first_equality = given.equalities.size() - given.told.equalities;
  for (std::size_t to = 0; to < std::max(names.size(), given.names.size()); ++to) {
    const bool comparable = names.size() == given.names.size();
    if (comparable && names[to] == given.names[to]) continue;
    const auto found = comparable && !names[to].empty()
                           ? std::find(given.names.begin(), given.names.end(), names[to])
                           : given.names.end();
    const auto from = static_cast<std::size_t>(found - given.names.begin());
    if (found == given.names.end() || (from < inequalities) != (to < inequalities)) {
      refuse("a value came with ", describe(given.names), ", but with ", describe(names),
             " earlier in this run");
    }
    if (to < inequalities) {
      outputs.inequalities[first_inequality + to] = given.inequalities[first_inequality + from];
      continue;
    }
    const std::size_t source = first_equality + from - inequalities;
    outputs.equalities[first_equality + to - inequalities] = given.equalities[source];
    outputs.tolerances[first_equality + to - inequalities] = given.tolerances[source];
  }
  outputs.names = names;
}

const Outputs& outputs_of(const Evaluations& evaluation) {
  static const Outputs none;
  return evaluation.outputs != nullptr ? *evaluation.outputs : none;
}

double seconds_of(const Evaluations& evaluation) {
  return evaluation.seconds != nullptr ? *evaluation.seconds : kNaN;
}

}  // namespace

// A point whose constraints were left out would pass for feasible, and could become the answer.
// What it returns is valid until the next call.
Evaluations Driver::checked(std::size_t count, const Evaluations& evaluations) {
  Evaluations usable = evaluations;
  std::optional<OutputCounts> expected = told_;
  const std::vector<std::string>* names = &told_names_;
  for (std::size_t k = 0; k < count; ++k) {
    // A simulation that has failed may have nothing more to give.
    if (!(recorder_.signed_value(evaluations.values[k]) < kInfinity)) continue;
    const Outputs& outputs = outputs_of(evaluations.from(k));
    if (!expected && settings_.options.penalty && !outputs.constrained() && outputs.parts.empty() &&
        !(gate_ && gate_->has_screen())) {
      refuse("penalty is ", *settings_.options.penalty, ", but there are no constraints to weigh");
    }
    if (expected && !(outputs.told == *expected)) {
      refuse("a value came with ", describe(outputs.told), ", but with ", describe(*expected),
             " earlier in this run; only a value of NaN may come without them");
    }
    // A run that was saved without names may go on with them.
    if (names->empty()) names = &outputs.names;
    expected = outputs.told;
    if (evaluations.outputs == nullptr) break;
    if (outputs.names == *names) continue;
    if (usable.outputs == evaluations.outputs) {
      reordered_.assign(evaluations.outputs, evaluations.outputs + count);
      usable.outputs = reordered_.data();
    }
    reorder(reordered_[k], *names);
  }
  if (ParetoArchive* front = recorder_.front()) front->check(count, evaluations);
  told_ = expected;
  if (names != &told_names_) told_names_ = *names;
  return usable;
}

void Driver::record_in_full(std::size_t count, const Evaluations& given) {
  const Evaluations evaluations = checked(count, given);
  for (std::size_t k = 0; k < count && (journal_.wants_all || !journal_.early.empty()); ++k) {
    if (journal_.early.erase(next_serial() + k) > 0 || !journal_.wants_all) continue;
    Finished finished = finished_at(scored_ + k, evaluations.from(k));
    announce(finished);
  }
  record_checked(count, evaluations);
  notify();
}

void Driver::record_checked(std::size_t count, const Evaluations& evaluations) {
  const Span span{scored_, scored_ + count};
  if (gated()) {
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t i = gate_->place_of(span.first + k);
      Evaluations one = evaluations.from(k);
      if (one.outputs != nullptr) outputs_[i].append(*one.outputs);
      one.outputs = &outputs_[i];
      commit(decoded_batch(), {i, i + 1}, one, scores_.data(), next_serial());
      gate_->remember(open_batch(), i);
    }
  } else {
    if (!commit(points(), span, evaluations, scores_.data(), next_serial())) plain_scores_ = false;
    if (blueprint_.reads_outputs && evaluations.outputs != nullptr) {
      std::copy_n(evaluations.outputs, count, &outputs_[scored_]);
    }
  }
  count_scored(count);
}

// Each evaluation that a log may want passes here once. Without a `source`, the points are the open
// batch's.
bool Driver::commit(const Points& points, Span span, const Evaluations& evaluations, Score* scores,
                    std::uint64_t serial, const char* source) {
  for (std::size_t k = 0; !known_.settled() && k < span.size(); ++k) {
    if (std::isfinite(evaluations.values[k])) settle_known(outputs_of(evaluations.from(k)));
  }
  for (std::size_t k = 0; settings_.derivatives && k < span.size(); ++k) {
    recorder_.count_gradient(evaluations.values[k], outputs_of(evaluations.from(k)));
  }
  if (logging_) {
    for (std::size_t k = 0; k < span.size(); ++k) {
      const Evaluations one = evaluations.from(k);
      const std::size_t i = span.first + k;
      log_.append({id_of(serial + k), source != nullptr ? source : algorithm_->source(i),
                   *one.values, outputs_of(one), seconds_of(one)},
                  points, i);
    }
    logging_ = settings_.log || log_.bytes() <= kMostUnaskedLogBytes;
    if (!logging_) log_.clear();
  }
  return recorder_.record(points, span, evaluations, scores);
}

void Driver::keep_log() { logging_ = settings_.log = true; }

// Added rows take their ids between those of the run's own.
std::uint64_t Driver::id_of(std::uint64_t serial) const {
  const auto earlier = std::upper_bound(added_at_.begin(), added_at_.end(), serial);
  return first_id_ + serial + static_cast<std::uint64_t>(earlier - added_at_.begin());
}

std::uint64_t Driver::serial_of(std::uint64_t id) const {
  std::size_t earlier = 0;
  while (earlier < added_at_.size() && first_id_ + added_at_[earlier] + earlier < id) ++earlier;
  const std::uint64_t serial = id - first_id_ - earlier;
  if (id < first_id_ || id_of(serial) != id) refuse("trial ", id, " is no trial of this run");
  return serial;
}

Finished Driver::finished_at(std::size_t pending, const Evaluations& evaluation) const {
  Finished finished{next_serial() + (pending - scored_), row_of(points(), pending),
                    *evaluation.values, gated() ? outputs_[gate_->place_of(pending)] : Outputs{},
                    seconds_of(evaluation)};
  finished.outputs.append(outputs_of(evaluation));
  return finished;
}

void Driver::announce(Finished& finished) {
  if (!journal_.listener) return;
  if (journal_.wants_bytes) journal_.unwritten_bytes.fields(finished);
  ++journal_.unwritten;
  if (journal_.wants_rows) list_row(finished);
}

void Driver::list_held() {
  for (const auto& [serial, held] : journal_.early) list_row(held);
}

void Driver::list_row(const Finished& finished) {
  journal_.unwritten_rows.append(
      {id_of(finished.serial), "", finished.value, finished.outputs, finished.seconds},
      LonePoint(finished.x, Layout::rows).points, 0);
}

void Driver::notify() {
  if (journal_.unwritten > 0 && journal_.listener) journal_.listener();
}

void Driver::hold(Span span, const Evaluations& given) {
  if (!proposed_ || span.first < scored_ || span.last > std::min(prepared_, evaluated_size())) {
    refuse("these points are not pending");
  }
  const Evaluations evaluations = checked(span.size(), given);
  for (std::size_t k = 0; k < span.size(); ++k) {
    Finished finished = finished_at(span.first + k, evaluations.from(k));
    const auto [held, is_new] = journal_.early.try_emplace(finished.serial, std::move(finished));
    if (is_new) announce(held->second);
  }
  notify();
}

void Driver::catch_up() {
  auto& early = journal_.early;
  if (!proposed_ || (gate_ && admission_ == Admission::due)) return;
  if (!std::exchange(journal_.early_checked, true)) {
    for (const auto& [serial, held] : early) {
      const std::uint64_t pending = scored_ + (serial - next_serial());
      if (pending >= evaluated_size()) break;
      prepare(pending + 1);
      // Under other stop rules, the algorithm may go another way than before.
      if (held.x != row_of(points(), pending)) return count_strays();
    }
  }
  while (proposed_ && !done() && open_trials().empty() && !early.empty() &&
         early.begin()->first == next_serial()) {
    const Finished held = std::move(early.extract(early.begin()).mapped());
    if (gated()) outputs_[gate_->place_of(scored_)].clear();
    record_checked(1, held.evaluations());
  }
}

// The run will not propose the held points. They were paid for, so they count all the same.
void Driver::count_strays() {
  for (auto& [serial, held] : std::exchange(journal_.early, {})) {
    Trial trial{next_serial(), Trial::Origin::outside, 0, {space_.locate(held.x), {}, {}}, {}, {}};
    trial.decoded = std::move(held.x);
    trial.point.outputs = std::move(held.outputs);
    record_trial(std::move(trial), held.value, held.seconds);
  }
  awaited_ = 0;
  review();
}

void Driver::count_held() {
  if (journal_.early.empty()) return;
  const bool admitted = proposed_ && !(gate_ && admission_ == Admission::due);
  while (admitted && proposed_ && scored_ < evaluated_size() && !journal_.early.empty()) {
    answer_from_held(hand_out());
  }
  count_strays();
}

std::vector<std::string> Driver::replay(std::string_view bytes, std::uint64_t entries) {
  std::vector<std::string> errors;
  bool has_strays = false;
  Serializer reader{bytes};
  for (std::uint64_t count = entries; count > 0; --count) {
    Finished finished;
    reader.fields(finished);
    const std::uint64_t serial = finished.serial;
    reader.require(finished.x.size() == space_.box().dim && space_.contains(finished.x) &&
                   (!rules().max_evals || serial < *rules().max_evals));
    const auto open = open_trials().find(serial);
    const bool is_open = open != open_trials().end() && open->second.decoded == finished.x;
    if ((serial < next_serial() && !is_open) || journal_.early.count(serial) > 0) continue;
    static_cast<void>(checked(1, finished.evaluations()));
    if (!finished.outputs.error.empty()) errors.push_back(finished.outputs.error);
    // What is proposed beside open trials depends on the moments at which the others ended.
    has_strays = has_strays || (finished.was_trial && !is_open);
    journal_.early.emplace(serial, std::move(finished));
    if (is_open) answer_from_held(open->second);
  }
  reader.finish();
  journal_.early_checked = false;
  if (has_strays) count_held();
  return errors;
}

}  // namespace wolfcore
