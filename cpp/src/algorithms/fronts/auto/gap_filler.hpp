// Fills the largest gaps of the front. Where two points are neighbours on a front, the point
// halfway between them in the variables is usually on it too, and so a gap costs one evaluation.
#pragma once

#include "algorithms/fronts/auto/scale.hpp"

namespace wolfcore::fronts {

class GapFiller {
 public:
  explicit GapFiller(search::Context& context) : context_(context) {}

  // Takes a feasible point. Returns whether it has joined the front.
  bool add(const Member& member);
  // Appends `count` points, or fewer if there are not as many gaps.
  void propose(search::Rows& batch, std::size_t count, const Scale& scale);
  // The squared distance from `f` to the region that the front dominates.
  [[nodiscard]] double lead(const Objectives& f, const Scale& scale) const {
    return front_.lead(f.data(), scale.weight.data());
  }
  [[nodiscard]] std::size_t size() const { return front_.size(); }
  void state(Serializer& serializer);

 private:
  struct Gap {
    double size = 0;  // when it was last measured; new points can only make it smaller
    std::size_t from = 0, to = 0;

    bool operator<(const Gap& other) const;
    void state(Serializer& serializer);
  };

  [[nodiscard]] bool on_front(std::size_t id) const { return !points_[id].x.empty(); }
  [[nodiscard]] std::size_t capacity() const;
  [[nodiscard]] Objectives expected(const Gap& gap) const;
  [[nodiscard]] double size_of(const Gap& gap, double lead) const;
  void compact();
  void link(std::size_t id);
  void push(const Gap& gap);
  void rescale(const Scale& scale);
  void place(const Gap& gap, double* point);

  search::Context& context_;
  Members points_;  // by id; a point that has left the front has no x
  NondominatedSet front_;
  Scale scale_;             // of the gaps' sizes
  std::vector<Gap> gaps_;   // a heap
  std::size_t linked_ = 0;  // the points whose gaps are known
  std::size_t asked_ = 0;   // for points, since the scale was set
};

}  // namespace wolfcore::fronts
