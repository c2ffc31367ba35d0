// Improves the best point: a descent, then sweeps along the axes and along learnt directions for as
// long as they find better dips, with a descent after each find.
#pragma once

#include "algorithms/common/budgeted_search.hpp"

namespace wolfcore::search {

class Polish final : public Search {
 public:
  struct Settings {
    double allowance = 0;  // for the sweeps; a descent goes on while it gains
    Score to_beat;         // unless the first descent beats this, nothing follows it
  };

  // `paid` is set once a sweep has found a better dip.
  Polish(Context& context, const Settings& settings, bool& paid);

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override { current_.accept(batch, scores); }
  void state(Serializer& serializer) override;

 private:
  enum class Step : std::uint8_t { descent, sweep, directions, ended };

  [[nodiscard]] Step next_step();
  void begin(Step step);
  [[nodiscard]] bool thorough() const;
  [[nodiscard]] double room() const { return std::min(end_ - context_.spent, context_.left()); }

  double end_;
  Score to_beat_;
  bool& paid_;
  Step step_ = Step::descent;
  BudgetedSearch current_;
  Rows directions_;         // none while the axes are swept
  double finds_ = 0;        // of the latest sweep
  std::size_t sweeps_ = 0;  // along these directions
  std::size_t misses_ = 0;  // sweeps in a row that found nothing
  bool worth_learning_ = true;
};

}  // namespace wolfcore::search
