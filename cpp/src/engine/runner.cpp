#include "engine/runner.hpp"

#include <cmath>

#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

// A journal takes about a tenth of this to write an evaluation down.
constexpr double kDearSeconds = 1e-4;

std::size_t useful_threads(std::size_t threads, const Driver& driver, bool in_lanes) {
  if (threads == 0 || threads > kMaxThreads) {
    refuse("the number of threads must be from 1 to ", kMaxThreads, ", got ", threads);
  }
  const std::size_t points = driver.points().capacity();
  return std::min(threads, in_lanes ? padded(points) / kBlock : points);
}

// Too few pairs would not keep the threads evenly busy.
bool takes_pairs(std::size_t threads, std::size_t points) {
  constexpr std::size_t kLeastItemsPerThread = 8;
  return threads == 1 || points >= kLeastItemsPerThread * threads * kBlockPair;
}

}  // namespace

Runner::Runner(Driver& driver, std::shared_ptr<const Objective> objective, std::size_t threads)
    : driver_(driver),
      objective_(std::move(objective)),
      in_lanes_(objective_->in_lanes()),
      values_(padded(driver.points().capacity())),
      outputs_(outputs_for(*objective_, values_.size())),
      scratch_(useful_threads(threads, driver, in_lanes_),
               Aligned<double>(objective_->scratch_size())),
      seconds_(values_.size(), kNaN),
      in_pairs_(takes_pairs(scratch_.size(), values_.size())),
      pool_(scratch_.size()) {
  if (!outputs_.empty()) driver_.reserve(outputs_.front());
}

std::size_t Runner::end_of(std::size_t items) const {
  if (!in_lanes_) return pending_.first + items;
  return std::clamp(pending_.first / kBlock * kBlock + items * (in_pairs_ ? kBlockPair : kBlock),
                    pending_.first, pending_.last);
}

Evaluations Runner::evaluations_from(std::size_t point) const {
  return Evaluations{values_.data(), outputs_.empty() ? nullptr : outputs_.data(), seconds_.data()}
      .from(point);
}

void Runner::run_item(std::size_t item, std::size_t thread) {
  const Span span{end_of(item), end_of(item + 1)};
  if (in_lanes_) driver_.prepare_blocks(span);
  const double start = timed_ ? seconds_now() : 0;
  objective_->evaluate({driver_.points(), span, values_.data(), outputs_.data(),
                        scratch_[thread].data(), driver_.seed(),
                        driver_.recorder().evaluations() - pending_.first});
  if (!timed_) return;
  const double seconds = (seconds_now() - start) / static_cast<double>(span.size());
  std::fill_n(&seconds_[span.first], span.size(), seconds);
  const Journal& journal = driver_.journal();
  if (!in_lanes_ && journal.listener && (journal.wants_all || seconds >= kDearSeconds)) {
    const std::lock_guard<std::mutex> lock(holding_);
    driver_.hold(span, evaluations_from(span.first));
  }
}

void Runner::score_pending(double deadline) {
  pending_ = driver_.pending();
  if (pending_.size() == 0) return;
  if (!in_lanes_) driver_.prepare(pending_.last);
  timed_ = driver_.log() != nullptr || (!in_lanes_ && driver_.journal().listener);
  if (timed_) std::fill_n(&seconds_[pending_.first], pending_.size(), kNaN);
  const std::size_t blocks = padded(pending_.last) / kBlock - pending_.first / kBlock;
  const std::size_t items = !in_lanes_ ? pending_.size() : in_pairs_ ? (blocks + 1) / 2 : blocks;
  const ThreadPool::Report report = pool_.run(*this, items, deadline, in_lanes_);
  driver_.mark_prepared(end_of(report.started));
  const std::size_t last = end_of(report.succeeded);
  // Other threads may have finished points behind one that has raised.
  for (std::size_t i = last + 1; timed_ && i < end_of(report.started); ++i) {
    if (!std::isnan(seconds_[i])) driver_.hold({i, i + 1}, evaluations_from(i));
  }
  driver_.record(last - pending_.first, evaluations_from(pending_.first));
  if (report.error) std::rethrow_exception(report.error);
}

void Runner::advance(double seconds, bool one_report) {
  const double deadline = coarse_seconds_now() + std::min(seconds, driver_.seconds_left());
  const std::uint64_t reports = driver_.reports();
  for (std::size_t untimed = 0; !driver_.done();) {
    score_pending(deadline);
    if (one_report && driver_.reports() != reports) return;
    // In lanes the clock is read once a block, also if the batches are smaller than that.
    untimed += pending_.size();
    if (in_lanes_ && pending_.size() > 0 && untimed < kBlock) continue;
    untimed = 0;
    if (coarse_seconds_now() >= deadline) return;
  }
}

}  // namespace wolfcore
