// The range of values that each constraint has taken, which tells what is small for it.
#pragma once

#include <optional>

#include "engine/outputs.hpp"

namespace wolfcore {

inline constexpr double kDefaultTolerance = 1e-4;

class ConstraintScales {
 public:
  // A sample of the inequalities is enough, and keeps a cheap objective's pace.
  void note(const Outputs& outputs, bool with_inequalities);

  // Whether inequality k is met with next to no room left.
  [[nodiscard]] bool active(const Outputs& outputs, std::size_t k) const;
  // Whether equality k has the default tolerance, and is met only because that is wide beside its
  // values. With `explored`, the search has had time to try both sides of it.
  [[nodiscard]] bool loose(const Outputs& outputs, std::size_t k, bool explored) const;

  void state(Serializer& serializer);

 private:
  std::vector<double> most_room_;  // of each inequality
  std::vector<double> furthest_below_;
  std::vector<double> furthest_above_;
};

}  // namespace wolfcore
