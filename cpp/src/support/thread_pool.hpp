// Threads that share numbered items of work. The calling thread is one of them.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <limits>
#include <mutex>
#include <thread>
#include <vector>

namespace wolfcore {

class ThreadPool {
 public:
  class Work {
   public:
    virtual void run_item(std::size_t item, std::size_t thread) = 0;

   protected:
    ~Work() = default;
  };

  // Both counts are of a prefix of the items.
  struct Report {
    std::size_t started;
    std::size_t succeeded;
    std::exception_ptr error;  // of the first item that did not succeed
  };

  explicit ThreadPool(std::size_t threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { shutdown(); }

  // Starts at least one item, and no more after an error or the deadline (see coarse_seconds_now).
  // With `may_finish`, work that was brief the last time runs to its end instead. Each thread then
  // starts on the same share as before, whose data is still in its core's cache.
  Report run(Work& work, std::size_t items, double deadline, bool may_finish);

 private:
  // A range of items that start in order, on a cache line of its own.
  struct alignas(64) Share {
    std::atomic<std::size_t> next{0};
    std::size_t end = 0;
  };

  void partition(std::size_t items, std::size_t shares);
  void work_until_shutdown(std::size_t thread);
  void take_items(std::size_t thread);
  void take_item(std::size_t item, std::size_t thread);
  void shutdown();

  Work* work_ = nullptr;
  double deadline_ = 0;
  double last_seconds_ = std::numeric_limits<double>::infinity();
  std::vector<Share> shares_;
  std::size_t shares_in_use_ = 0;  // shares in use
  std::atomic<bool> open_{false};
  std::atomic<std::size_t> busy_{0};
  std::atomic<std::size_t> round_{0};
  std::atomic<bool> stopping_{false};

  std::mutex mutex_;
  std::condition_variable new_round_;
  std::size_t failed_item_ = 0;
  std::exception_ptr error_;
  std::vector<std::thread> threads_;
};

}  // namespace wolfcore
