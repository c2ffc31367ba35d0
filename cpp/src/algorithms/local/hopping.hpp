// Basin hopping (Wales and Doye 1997): a walk from one local minimum to the next. Each hop moves
// some variables and is followed by a descent, whose end the walk takes by Metropolis's rule.
// The temperature and the size of the hops adapt themselves.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Hopping {
 public:
  explicit Hopping(std::size_t dim) : x_(dim) {}

  // Where the next descent begins.
  [[nodiscard]] Vector hop(Context& context);
  // The walk moves on if that descent ends below this value.
  [[nodiscard]] double to_beat() const { return to_beat_; }
  // Two minima whose values differ by less count as one.
  [[nodiscard]] double resolution() const;
  // Takes the end of a descent.
  void arrive(const Vector& x, double value);
  void state(Serializer& serializer);

 private:
  Vector x_;
  double value_ = kInfinity;
  double to_beat_ = kInfinity;
  double typical_gap_ = 0;  // between the values of neighbouring minima
  double spread_ = 0.05;    // of a hop that moves all variables
  bool moved_all_ = false;
  double lowest_ = kInfinity;  // of this walk
  double idle_hops_ = 0;       // since it found that
};

}  // namespace wolfcore::search
