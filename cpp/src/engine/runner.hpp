// Closes the driver's loop with an Objective. Nothing is allocated while it runs, history aside.
#pragma once

#include "engine/driver.hpp"
#include "support/thread_pool.hpp"

namespace wolfcore {

inline constexpr std::size_t kMaxThreads = 1024;

class Runner final : private ThreadPool::Work {
 public:
  // The driver must outlive the runner.
  Runner(Driver& driver, std::shared_ptr<const Objective> objective, std::size_t threads);

  // Returns when the run ends, after about `seconds`, or, if asked, at the driver's next report.
  // If the objective throws, the driver first gets every evaluation that has finished.
  void advance(double seconds, bool one_report);

 private:
  void score_pending(double deadline);
  void run_item(std::size_t item, std::size_t thread) override;
  [[nodiscard]] Evaluations evaluations_from(std::size_t point) const;
  // Where the pending points stand after that many items.
  [[nodiscard]] std::size_t end_of(std::size_t items) const;

  Driver& driver_;
  std::shared_ptr<const Objective> objective_;
  bool in_lanes_;
  Aligned<double> values_;
  std::vector<Outputs> outputs_;
  std::vector<Aligned<double>> scratch_;
  std::vector<double> seconds_;  // NaN for a point that has not been evaluated, or not timed
  bool timed_ = false;
  std::mutex holding_;
  Span pending_{};
  bool in_pairs_;  // an item in lanes is two blocks, and not one
  ThreadPool pool_;
};

}  // namespace wolfcore
