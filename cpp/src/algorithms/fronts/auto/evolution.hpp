// A population that is spread along the front and moves towards it. Four operators make its
// children, and those whose children have lately survived are used more.
#pragma once

#include "algorithms/fronts/auto/scale.hpp"

namespace wolfcore::fronts {

class Evolution {
 public:
  explicit Evolution(search::Context& context);

  // Appends `count` children.
  void propose(search::Rows& batch, std::size_t count);
  // Returns its operator. Alone, it makes a child that comes back through `adopt`.
  std::size_t append_child(search::Rows& batch);
  // Keeps the best `size` of the members and the arrivals, which end with the children.
  void accept(Members arrivals, std::size_t size);
  // Takes a point from another search, whose gain must not count in `pace`.
  void adopt(const Member& member, std::size_t size);

  // The best front comes first, and has `leading` members.
  [[nodiscard]] const Members& members() const { return members_; }
  [[nodiscard]] std::size_t leading() const { return leading_; }
  [[nodiscard]] const Scale& scale() const { return scale_; }
  // How far one child has lately moved the whole front, as a share of its extent.
  [[nodiscard]] double pace() const { return pace_; }
  void state(Serializer& serializer);

 private:
  enum Operator : std::uint8_t {
    kCrossover,
    kDifference,
    kFewDifferences,
    kOneVariable,
    kOperators
  };

  [[nodiscard]] std::size_t choose_operator();
  [[nodiscard]] std::size_t choose_parent();
  [[nodiscard]] std::size_t choose_mate(std::size_t parent, std::size_t other_than, bool near);
  void vary(std::size_t kind, std::size_t parent, double* child);
  void jump(double* child, std::size_t j);
  void mutate(double* child, std::size_t j);
  [[nodiscard]] Indices survivors(std::size_t size);
  void measure_pace(std::size_t children);

  search::Context& context_;
  Vector zeros_, ones_;
  Members members_;
  std::size_t leading_ = 0;
  Scale scale_;
  std::array<double, kOperators> survivals_{}, uses_{};  // both fade
  Indices operators_;                                    // of the children under way
  Members mark_;                                         // the feasible leaders some children ago
  std::size_t since_mark_ = 0;
  double pace_ = 0;
};

}  // namespace wolfcore::fronts
