// Vectors of objectives, none of which dominates another, in a k-d tree. All are minimised.
// No answer depends on the shape of the tree, so a set that is built anew behaves the same.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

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

  explicit NondominatedSet(std::size_t objectives = 0) : width_(objectives) {}
  // The entries must not dominate each other.
  NondominatedSet(std::size_t objectives, const Entries& entries);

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
  struct Node {
    Objectives low{}, high{};        // a box around all entries below
    std::size_t additions_left = 0;  // before it is built anew, which keeps the tree balanced
    std::size_t axis = 0;
    double split = 0;
    std::unique_ptr<Node> below, above;
    Entries entries;  // of a leaf

    [[nodiscard]] bool leaf() const { return !below; }
  };

  void build(Node& node, const Entries& entries, std::size_t* first, std::size_t* last) const;
  void rebuild(Node& node, const Entries& entries) const;
  void collect(const Node& node, Entries& entries) const;
  [[nodiscard]] bool covered(const Node& node, const double* values) const;
  void drop_covered(Node& node, const double* values, std::vector<std::size_t>& dropped);
  void add(const double* values, std::size_t id);
  void find_neighbours(const Node& node, const double* values, const double* weights,
                       Neighbours& found) const;
  void find_lead(const Node& node, const double* values, const double* weights,
                 double& least) const;

  std::size_t width_;
  std::size_t size_ = 0;
  Node root_;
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
