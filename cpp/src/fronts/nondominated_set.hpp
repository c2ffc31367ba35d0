// Vectors of objectives, none of which dominates another, in an R-tree. All are minimised.
// No answer depends on the shape of the tree, so a set that is built anew behaves the same.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "fronts/columns.hpp"
#include "support/memory.hpp"

namespace wolfcore {

inline constexpr std::size_t kMaxObjectives = 10;

// Only the first entries are used, one for each objective.
using Objectives = std::array<double, kMaxObjectives>;

// No entry of `a` is above that of `b`.
inline bool covers(const double* a, const double* b, std::size_t count) {
  bool all = true;
  for (std::size_t k = 0; k < count; ++k) all &= a[k] <= b[k];
  return all;
}

class NondominatedSet {
 public:
  // A squared distance, which is infinite if there is no such member, and an id.
  using Neighbour = std::pair<double, std::size_t>;
  using Neighbours = std::array<Neighbour, 2 * kMaxObjectives>;

  // Vectors stored one after another, and the id of each.
  struct Entries {
    std::vector<double> values;
    std::vector<std::size_t> ids;
  };

  // The entries must not dominate each other.
  explicit NondominatedSet(std::size_t objectives = 0, const Entries& entries = {});

  [[nodiscard]] std::size_t size() const { return size_; }

  // Adds finite `values` unless a member dominates or equals them. The members that they dominate
  // are dropped, and their ids appended to `dropped` in rising order.
  bool insert(const double* values, std::size_t id, std::vector<std::size_t>& dropped);

  // In rising order of id.
  [[nodiscard]] Entries entries() const;

  // Distances count each objective times its weight.
  // For each objective, the nearest member that is below `values` in it, and the nearest above.
  [[nodiscard]] Neighbours neighbours(const double* values, const double* weights) const;
  // The squared distance from `values` to the region that the members dominate.
  [[nodiscard]] double lead(const double* values, const double* weights) const;

 private:
  // The lower corner and then the upper one negated, so that every side moves out by a minimum.
  using Box = std::array<double, 2 * kMaxObjectives>;

  // It holds either members or other nodes, and a box for each.
  struct Node {
    explicit Node(std::size_t objectives);

    [[nodiscard]] bool leaf() const { return children.empty(); }
    [[nodiscard]] std::size_t size() const { return ids.size() + children.size(); }
    [[nodiscard]] std::size_t sides() const { return columns.size() / kColumnLength; }
    [[nodiscard]] const double* column(std::size_t k) const { return &columns[k * kColumnLength]; }
    [[nodiscard]] Box box(std::size_t place) const;
    [[nodiscard]] Box hull() const;
    void set_box(std::size_t place, const Box& box);
    void append(const Box& box, std::size_t id);
    void append(Node child);
    // The last entry fills the gap.
    void remove(std::size_t place);

    Aligned<double> columns;
    std::vector<std::size_t> ids;
    std::vector<Node> children;
  };

  [[nodiscard]] Box box_of(const double* values) const;
  void collect(const Node& node, Entries& entries) const;
  [[nodiscard]] bool covered(const Node& node, const double* values) const;
  // Returns whether it has dropped any.
  bool drop_covered(Node& node, const Box& point, std::vector<std::size_t>& dropped);
  [[nodiscard]] std::size_t host(const Node& node, const Box& point) const;
  Node split(Node& node) const;
  void add(const Box& point, std::size_t id);
  void find_neighbours(const Node& node, const double* values, const double* weights,
                       Neighbours& found) const;
  [[nodiscard]] double find_lead(const Node& node, const double* values, const double* weights,
                                 double least) const;

  std::size_t width_;
  std::size_t size_ = 0;
  Node root_;
  Objectives weights_{};  // keep the tree's shape free of the objectives' units
  Covering covering_;
};

// The squared distance from `values` to the region that `other` dominates.
inline double lead_over(const double* values, const double* other, const double* weights,
                        std::size_t count) {
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double ahead = (other[k] > values[k] ? other[k] - values[k] : 0) * weights[k];
    sum += ahead * ahead;
  }
  return sum;
}

}  // namespace wolfcore
