// The Jacobian of a point's terms, by finite differences inside the cube.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Differences {
 public:
  Differences(std::size_t dim, std::size_t terms)
      : x_(dim), offsets_(dim), slopes_(terms, dim), known_(dim) {}

  // A variable whose spacing is 0 is left out.
  void begin(const Vector& x, const Vector& spacings, bool central);
  [[nodiscard]] bool complete() const { return largest_magnitude(offsets_) == 0; }
  void propose(Rows& batch) const;
  // `terms` has a row for each proposed point, from `first` on. A probe that failed is made once
  // more, on the other side.
  void accept(const Vector& at_x, const Rows& terms, std::size_t first);

  // Row j holds the derivative of each term by variable j, or zeros if that is not known.
  [[nodiscard]] const Rows& slopes() const { return slopes_; }
  [[nodiscard]] bool known(std::size_t j) const { return known_[j] != 0; }
  void state(Serializer& serializer);

 private:
  [[nodiscard]] double exact(std::size_t j, double offset) const;
  [[nodiscard]] double second_offset(std::size_t j) const;

  Vector x_;
  Vector offsets_;  // of the probes still to be made
  Rows slopes_;
  Vector known_;
  bool central_ = false;
  bool retrying_ = false;
};

}  // namespace wolfcore::search
