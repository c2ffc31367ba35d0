// The stop rules of a run, checked and with the algorithm's own budget filled in.
#pragma once

#include "engine/algorithm.hpp"
#include "engine/recorder.hpp"
#include "wolfcore/wolfcore.hpp"

namespace wolfcore {

class Stopping {
 public:
  Stopping(const StopRules& given, const Blueprint& blueprint, std::size_t dim);

  [[nodiscard]] const StopRules& rules() const { return rules_; }
  [[nodiscard]] std::uint64_t evaluations_left(const Recorder& recorder) const;
  // `elapsed` matters only with max_time.
  [[nodiscard]] Progress progress(const Recorder& recorder, double elapsed) const;
  // The target counts only if the best point is `certain`.
  [[nodiscard]] Status status(const Recorder& recorder, const Algorithm& algorithm, double elapsed,
                              bool inside_batch, bool certain) const;
  [[nodiscard]] std::string explain(Status status, const Recorder& recorder,
                                    const Algorithm& algorithm) const;

 private:
  StopRules rules_;
  bool default_budget_;
};

}  // namespace wolfcore
