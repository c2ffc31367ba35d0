#include "engine/driver.hpp"

#include <cmath>

#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

std::vector<std::vector<double>> encode_starts(const Space& space, const Options& options) {
  std::vector<std::vector<double>> starts(options.x0.size());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    starts[i] = space.encode(options.x0[i], starts.size() == 1 ? "x0" : text("x0[", i, "]"));
  }
  return starts;
}

double median_imbalance(const Score* scores, std::size_t count) {
  std::vector<double> finite;
  for (std::size_t i = 0; i < count; ++i) {
    const double imbalance = scores[i].imbalance;
    if (imbalance > 0 && imbalance < kInfinity) finite.push_back(imbalance);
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

}  // namespace

Driver::Driver(const Method& method, std::vector<Variable> variables,
               std::shared_ptr<const Repair> repair, RunSettings settings)
    : settings_(std::move(settings)),
      blueprint_(configure(method.name, method.parameters, settings_.scalar_objective)),
      space_(std::move(variables)),
      repair_(std::move(repair)),
      stopping_(settings_.options.stop, blueprint_, space_.box().dim),
      recorder_(space_.box().dim, settings_.maximize, settings_.options.penalty, settings_.history),
      starts_(encode_starts(space_, settings_.options)),
      setup_{space_.box(), seed(), starts_, settings_.memory_limit},
      algorithm_(blueprint_.build(setup_)),
      batch_(&algorithm_->batch()),
      scores_(batch_->capacity()),
      resumed_at_(seconds_now()) {
  const std::optional<double> penalty = settings_.options.penalty;
  if (penalty && (!std::isfinite(*penalty) || *penalty <= 0)) {
    refuse("penalty must be a finite weight above 0, got ", *penalty);
  }
  if (starts_.size() > pending().size()) {
    refuse("x0 has ", starts_.size(), " points, but pop_size and max_evals leave the first batch ",
           "room for ", pending().size());
  }
  check_history_fits();
  if (!space_.plain()) decoded_.emplace(batch_->capacity(), batch_->dim(), batch_->layout());
  prepare(batch_->size());
  place_starts();
}

void Driver::check_history_fits() const {
  if (settings_.history != HistoryLevel::full) return;
  if (!rules().max_iter && !rules().max_evals) return;
  const double points = std::min(progress().max_evaluations,
                                 progress().max_iterations * static_cast<double>(batch_->size()));
  require_memory(8 * points * static_cast<double>(batch_->dim()),
                 "history=\"full\" over this budget");
}

void Driver::place_starts() {
  for (std::size_t i = 0; i < starts_.size(); ++i) {
    batch_->set(i, starts_[i].data());
    if (decoded_) decoded_->set(i, settings_.options.x0[i].data());
  }
}

Span Driver::pending() {
  if (!proposed_) {
    algorithm_->propose(progress());
    proposed_ = true;
  }
  const std::uint64_t unscored = batch_->size() - scored_;
  return {scored_, scored_ + static_cast<std::size_t>(
                                 std::min(unscored, stopping_.evaluations_left(recorder_)))};
}

void Driver::prepare_block(std::size_t point) {
  const std::size_t first = point - point % kBlock;
  if (first < prepared_) return;
  const Span block{first, std::min(first + kBlock, batch_->size())};
  if (!first_batch_) algorithm_->move(block);
  if (repair_) repair_->repair(*batch_, block);
  if (decoded_) space_.decode(*batch_, *decoded_, block);
}

void Driver::mark_prepared(std::size_t last) { prepared_ = std::max(prepared_, padded(last)); }

void Driver::prepare(std::size_t last) {
  for (std::size_t first = prepared_; first < last; first += kBlock) prepare_block(first);
  mark_prepared(last);
}

void Driver::record(std::size_t count, const Readings& readings) {
  if (count == 0) return;
  recorder_.record(points(), {scored_, scored_ + count}, readings, scores_.data());
  scored_ += count;
  if (scored_ == batch_->size()) finish_batch();
  review();
}

void Driver::finish_batch() {
  if (first_batch_) first_slack_ = median_imbalance(scores_.data(), scored_);
  const Ordering ordering{first_slack_ > 0 ? first_slack_ * slack_share(progress().fraction()) : 0};
  if (algorithm_->accept(scores_.data(), ordering)) recorder_.close_iteration(coefficient());
  first_batch_ = proposed_ = false;
  prepared_ = scored_ = 0;
}

Span Driver::ask() {
  if (done()) {
    throw std::logic_error("ask() was called after the run ended; check `done` first. " +
                           stopping_.explain(status_, recorder_, *algorithm_));
  }
  const Span span = pending();
  prepare(span.last);
  awaited_ = span.size();
  return span;
}

void Driver::tell(std::size_t count, const Readings& readings) {
  if (awaited_ == 0)
    throw std::logic_error("tell() needs an ask() before it, and one tell() an ask");
  if (count > awaited_) refuse("tell() got ", count, " values for ", awaited_, " points");
  awaited_ -= count;
  record(count, readings);
}

void Driver::review() {
  const Status status = stopping_.status(recorder_, *algorithm_, timed_elapsed(), scored_ > 0);
  if (status != Status::running) stop(status);
}

void Driver::stop(Status reason) {
  if (done()) return;
  banked_seconds_ = elapsed();
  status_ = reason;
  awaited_ = 0;
}

void Driver::set_rules(const StopRules& rules) {
  stopping_ = Stopping(rules, blueprint_, batch_->dim());
  check_history_fits();
  banked_seconds_ = elapsed();
  resumed_at_ = seconds_now();
  status_ = Status::running;
  review();
  if (awaited_ > 0) awaited_ = std::min(awaited_, pending().size());
}

double Driver::elapsed() const {
  return banked_seconds_ + (done() ? 0 : seconds_now() - resumed_at_);
}

double Driver::seconds_left() const {
  return rules().max_time.value_or(kInfinity) - timed_elapsed();
}

Result Driver::result() const {
  const Standing& best = recorder_.best();
  Result result;
  result.x = recorder_.best_point();
  // NaN's sign differs between processors.
  result.fun = std::isnan(best.value) ? kNaN : recorder_.signed_value(best.value);
  result.maxcv = best.maxcv;
  result.nfev = recorder_.evaluations();
  result.nit = recorder_.closed_iterations() + (recorder_.inside_iteration() ? 1 : 0);
  result.success = best.violation == 0 && std::isfinite(best.value);
  result.status = status_;
  result.elapsed = elapsed();

  if (result.nfev == 0) {
    result.message = "No point has been evaluated. ";
  } else if (best.violation > 0 && !std::isnan(best.value)) {
    result.message = "No feasible point was found; x violates the constraints least. ";
  } else if (best.value == -kInfinity) {
    result.message = text("The objective returned ", result.fun, ", which is not finite. ");
  } else if (!result.success) {
    result.message = "No feasible point with a finite value was found. ";
  }
  result.message += stopping_.explain(status_, recorder_, *algorithm_);

  Points pack = algorithm_->population();
  const std::size_t count = first_batch_ ? std::min(scored_, pack.size()) : pack.size();
  if (decoded_) space_.decode(pack, pack, {0, count});
  result.population.resize(count * pack.dim());
  for (std::size_t i = 0; i < count; ++i) pack.get(i, &result.population[i * pack.dim()]);
  return result;
}

void Driver::state(Serializer& serializer) {
  double seconds = elapsed();
  serializer.fields(seconds, first_batch_, proposed_, first_slack_, scores_);
  serializer.bounded(prepared_, padded(batch_->capacity()));
  serializer.bounded(scored_, batch_->capacity());
  serializer.bounded(awaited_, batch_->capacity());
  serializer.fields(*algorithm_, recorder_);
  if (!serializer.restoring()) return;

  serializer.require(seconds >= 0 && prepared_ % kBlock == 0 && scored_ + awaited_ <= prepared_);
  serializer.require(proposed_ ? scored_ < batch_->size() && scored_ + awaited_ <= batch_->size()
                               : prepared_ == 0);
  if (decoded_) space_.decode(*batch_, *decoded_, {0, std::min(prepared_, batch_->size())});
  if (first_batch_) place_starts();
  banked_seconds_ = seconds;
  resumed_at_ = seconds_now();
  review();
}

}  // namespace wolfcore
