// The inverse Hessian of limited-memory BFGS (Nocedal 1980), in memory that is linear in the
// number of variables.
#pragma once

#include "algorithms/common/vectors.hpp"

namespace wolfcore::search {

class LimitedMemory {
 public:
  // The first guess of the inverse Hessian is `scales` times a factor that the pairs suggest.
  enum class Factor : std::uint8_t {
    latest,  // whole steps are then mostly good enough
    largest  // for lines that are searched closely
  };

  LimitedMemory(std::size_t dim, std::size_t most_pairs)
      : most_pairs_(most_pairs), steps_(dim), changes_(dim) {}

  [[nodiscard]] bool empty() const { return steps_.size() == 0; }
  void clear();
  // A step, and the gradients before and after it.
  void remember(const Vector& step, const Vector& before, const Vector& after);
  // The quasi-Newton step over the variables marked with 1 in `movable`. Where no pair shows any
  // curvature, its largest entry is `first_step`.
  [[nodiscard]] Vector direction(const Vector& gradient, const Vector& movable,
                                 const Vector& scales, Factor factor, double first_step) const;
  void state(Serializer& serializer);

 private:
  std::size_t most_pairs_;
  Rows steps_, changes_;  // the pairs (s, y), oldest first
};

}  // namespace wolfcore::search
