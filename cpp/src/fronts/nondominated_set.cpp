#include "fronts/nondominated_set.hpp"

#include <algorithm>
#include <numeric>

#include "simd/math.hpp"
#include "simd/path.hpp"

namespace wolfcore {
namespace {

using Column = std::array<double, kColumnLength>;

std::size_t place_of_least(const Column& column, std::size_t count) {
  std::size_t place = 0;
  double least = column[0];
  for (std::size_t i = 1; i < count; ++i) {
    place = column[i] < least ? i : place;
    least = std::min(least, column[i]);
  }
  return place;
}

// By halves, so that the minima do not wait for each other.
template <std::size_t kCount>
double least_of(const double* values) {
  if constexpr (kCount == 1) {
    return *values;
  } else {
    return std::min(least_of<kCount / 2>(values), least_of<kCount / 2>(values + kCount / 2));
  }
}

}  // namespace

NondominatedSet::Node::Node(std::size_t objectives)
    : columns(2 * objectives * kColumnLength, kInfinity) {}

NondominatedSet::Box NondominatedSet::Node::box(std::size_t place) const {
  Box found;
  for (std::size_t k = 0; k < sides(); ++k) found[k] = column(k)[place];
  return found;
}

void NondominatedSet::Node::set_box(std::size_t place, const Box& box) {
  for (std::size_t k = 0; k < sides(); ++k) columns[k * kColumnLength + place] = box[k];
}

NondominatedSet::Box NondominatedSet::Node::hull() const {
  Box found;
  for (std::size_t k = 0; k < sides(); ++k) {
    found[k] = least_of<kColumnLength>(column(k));
  }
  return found;
}

void NondominatedSet::Node::append(const Box& box, std::size_t id) {
  set_box(size(), box);
  ids.push_back(id);
}

void NondominatedSet::Node::append(Node child) {
  set_box(size(), child.hull());
  children.push_back(std::move(child));
}

void NondominatedSet::Node::remove(std::size_t place) {
  const std::size_t last = size() - 1;
  for (std::size_t k = 0; k < sides(); ++k) {
    columns[k * kColumnLength + place] = column(k)[last];
    columns[k * kColumnLength + last] = kInfinity;
  }
  const auto fill_gap = [place](auto& list) {
    std::swap(list[place], list.back());
    list.pop_back();
  };
  leaf() ? fill_gap(ids) : fill_gap(children);
}

NondominatedSet::NondominatedSet(std::size_t objectives, const Entries& entries)
    : width_(objectives), root_(objectives), covering_(light_path().covering) {
  for (std::size_t i = 0; i < entries.ids.size(); ++i) {
    add(box_of(&entries.values[i * width_]), entries.ids[i]);
  }
}

NondominatedSet::Box NondominatedSet::box_of(const double* values) const {
  Box box;
  for (std::size_t k = 0; k < width_; ++k) {
    box[k] = values[k];
    box[width_ + k] = -values[k];
  }
  return box;
}

void NondominatedSet::collect(const Node& node, Entries& entries) const {
  for (const Node& child : node.children) collect(child, entries);
  for (std::size_t i = 0; i < node.ids.size(); ++i) {
    for (std::size_t k = 0; k < width_; ++k) entries.values.push_back(node.column(k)[i]);
    entries.ids.push_back(node.ids[i]);
  }
}

NondominatedSet::Entries NondominatedSet::entries() const {
  Entries found;
  collect(root_, found);
  std::vector<std::size_t> order(size_);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return found.ids[a] < found.ids[b]; });
  Entries sorted;
  for (const std::size_t i : order) {
    const double* const row = &found.values[i * width_];
    sorted.values.insert(sorted.values.end(), row, row + width_);
    sorted.ids.push_back(found.ids[i]);
  }
  return sorted;
}

bool NondominatedSet::covered(const Node& node, const double* values) const {
  Places places = covering_(node.column(0), values, width_);
  if (node.leaf()) return places != 0;
  for (; places != 0; places &= places - 1) {
    if (covered(node.children[first_of(places)], values)) return true;
  }
  return false;
}

bool NondominatedSet::drop_covered(Node& node, const Box& point,
                                   std::vector<std::size_t>& dropped) {
  Places gone = covering_(node.column(width_), &point[width_], width_);
  bool changed = false;
  for (Places open = node.leaf() ? 0 : std::exchange(gone, 0); open != 0; open &= open - 1) {
    const std::size_t i = first_of(open);
    if (!drop_covered(node.children[i], point, dropped)) continue;
    changed = true;
    node.set_box(i, node.children[i].hull());
    if (node.children[i].size() == 0) gone |= Places{1} << i;
  }
  changed = changed || gone != 0;
  while (gone != 0) {
    const std::size_t i = first_of(gone);
    const Places last = Places{1} << (node.size() - 1);
    if (node.leaf()) dropped.push_back(node.ids[i]);
    node.remove(i);
    // The last entry has moved to this place, and may have to go too.
    gone &= (gone & last) != 0 ? ~last : gone - 1;
  }
  return changed;
}

// The child whose box has to grow least.
std::size_t NondominatedSet::host(const Node& node, const Box& point) const {
  const Places around = covering_(node.column(0), point.data(), node.sides());
  if (around != 0) return first_of(around);
  Column growth{};
  for (std::size_t k = 0; k < node.sides(); ++k) {
    const double weight = weights_[k < width_ ? k : k - width_];
    for (std::size_t i = 0; i < kColumnLength; ++i) {
      growth[i] += weight * std::max(node.column(k)[i] - point[k], 0.0);
    }
  }
  return place_of_least(growth, node.size());
}

// Cuts a full node across its longest side, and returns the upper half.
NondominatedSet::Node NondominatedSet::split(Node& node) const {
  const Box hull = node.hull();
  Column shortness{};
  for (std::size_t k = 0; k < width_; ++k)
    shortness[k] = (hull[k] + hull[width_ + k]) * weights_[k];
  const std::size_t axis = place_of_least(shortness, width_);
  std::array<std::pair<double, std::size_t>, kColumnLength> order;
  for (std::size_t i = 0; i < kColumnLength; ++i) {
    order[i] = {node.column(axis)[i] - node.column(width_ + axis)[i], i};
  }
  std::nth_element(order.begin(), order.begin() + kColumnLength / 2, order.end());
  std::array<Node, 2> halves{Node(width_), Node(width_)};
  for (std::size_t rank = 0; rank < kColumnLength; ++rank) {
    Node& half = halves[2 * rank / kColumnLength];
    const std::size_t i = order[rank].second;
    if (node.leaf()) half.ids.reserve(kColumnLength);
    node.leaf() ? half.append(node.box(i), node.ids[i]) : half.append(std::move(node.children[i]));
  }
  node = std::move(halves[0]);
  return std::move(halves[1]);
}

// Full nodes are split on the way down, so that each has room for what comes from below.
void NondominatedSet::add(const Box& point, std::size_t id) {
  ++size_;
  if (root_.size() == kColumnLength) {
    Node full = std::exchange(root_, Node(width_));
    root_.append(std::move(full));
  }
  Node* node = &root_;
  while (!node->leaf()) {
    std::size_t i = host(*node, point);
    if (node->children[i].size() == kColumnLength) {
      const Box all = root_.hull();
      for (std::size_t k = 0; k < width_; ++k) {
        const double range = -(all[k] + all[width_ + k]);
        weights_[k] = range > 0 ? 1 / range : 0;
      }
      node->append(split(node->children[i]));
      node->set_box(i, node->children[i].hull());
      const std::size_t again = host(*node, point);
      if (node->children[again].size() < kColumnLength) i = again;
    }
    for (std::size_t k = 0; k < node->sides(); ++k) {
      double& side = node->columns[k * kColumnLength + i];
      side = std::min(side, point[k]);
    }
    node = &node->children[i];
  }
  node->append(point, id);
}

bool NondominatedSet::insert(const double* values, std::size_t id,
                             std::vector<std::size_t>& dropped) {
  if (covered(root_, values)) return false;
  const Box point = box_of(values);
  const std::size_t before = dropped.size();
  drop_covered(root_, point, dropped);
  std::sort(dropped.data() + before, dropped.data() + dropped.size());
  size_ -= dropped.size() - before;
  if (root_.children.size() == 1) root_ = Node(std::move(root_.children[0]));
  add(point, id);
  return true;
}

void NondominatedSet::find_neighbours(const Node& node, const double* values, const double* weights,
                                      Neighbours& found) const {
  Column distances{};
  for (std::size_t k = 0; k < width_; ++k) {
    for (std::size_t i = 0; i < node.size(); ++i) {
      const double nearest =
          std::min(std::max(values[k], node.column(k)[i]), -node.column(width_ + k)[i]);
      const double apart = (values[k] - nearest) * weights[k];
      distances[i] += apart * apart;
    }
  }
  // The nearest comes first, as it rules out most of the others.
  const std::size_t nearest = place_of_least(distances, node.size());
  for (std::size_t turn = 0; turn < node.size(); ++turn) {
    const std::size_t i = turn == 0 ? nearest : turn == nearest ? 0 : turn;
    bool promising = false;
    for (std::size_t side = 0; side < 2 * width_; ++side) {
      if (distances[i] > found[side].first) continue;
      const std::size_t k = side / 2;
      if (side % 2 == 0 ? node.column(k)[i] >= values[k] : -node.column(width_ + k)[i] <= values[k])
        continue;
      promising = true;
      if (node.leaf()) found[side] = std::min(found[side], {distances[i], node.ids[i]});
    }
    if (promising && !node.leaf()) find_neighbours(node.children[i], values, weights, found);
  }
}

NondominatedSet::Neighbours NondominatedSet::neighbours(const double* values,
                                                        const double* weights) const {
  Neighbours found;
  found.fill({kInfinity, 0});
  find_neighbours(root_, values, weights, found);
  return found;
}

double NondominatedSet::find_lead(const Node& node, const double* values, const double* weights,
                                  double least) const {
  Column leads{};
  for (std::size_t k = 0; k < width_; ++k) {
    for (std::size_t i = 0; i < node.size(); ++i) {
      const double ahead = std::max(node.column(k)[i] - values[k], 0.0) * weights[k];
      leads[i] += ahead * ahead;
    }
  }
  while (node.size() > 0) {
    const std::size_t i = place_of_least(leads, node.size());
    if (!(leads[i] < least)) break;
    if (node.leaf()) return leads[i];
    least = find_lead(node.children[i], values, weights, least);
    leads[i] = kInfinity;
  }
  return least;
}

double NondominatedSet::lead(const double* values, const double* weights) const {
  return find_lead(root_, values, weights, kInfinity);
}

}  // namespace wolfcore
