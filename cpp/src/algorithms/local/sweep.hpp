// A global search along one line after another, each through the best point. It solves a function
// that is a sum of terms in one direction each, however many local minima the terms have.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Sweep final : public Search {
 public:
  struct Settings {
    std::size_t samples = 32;  // of the grid on each line
    double reach = 1;          // how far the grid extends to either side
    bool impatient = false;    // give up when few lines lead to a better dip
  };

  // With no `directions` the lines are the axes. `finds` counts those that led to a better dip.
  Sweep(Context& context, const Settings& settings, const Rows& directions, double& finds);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  void start_line();
  void plan_refinements();
  [[nodiscard]] bool found_another_dip() const;
  [[nodiscard]] bool worth_another_line();

  Settings settings_;
  const Rows& directions_;
  double& finds_;
  std::size_t lines_started_ = 0;
  std::size_t round_ = 0;
  Vector origin_, direction_;
  std::vector<Sample> samples_;  // in order of t
  Vector planned_;
};

}  // namespace wolfcore::search
