#include "engine/driver.hpp"

#include <cmath>

#include "engine/many_starts.hpp"
#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

// In evaluations: up to these budgets, a default method keeps its log and reports after each batch.
constexpr double kLoggedBudget = 10'000;
constexpr std::uint64_t kShortBudget = 500;

PointList encode_starts(const Space& space, const Options& options) {
  PointList starts(options.x0.size());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    starts[i] = space.encode(options.x0[i], starts.size() == 1 ? "x0" : text("x0[", i, "]"));
  }
  return starts;
}

double median_equality_violation(const Score* scores, std::size_t count) {
  std::vector<double> finite;
  for (std::size_t i = 0; i < count; ++i) {
    const double equality_violation = scores[i].equality_violation;
    if (equality_violation > 0 && equality_violation < kInfinity)
      finite.push_back(equality_violation);
  }
  std::sort(finite.begin(), finite.end());
  return finite.empty() ? 0 : finite[finite.size() / 2];
}

// A thin feasible set leaves the pack no room to move along it, so equalities start wide and reach
// the user's own tolerance with a part of the budget left.
double slack_share(double fraction) {
  constexpr double kTightAt = 0.9;
  const double left = std::max(0.0, 1 - fraction / kTightAt);
  const double cube = left * left * left;
  return cube * cube;
}

// In evaluations, for a method that has a pop_size.
double iteration_size(const Blueprint& blueprint) {
  double size = 1;
  for (const auto& [name, value] : blueprint.parameters) {
    if (name == "pop_size" || name == "batch_size")
      size = static_cast<double>(std::get<std::size_t>(value));
  }
  return size;
}

}  // namespace

Driver::Driver(Blueprint blueprint, Space space, std::shared_ptr<const Repair> repair,
               RunSettings settings)
    : settings_(std::move(settings)),
      blueprint_(std::move(blueprint)),
      space_(std::move(space)),
      repair_(std::move(repair)),
      stopping_(settings_.options.stop, blueprint_, space_.box().dim),
      resumed_at_(seconds_now()),
      recorder_(space_.box().dim, settings_.maximize, settings_.history, blueprint_.front),
      starts_(encode_starts(space_, settings_.options)),
      known_(settings_.known, space_, recorder_.signed_value(1)),
      setup_{space_.box(),
             seed(),
             starts_,
             settings_.memory_limit,
             settings_.options.penalty ? no_outputs() : outputs_,
             repair_ != nullptr,
             known_for_search_,
             progress(),
             &space_,
             settings_.derivatives},
      log_(space_.box().dim),
      added_(space_.box().dim),
      journal_(space_.box().dim) {
  if (known_.size() > 0) offer_known();
  install(with_many_starts(blueprint_, setup_));
  settings_.log = settings_.log || settings_.history == HistoryLevel::full;
  const double budget = std::min(setup_.budget.max_evaluations,
                                 setup_.budget.max_iterations * iteration_size(blueprint_));
  logging_ = settings_.log || (blueprint_.is_default && budget <= kLoggedBudget);
  const std::optional<double> penalty = settings_.options.penalty;
  if (penalty && (!std::isfinite(*penalty) || *penalty <= 0)) {
    refuse("penalty must be a finite weight above 0, got ", *penalty);
  }
  if (const std::uint64_t most = stopping_.evaluations_left(recorder_); starts_.size() > most) {
    refuse("x0 has ", starts_.size(), " points, but max_evals is ", most);
  }
  check_history_fits();
  prepare(batch_->size());
  place_starts();
}

void Driver::install(std::unique_ptr<Algorithm> algorithm) {
  algorithm_ = std::move(algorithm);
  batch_ = &algorithm_->batch();
  scores_.resize(batch_->capacity());
  if (!space_.plain()) decoded_.emplace(batch_->capacity(), batch_->dim(), batch_->layout());
  if (blueprint_.reads_outputs) outputs_.resize(batch_->capacity());
  gate_.reset();
  if (cache_mode() != CacheMode::off || known_.size() + added_.size() > 0) open_gate();
}

CacheMode Driver::cache_mode() const {
  const std::optional<bool> wanted = settings_.options.cache;
  if (wanted) return *wanted ? CacheMode::on : CacheMode::off;
  const bool pays = blueprint_.caches_by_default && space_.repeats_are_likely();
  return pays ? CacheMode::by_default : CacheMode::off;
}

void Driver::open_gate() {
  if (!gate_)
    gate_ = std::make_unique<Gate>(decoded_batch(), cache_mode(), blueprint_.reads_outputs,
                                   space_.size());
  if (known_.size() + added_.size() > 0) gate_->set_known(known_);
  outputs_.resize(batch_->capacity());
}

void Driver::set_screen(std::shared_ptr<const Objective> screen) {
  open_gate();
  gate_->set_screen(std::move(screen));
}

void Driver::check_history_fits() const {
  if (settings_.history != HistoryLevel::full) return;
  if (!rules().max_iter && !rules().max_evals) return;
  const double points = std::min(progress().max_evaluations,
                                 progress().max_iterations * static_cast<double>(batch_->size()));
  require_memory(points * static_cast<double>(8 * batch_->dim() + sizeof(EvaluationLog::Row)),
                 "history=\"full\" over this budget");
}

void Driver::place_starts() {
  for (std::size_t i = 0; i < std::min(starts_.size(), batch_->size()); ++i) {
    batch_->set(i, starts_[i].data());
    if (decoded_) decoded_->set(i, settings_.options.x0[i].data());
  }
}

Progress Driver::search_progress() const {
  // Returned without a copy, which would stall a method that proposes single points.
  if (!gate_ && !trials_) return progress();
  Progress search = progress();
  const double answered = gate_ ? static_cast<double>(gate_->answered()) : 0;
  search.evaluations += answered;
  search.max_evaluations += answered;
  // An algorithm that learns from all rows counts those beside its batches as its own.
  if (!trials_ || blueprint_.learns_from_rows) return search;
  return search.share(search.evaluations - static_cast<double>(trials_->side_evaluations));
}

void Driver::open_next_batch() {
  if (!proposed_) {
    algorithm_->propose(search_progress());
    proposed_ = true;
  }
  if (gate_ && admission_ == Admission::due) admit();
}

void Driver::admit() {
  prepare(batch_->size());
  if (decoded_) decoded_->resize(batch_->size());
  gate_->admit(open_batch(), *algorithm_, recorder_);
  admission_ = Admission::admitted;
  if (gate_->queue().size() > 0) return;
  recorder_.open_iteration();
  finish_batch();
  review();
}

Span Driver::unrecorded() {
  open_next_batch();
  if (!journal_.early.empty()) {
    catch_up();
    if (done()) return {0, 0};
  }
  return within_budget();
}

Span Driver::within_budget() const {
  if (!proposed_) return {0, 0};
  const std::uint64_t unscored = evaluated_size() - scored_;
  return {scored_, scored_ + static_cast<std::size_t>(
                                 std::min(unscored, stopping_.evaluations_left(recorder_)))};
}

Span Driver::pending() {
  if (journal_.early.empty()) {
    open_next_batch();
    return within_budget();
  }
  const Span span = unrecorded();
  if (journal_.early.empty() || !open_trials().empty()) return span;
  const std::uint64_t before_held = journal_.early.begin()->first - next_serial();
  return {span.first, span.first + std::min<std::size_t>(span.size(), before_held)};
}

void Driver::look_ahead() {
  while ((gate_ || !journal_.early.empty()) && !done() && open_trials().empty() &&
         pending().size() == 0) {
  }
}

void Driver::prepare_blocks(Span points) {
  const Span blocks{std::max(prepared_, points.first - points.first % kBlock),
                    std::min(padded(points.last), batch_->size())};
  if (blocks.first >= blocks.last) return;
  if (!first_batch_) algorithm_->move(blocks);
  for_each_block(blocks, [this](Span block) {
    if (repair_) repair_->repair(*batch_, block);
    if (decoded_) space_.decode(*batch_, *decoded_, block);
  });
}

void Driver::mark_prepared(std::size_t last) { prepared_ = std::max(prepared_, padded(last)); }

void Driver::prepare(std::size_t last) {
  for (std::size_t first = prepared_; first < last; first += kBlockPair) {
    prepare_blocks({first, std::min(first + kBlockPair, last)});
  }
  mark_prepared(last);
}

void Driver::record(std::size_t count, const Evaluations& evaluations) {
  if (count == 0) return;
  // Bare values in a run that keeps no rows need only the recorder. A method that proposes single
  // points pays for each step here.
  if (evaluations.outputs != nullptr || gate_ || logging_ || journal_.listener ||
      !journal_.early.empty() || blueprint_.front || !(told_ == OutputCounts{})) {
    return record_in_full(count, evaluations);
  }
  if (!recorder_.record(points(), {scored_, scored_ + count}, evaluations, scores_.data())) {
    plain_scores_ = false;
  }
  count_scored(count);
}

void Driver::count_scored(std::size_t count) {
  scored_ += count;
  awaited_ -= std::min(awaited_, count);
  if (scored_ == evaluated_size()) finish_batch();
  review();
}

// Turns a point's score into the one that steers the search.
Score Driver::weighed(Score score) const {
  const double excess = Ordering{}.infeasibility(score);
  if (std::isnan(score.value)) {
    // The papers' methods have always ranked NaN last, and must keep their results. So for them the
    // violation of such a point is a guide only while there is no other.
    const bool nan_is_worst = blueprint_.frozen && !(gate_ && gate_->has_screen()) &&
                              !std::isnan(recorder_.best().fitness.score.value);
    score.value = kInfinity;
    return nan_is_worst || excess == 0 ? Score{} : score;
  }
  const std::optional<double> penalty = settings_.options.penalty;
  if (penalty && excess > 0) score = {score.value + *penalty * excess, 0, 0};
  // An objective that is infinite outside the feasible set still leaves the violation as a guide.
  return !(score.value < kInfinity) && Ordering{}.infeasibility(score) == 0 ? Score{} : score;
}

Ordering Driver::ordering() const {
  return {first_slack_ > 0 ? first_slack_ * slack_share(progress().fraction()) : 0};
}

bool Driver::is_short() const {
  return blueprint_.is_default && rules().max_evals.value_or(UINT64_MAX) <= kShortBudget;
}

void Driver::finish_batch() {
  const bool evaluated = evaluated_size() > 0;
  if (gated()) gate_->close(open_batch());
  if (!plain_scores_ || gated()) {
    for (std::size_t i = 0; i < batch_->size(); ++i) scores_[i] = weighed(scores_[i]);
  }
  // Residuals would tell a search that the value is a sum of squares to be made small.
  if (settings_.maximize) {
    for (Outputs& outputs : outputs_) outputs.residuals.clear();
  }
  if (const ParetoArchive* front = recorder_.front()) {
    for (std::size_t i = 0; i < batch_->size(); ++i) front->orient(outputs_[i].objectives);
  }
  if (first_batch_) first_slack_ = median_equality_violation(scores_.data(), batch_->size());
  const Ordering order = ordering();
  if (trials_) trials_->end_batch(blueprint_, *algorithm_, scores_, outputs_, order);
  if (restart_due_) restart();
  const bool iteration_ended = algorithm_->accept(scores_.data(), order);
  for (std::size_t i = 0; i < std::min(batch_->size(), outputs_.size()); ++i) {
    if (!algorithm_->samples_answer(i)) continue;
    recorder_.sample_answer(decoded_batch(), i, scores_[i].value, outputs_[i]);
  }
  const bool step_ended = !iteration_ended && evaluated && is_short();
  if (iteration_ended) recorder_.close_iteration(coefficient());
  // Under these two rules, users count the rows of the history as iterations.
  if (step_ended && !rules().max_iter && !rules().patience) recorder_.close_step(coefficient());
  if (iteration_ended || step_ended) ++reports_;
  journal_.early_checked = false;
  first_batch_ = proposed_ = false;
  plain_scores_ = true;
  admission_ = Admission::due;
  prepared_ = scored_ = 0;
}

Span Driver::ask() {
  if (!open_trials().empty()) throw std::logic_error("ask() must wait for the open trials");
  look_ahead();
  if (done()) {
    throw std::logic_error("ask() was called after the run ended; check `done` first. " +
                           explain_status());
  }
  const Span span = pending();
  prepare(span.last);
  awaited_ = span.size();
  return span;
}

void Driver::tell(std::size_t count, const Evaluations& evaluations) {
  if (awaited_ == 0)
    throw std::logic_error("tell() needs an ask() before it, and one tell() an ask");
  if (count > awaited_) refuse("tell() got ", count, " values for ", awaited_, " points");
  record(count, evaluations);
}

void Driver::review() {
  const bool inside_batch = scored_ > 0 && !(trials_ && trials_->ran_ahead);
  Status status =
      stopping_.status(recorder_, *algorithm_, timed_elapsed(), inside_batch, known_.settled());
  if (status == Status::running && gate_ && gate_->exhausted()) status = Status::exhausted;
  if (status != Status::running) stop(status);
}

void Driver::stop(Status reason) {
  if (done()) return;
  banked_seconds_ = elapsed();
  resumed_at_ = seconds_now();
  status_ = reason;
  awaited_ = 0;
}

void Driver::set_rules(const StopRules& rules) {
  stopping_ = Stopping(rules, blueprint_, batch_->dim());
  check_history_fits();
  banked_seconds_ = elapsed();
  resumed_at_ = seconds_now();
  status_ = Status::running;
  const auto& held = journal_.early;
  if (!held.empty() && rules.max_evals && held.rbegin()->first >= *rules.max_evals) count_strays();
  review();
  if (awaited_ > 0) awaited_ = std::min(awaited_, pending().size());
}

double Driver::elapsed() const {
  return banked_seconds_ + (done() ? 0 : seconds_now() - resumed_at_);
}

double Driver::seconds_left() const {
  return rules().max_time.value_or(kInfinity) - timed_elapsed();
}

}  // namespace wolfcore
