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
  // Takes the gradient there.
  void note_start(const Vector& x, const Vector& gradient);
  // Whether moving some variables has left the slopes of the others as they were.
  [[nodiscard]] bool separable() const { return separate_hops_ >= 2; }
  // Whether the walk has found a lower minimum within so many hops.
  [[nodiscard]] bool gained_within(double hops) const { return idle_hops_ < hops; }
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
  double separate_hops_ = 0;   // in a row
  double lowest_ = kInfinity;  // of this walk
  double idle_hops_ = 0;       // since it found that
};

}  // namespace wolfcore::search
