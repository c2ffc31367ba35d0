#include "support/thread_pool.hpp"

#include <algorithm>
#include <utility>

#include "support/clock.hpp"

namespace wolfcore {
namespace {

// Short beside the time that Ctrl-C may take. Longer work has outgrown the cache anyway.
constexpr double kBriefSeconds = 0.005;

// Batches follow each other within microseconds, far sooner than a sleeping thread wakes.
template <class Condition>
bool spin_until(Condition condition) {
  constexpr int kSpins = 2000;
  for (int spin = 0; spin < kSpins; ++spin) {
    if (condition()) return true;
    std::this_thread::yield();
  }
  return false;
}

ThreadPool::Report run_alone(ThreadPool::Work& work, std::size_t items, double deadline) {
  std::size_t item = 0;
  try {
    do {
      work.run_item(item, 0);
    } while (++item < items && coarse_seconds_now() < deadline);
  } catch (...) {
    return {item + 1, item, std::current_exception()};
  }
  return {item, item, nullptr};
}

}  // namespace

ThreadPool::ThreadPool(std::size_t threads) : shares_(threads) {
  try {
    for (std::size_t thread = 1; thread < threads; ++thread) {
      threads_.emplace_back([this, thread] { work_until_shutdown(thread); });
    }
  } catch (...) {
    shutdown();
    throw;
  }
}

void ThreadPool::shutdown() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stopping_ = true;
  }
  new_round_.notify_all();
  for (std::thread& worker : threads_) worker.join();
}

void ThreadPool::take_item(std::size_t item, std::size_t thread) {
  bool failed = false;
  try {
    work_->run_item(item, thread);
  } catch (...) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (item < failed_item_) {
      failed_item_ = item;
      error_ = std::current_exception();
    }
    failed = true;
  }
  // Only one share can stop early and leave a prefix.
  if (shares_in_use_ == 1 && (failed || coarse_seconds_now() >= deadline_)) open_ = false;
}

void ThreadPool::take_items(std::size_t thread) {
  for (std::size_t turn = 0; open_ && turn < shares_in_use_; ++turn) {
    Share& share = shares_[(thread + turn) % shares_in_use_];
    while (open_) {
      const std::size_t item = share.next++;
      if (item >= share.end) break;
      take_item(item, thread);
    }
  }
}

void ThreadPool::partition(std::size_t items, std::size_t shares) {
  shares_in_use_ = shares;
  for (std::size_t k = 0; k < shares; ++k) {
    shares_[k].next = items * k / shares;
    shares_[k].end = items * (k + 1) / shares;
  }
}

void ThreadPool::work_until_shutdown(std::size_t thread) {
  std::size_t seen = 0;
  const auto called = [&] { return stopping_ || round_ != seen; };
  while (!stopping_) {
    if (!spin_until(called)) {
      std::unique_lock<std::mutex> lock(mutex_);
      new_round_.wait(lock, called);
    }
    seen = round_;
    // Counted before it looks at open_, so that run() cannot return under it.
    ++busy_;
    take_items(thread);
    --busy_;
  }
}

ThreadPool::Report ThreadPool::run(Work& work, std::size_t items, double deadline,
                                   bool may_finish) {
  if (threads_.empty() || items == 1) return run_alone(work, items, deadline);
  const double start = seconds_now();
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    work_ = &work;
    failed_item_ = items;
    deadline_ = deadline;
    partition(items, may_finish && last_seconds_ < kBriefSeconds ? shares_.size() : 1);
    open_ = true;
    ++round_;
  }
  new_round_.notify_all();
  take_items(0);
  open_ = false;
  if (!spin_until([&] { return busy_ == 0; })) {
    while (busy_ != 0) std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  const std::size_t started = std::min(shares_[shares_in_use_ - 1].next.load(), items);
  last_seconds_ =
      (seconds_now() - start) / static_cast<double>(started) * static_cast<double>(items);
  return {started, std::min(started, failed_item_), std::exchange(error_, nullptr)};
}

}  // namespace wolfcore
