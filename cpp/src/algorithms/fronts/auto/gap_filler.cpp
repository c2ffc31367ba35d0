#include "algorithms/fronts/auto/gap_filler.hpp"

#include <cmath>
#include <tuple>
#include <utility>

#include "fronts/thinning.hpp"

namespace wolfcore::fronts {
namespace {

bool far_apart(const Scale& a, const Scale& b) {
  for (std::size_t k = 0; k < b.objective_count; ++k) {
    if (a.weight[k] > 1.5 * b.weight[k] || b.weight[k] > 1.5 * a.weight[k]) return true;
  }
  return a.objective_count != b.objective_count;
}

NondominatedSet::Entries entries_of(const Members& points) {
  NondominatedSet::Entries entries;
  for (std::size_t id = 0; id < points.size(); ++id) {
    if (points[id].x.empty()) continue;
    entries.values.insert(entries.values.end(), points[id].f.data(),
                          points[id].f.data() + points[id].objective_count);
    entries.ids.push_back(id);
  }
  return entries;
}

}  // namespace

bool GapFiller::Gap::operator<(const Gap& other) const {
  return std::tie(size, from, to) < std::tie(other.size, other.from, other.to);
}

void GapFiller::Gap::state(Serializer& serializer) { serializer.fields(size, from, to); }

// The tree prunes less with each further objective.
std::size_t GapFiller::capacity() const {
  const std::size_t objective_count = points_.front().objective_count;
  const std::size_t most = objective_count <= 3 ? 40'000 : objective_count <= 5 ? 4'000 : 1'000;
  return std::clamp<std::size_t>(4'000'000 / context_.cube.dim, 100, most);
}

bool GapFiller::add(const Member& member) {
  if (points_.empty()) front_ = NondominatedSet(member.objective_count);
  Indices dropped;
  if (!front_.insert(member.f.data(), points_.size(), dropped)) return false;
  for (const std::size_t id : dropped) points_[id].x = Vector();
  points_.push_back(member);
  if (points_.size() >= capacity()) compact();
  return true;
}

// Numbers the front anew, thins it if it is large, and forgets the gaps.
void GapFiller::compact() {
  const std::size_t objective_count = points_.front().objective_count;
  const NondominatedSet::Entries entries = entries_of(points_);
  Indices kept = thin_evenly(entries.values, objective_count, capacity() / 2);
  for (std::size_t& i : kept) i = entries.ids[i];
  keep_only(points_, kept);
  front_ = NondominatedSet(objective_count, entries_of(points_));
  gaps_.clear();
  linked_ = 0;
}

Objectives GapFiller::expected(const Gap& gap) const {
  const Objectives& from = points_[gap.from].f;
  const Objectives& to = points_[gap.to].f;
  Objectives f{};
  for (std::size_t k = 0; k < scale_.objective_count; ++k) {
    f[k] = from[k] / 2 + to[k] / 2;
  }
  return f;
}

// With two objectives it is the area that a point adds. With more, its lead is the better guide.
double GapFiller::size_of(const Gap& gap, double lead) const {
  if (scale_.objective_count > 2) return lead;
  return std::sqrt(lead * scale_.distance(points_[gap.from].f, points_[gap.to].f));
}

void GapFiller::push(const Gap& gap) {
  if (!(gap.size > 0)) return;
  gaps_.push_back(gap);
  std::push_heap(gaps_.begin(), gaps_.end());
}

void GapFiller::link(std::size_t id) {
  const auto neighbours = front_.neighbours(points_[id].f.data(), scale_.weight.data());
  for (std::size_t side = 0; side < 2 * scale_.objective_count; ++side) {
    const auto* here = neighbours.data() + side;
    if (std::isinf(here->first) || std::find(neighbours.data(), here, *here) != here) continue;
    Gap gap{0, id, here->second};
    const Objectives f = expected(gap);
    gap.size =
        size_of(gap, std::min(scale_.lead(f, points_[id].f), scale_.lead(f, points_[gap.to].f)));
    push(gap);
  }
}

void GapFiller::place(const Gap& gap, double* point) {
  const Vector& from = points_[gap.from].x;
  const Vector& to = points_[gap.to].x;
  // Not exactly halfway, so that a gap which is found again gets another point.
  const double share = 0.45 + 0.1 * context_.random.uniform();
  for (std::size_t j = 0; j < context_.cube.dim; ++j) {
    if (has_order(context_.cube.kinds[j])) {
      point[j] = search::clip(from[j] + share * (to[j] - from[j]));
    } else {
      point[j] = context_.random.uniform() < 0.5 ? from[j] : to[j];
    }
  }
}

// Finding all gaps again takes long, so it waits until a share of as many points were asked for.
void GapFiller::rescale(const Scale& scale) {
  const bool due = gaps_.empty() || far_apart(scale_, scale);
  if (!due || (scale_.objective_count > 0 && 4 * asked_ < front_.size())) return;
  scale_ = scale;
  asked_ = 0;
  compact();
}

void GapFiller::propose(search::Rows& batch, std::size_t count, const Scale& scale) {
  if (points_.empty() || count == 0) return;
  rescale(scale);
  asked_ += count;
  for (; linked_ < points_.size(); ++linked_) {
    if (on_front(linked_)) link(linked_);
  }

  std::vector<Objectives> planned;
  while (planned.size() < count && !gaps_.empty()) {
    std::pop_heap(gaps_.begin(), gaps_.end());
    Gap gap = gaps_.back();
    gaps_.pop_back();
    if (!on_front(gap.from) || !on_front(gap.to)) continue;
    const Objectives f = expected(gap);
    double lead = front_.lead(f.data(), scale_.weight.data());
    for (const Objectives& other : planned) lead = std::min(lead, scale_.lead(f, other));
    const double before = std::exchange(gap.size, size_of(gap, lead));
    if (gap.size < 0.7 * before) {
      push(gap);
      continue;
    }
    planned.push_back(f);
    batch.resize(batch.size() + 1);
    place(gap, batch[batch.size() - 1]);
  }
}

void GapFiller::state(Serializer& serializer) {
  serializer.lists(points_, gaps_);
  serializer.fields(scale_, asked_);
  serializer.bounded(linked_, points_.size());
  if (!serializer.restoring() || points_.empty()) {
    serializer.require(!points_.empty() || gaps_.empty());
    return;
  }
  const std::size_t objective_count = points_.front().objective_count;
  for (const Member& point : points_) {
    serializer.require(point.objective_count == objective_count && objective_count > 0);
    serializer.require(point.x.empty() || point.x.size() == context_.cube.dim);
  }
  serializer.require(scale_.objective_count == objective_count || scale_.objective_count == 0);
  for (const Gap& gap : gaps_) serializer.require(std::max(gap.from, gap.to) < points_.size());
  front_ = NondominatedSet(objective_count, entries_of(points_));
}

}  // namespace wolfcore::fronts
