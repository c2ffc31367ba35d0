#include "fronts/nondominated_set.hpp"

#include <algorithm>
#include <numeric>

#include "simd/math.hpp"

namespace wolfcore {
namespace {

constexpr std::size_t kLeafSize = 12;

// Most runs have two or three objectives, and a loop would cost more than their comparisons.
inline bool no_worse(const double* a, const double* b, std::size_t count) {
  if (count > 3) return covers(a, b, count);
  const std::size_t last = count - 1;
  const int above = static_cast<int>(a[0] > b[0]) | static_cast<int>(a[last / 2] > b[last / 2]) |
                    static_cast<int>(a[last] > b[last]);
  return above == 0;
}

void append(NondominatedSet::Entries& to, const double* values, std::size_t width, std::size_t id) {
  to.values.insert(to.values.end(), values, values + width);
  to.ids.push_back(id);
}

std::vector<std::size_t> indices(std::size_t count) {
  std::vector<std::size_t> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

double distance_to_box(const double* values, const double* low, const double* high,
                       const double* weights, std::size_t count) {
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double apart = (values[k] - std::min(std::max(values[k], low[k]), high[k])) * weights[k];
    sum += apart * apart;
  }
  return sum;
}

}  // namespace

NondominatedSet::NondominatedSet(std::size_t objectives, const Entries& entries)
    : width_(objectives), size_(entries.ids.size()) {
  if (size_ > 0) rebuild(root_, entries);
}

void NondominatedSet::build(Node& node, const Entries& entries, std::size_t* first,
                            std::size_t* last) const {
  const auto count = static_cast<std::size_t>(last - first);
  const auto row = [&](std::size_t i) { return &entries.values[i * width_]; };
  node.additions_left = std::max(2 * count, kLeafSize) - count / 2;
  if (count <= kLeafSize) {
    node.low.fill(kInfinity);
    node.high.fill(-kInfinity);
    node.entries.values.reserve(2 * count * width_);
    node.entries.ids.reserve(2 * count);
    for (const std::size_t* i = first; i < last; ++i) {
      append(node.entries, row(*i), width_, entries.ids[*i]);
      for (std::size_t k = 0; k < width_; ++k) {
        node.low[k] = std::min(node.low[k], row(*i)[k]);
        node.high[k] = std::max(node.high[k], row(*i)[k]);
      }
    }
    return;
  }
  std::size_t* middle = first + count / 2;
  std::nth_element(first, middle, last, [&, axis = node.axis](std::size_t a, std::size_t b) {
    return row(a)[axis] < row(b)[axis];
  });
  node.split = row(*middle)[node.axis];
  node.below = std::make_unique<Node>();
  node.above = std::make_unique<Node>();
  node.below->axis = node.above->axis = (node.axis + 1) % width_;
  build(*node.below, entries, first, middle);
  build(*node.above, entries, middle, last);
  for (std::size_t k = 0; k < width_; ++k) {
    node.low[k] = std::min(node.below->low[k], node.above->low[k]);
    node.high[k] = std::max(node.below->high[k], node.above->high[k]);
  }
}

void NondominatedSet::rebuild(Node& node, const Entries& entries) const {
  node.below.reset();
  node.above.reset();
  node.entries.values.clear();
  node.entries.ids.clear();
  std::vector<std::size_t> order = indices(entries.ids.size());
  build(node, entries, order.data(), order.data() + order.size());
}

void NondominatedSet::collect(const Node& node, Entries& entries) const {
  if (node.leaf()) {
    const Entries& own = node.entries;
    entries.values.insert(entries.values.end(), own.values.begin(), own.values.end());
    entries.ids.insert(entries.ids.end(), own.ids.begin(), own.ids.end());
  } else {
    collect(*node.below, entries);
    collect(*node.above, entries);
  }
}

NondominatedSet::Entries NondominatedSet::entries() const {
  Entries found;
  collect(root_, found);
  std::vector<std::size_t> order = indices(size_);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return found.ids[a] < found.ids[b]; });
  Entries sorted;
  for (const std::size_t i : order) append(sorted, &found.values[i * width_], width_, found.ids[i]);
  return sorted;
}

bool NondominatedSet::covered(const Node& node, const double* values) const {
  if (!no_worse(node.low.data(), values, width_)) return false;
  if (!node.leaf()) return covered(*node.above, values) || covered(*node.below, values);
  for (std::size_t i = 0; i < node.entries.ids.size(); ++i) {
    if (no_worse(&node.entries.values[i * width_], values, width_)) return true;
  }
  return false;
}

void NondominatedSet::drop_covered(Node& node, const double* values,
                                   std::vector<std::size_t>& dropped) {
  if (!no_worse(values, node.high.data(), width_)) return;
  if (!node.leaf()) {
    drop_covered(*node.below, values, dropped);
    drop_covered(*node.above, values, dropped);
    return;
  }
  auto& [rows, ids] = node.entries;
  for (std::size_t i = ids.size(); i-- > 0;) {
    if (!no_worse(values, &rows[i * width_], width_)) continue;
    dropped.push_back(ids[i]);
    ids[i] = ids.back();
    ids.pop_back();
    for (std::size_t k = 0; k < width_; ++k) rows[i * width_ + k] = rows[ids.size() * width_ + k];
    rows.resize(ids.size() * width_);
    --size_;
  }
}

void NondominatedSet::add(const double* values, std::size_t id) {
  ++size_;
  Node* node = &root_;
  while (node->additions_left > 0) {
    --node->additions_left;
    for (std::size_t k = 0; k < width_; ++k) {
      node->low[k] = std::min(node->low[k], values[k]);
      node->high[k] = std::max(node->high[k], values[k]);
    }
    if (node->leaf()) {
      append(node->entries, values, width_, id);
      return;
    }
    node = values[node->axis] < node->split ? node->below.get() : node->above.get();
  }
  Entries all;
  collect(*node, all);
  append(all, values, width_, id);
  rebuild(*node, all);
}

bool NondominatedSet::insert(const double* values, std::size_t id,
                             std::vector<std::size_t>& dropped) {
  if (covered(root_, values)) return false;
  const auto before = static_cast<std::ptrdiff_t>(dropped.size());
  drop_covered(root_, values, dropped);
  std::sort(dropped.begin() + before, dropped.end());
  add(values, id);
  return true;
}

void NondominatedSet::find_neighbours(const Node& node, const double* values, const double* weights,
                                      Neighbours& found) const {
  const double apart = distance_to_box(values, node.low.data(), node.high.data(), weights, width_);
  bool promising = false;
  for (std::size_t k = 0; k < width_; ++k) {
    promising |= node.low[k] < values[k] && apart <= found[2 * k].first;
    promising |= node.high[k] > values[k] && apart <= found[2 * k + 1].first;
  }
  if (!promising) return;
  if (!node.leaf()) {
    const bool below = values[node.axis] < node.split;
    find_neighbours(below ? *node.below : *node.above, values, weights, found);
    find_neighbours(below ? *node.above : *node.below, values, weights, found);
    return;
  }
  for (std::size_t i = 0; i < node.entries.ids.size(); ++i) {
    const double* row = &node.entries.values[i * width_];
    const Neighbour one{distance_to_box(values, row, row, weights, width_), node.entries.ids[i]};
    for (std::size_t k = 0; k < width_; ++k) {
      Neighbour& side = found[2 * k + static_cast<std::size_t>(row[k] > values[k])];
      if (one < side && row[k] != values[k]) side = one;
    }
  }
}

NondominatedSet::Neighbours NondominatedSet::neighbours(const double* values,
                                                        const double* weights) const {
  Neighbours found;
  found.fill({kInfinity, 0});
  find_neighbours(root_, values, weights, found);
  return found;
}

void NondominatedSet::find_lead(const Node& node, const double* values, const double* weights,
                                double& least) const {
  if (lead_over(values, node.low.data(), weights, width_) >= least) return;
  if (!node.leaf()) {
    const bool below = values[node.axis] < node.split;
    find_lead(below ? *node.below : *node.above, values, weights, least);
    find_lead(below ? *node.above : *node.below, values, weights, least);
    return;
  }
  for (std::size_t i = 0; i < node.entries.ids.size(); ++i) {
    least = std::min(least, lead_over(values, &node.entries.values[i * width_], weights, width_));
  }
}

double NondominatedSet::lead(const double* values, const double* weights) const {
  double least = kInfinity;
  find_lead(root_, values, weights, least);
  return least;
}

}  // namespace wolfcore
