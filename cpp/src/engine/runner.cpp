#include "engine/runner.hpp"

#include "support/clock.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

std::size_t useful_threads(std::size_t threads, const Driver& driver, bool in_lanes) {
  if (threads == 0 || threads > kMaxThreads) {
    refuse("the number of threads must be from 1 to ", kMaxThreads, ", got ", threads);
  }
  const std::size_t points = driver.points().capacity();
  return std::min(threads, in_lanes ? padded(points) / kBlock : points);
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
      pool_(scratch_.size()) {
  if (!outputs_.empty()) driver_.reserve(outputs_.front());
}

std::size_t Runner::end_of(std::size_t items) const {
  if (!in_lanes_) return pending_.first + items;
  return std::clamp((pending_.first / kBlock + items) * kBlock, pending_.first, pending_.last);
}

void Runner::run_item(std::size_t item, std::size_t thread) {
  const Span span{end_of(item), end_of(item + 1)};
  if (in_lanes_) driver_.prepare_block(span.first);
  objective_->evaluate({driver_.points(), span, values_.data(), outputs_.data(),
                        scratch_[thread].data(), driver_.seed(),
                        driver_.recorder().evaluations() - pending_.first});
}

void Runner::score_pending(double deadline) {
  pending_ = driver_.pending();
  if (pending_.size() == 0) return;
  if (!in_lanes_) driver_.prepare(pending_.last);
  const std::size_t items =
      in_lanes_ ? padded(pending_.last) / kBlock - pending_.first / kBlock : pending_.size();
  const ThreadPool::Report report = pool_.run(*this, items, deadline, in_lanes_);
  driver_.mark_prepared(end_of(report.started));
  driver_.record(
      end_of(report.succeeded) - pending_.first,
      {&values_[pending_.first], outputs_.empty() ? nullptr : &outputs_[pending_.first]});
  if (report.error) std::rethrow_exception(report.error);
}

void Runner::advance(double seconds, bool one_iteration) {
  const double deadline = coarse_seconds_now() + std::min(seconds, driver_.seconds_left());
  for (std::size_t untimed = 0; !driver_.done();) {
    score_pending(deadline);
    if (one_iteration && !driver_.recorder().inside_iteration()) return;
    // In lanes the clock is read once a block, also if the batches are smaller than that.
    untimed += pending_.size();
    if (in_lanes_ && pending_.size() > 0 && untimed < kBlock) continue;
    untimed = 0;
    if (coarse_seconds_now() >= deadline) return;
  }
}

}  // namespace wolfcore
