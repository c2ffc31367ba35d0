#include "algorithms/fronts/members.hpp"

#include <cmath>
#include <limits>
#include <tuple>

#include "fronts/bucket_sort.hpp"
#include "simd/path.hpp"

namespace wolfcore::fronts {
namespace {

// A front's objectives but for the first. Its members arrive in lexicographic order, so only an
// earlier one can dominate a later one (Zhang, Tian, Cheng and Jin 2015).
class GrowingFront {
 public:
  explicit GrowingFront(std::size_t objective_count) : objective_count_(objective_count) {}

  [[nodiscard]] bool covers(const double* late) const {
    if (objective_count_ == 1) return last_ <= *late;
    for (std::size_t end = columns_.size(); end > 0; end -= objective_count_ * kColumnLength) {
      if (covering_(&columns_[end - objective_count_ * kColumnLength], late, objective_count_) != 0)
        return true;
    }
    return false;
  }

  void append(const double* values) {
    last_ = *values;
    if (objective_count_ == 1) return;
    const std::size_t place = size_++ % kColumnLength;
    if (place == 0) columns_.resize(columns_.size() + objective_count_ * kColumnLength, kInfinity);
    double* const block = &columns_[columns_.size() - objective_count_ * kColumnLength];
    for (std::size_t k = 0; k < objective_count_; ++k) block[k * kColumnLength + place] = values[k];
  }

 private:
  std::size_t objective_count_;
  std::size_t size_ = 0;
  double last_ = kInfinity;
  Aligned<double> columns_;
  Covering covering_ = light_path().covering;
};

}  // namespace

void Member::set_outcome(const Score& new_score, const Outputs& outputs) {
  score = new_score;
  objective_count = std::isfinite(score.value) ? outputs.objectives.size() : 0;
  f = {};
  std::copy_n(outputs.objectives.begin(), objective_count, f.begin());
}

void Member::state(Serializer& serializer) {
  serializer.lists(x);
  serializer.bounded(objective_count, kMaxObjectives);
  // A failed member saves no values, and its place may hold those of a known row.
  if (serializer.restoring()) f = {};
  serializer.words(f.data(), objective_count);
  serializer.fields(score);
  serializer.require(score.violation >= 0 && score.equality_violation >= 0);
  serializer.require(std::all_of(f.begin(), f.end(), [](double v) { return std::isfinite(v); }));
}

void members_state(Serializer& serializer, Members& members, std::size_t dim) {
  serializer.lists(members);
  for (const Member& member : members) serializer.require(member.x.size() == dim);
}

double infeasibility(const Member& member, const Ordering& ordering) {
  const double excess = ordering.infeasibility(member.score);
  return member.objective_count > 0 ? excess : std::max(excess, std::numeric_limits<double>::min());
}

int compare(const Member& a, const Member& b, const Ordering& ordering) {
  const double excess_a = infeasibility(a, ordering);
  const double excess_b = infeasibility(b, ordering);
  if (excess_a != excess_b) return excess_a < excess_b ? -1 : 1;
  const std::size_t objective_count = std::min(a.objective_count, b.objective_count);
  return static_cast<int>(covers(b.f.data(), a.f.data(), objective_count)) -
         static_cast<int>(covers(a.f.data(), b.f.data(), objective_count));
}

std::vector<Indices> sort_into_fronts(const Members& members, const Ordering& ordering,
                                      std::size_t wanted) {
  Vector excess(members.size());
  std::size_t objective_count = 2;
  for (std::size_t i = 0; i < members.size(); ++i) {
    excess[i] = infeasibility(members[i], ordering);
    objective_count = std::max(objective_count, members[i].objective_count);
  }
  const std::vector<Keyed> order = bucket_sorted(
      members.size(), [&](std::size_t i) { return excess[i] > 0 ? kInfinity : members[i].f[0]; },
      [&](std::size_t a, std::size_t b) {
        return std::tie(excess[a], members[a].f, a) < std::tie(excess[b], members[b].f, b);
      });

  std::vector<Indices> fronts;
  std::vector<GrowingFront> growing;
  std::size_t open = 0;  // the first front of this violation
  std::size_t rank = 0;
  for (std::size_t place = 0; place < order.size(); ++place) {
    const std::size_t i = order[place].index;
    const std::size_t before = order[place > 0 ? place - 1 : 0].index;
    const bool worse = excess[i] != excess[before];
    if (worse && place >= wanted) break;
    if (worse) open = fronts.size();
    const Objectives& f = members[i].f;
    // Equal members stand together, and share a front.
    if (worse || f[0] != members[before].f[0] || f != members[before].f) {
      rank = open;
      while (rank < fronts.size() && growing[rank].covers(&f[1])) ++rank;
    }
    if (rank == fronts.size()) {
      fronts.emplace_back().reserve(rank == 0 ? order.size() : 32);
      growing.emplace_back(objective_count - 1);
    }
    fronts[rank].push_back(i);
    growing[rank].append(&f[1]);
  }
  std::size_t needed = 0;
  for (std::size_t held = 0; needed < fronts.size() && held < wanted; ++needed) {
    held += fronts[needed].size();
  }
  fronts.resize(needed);
  return fronts;
}

void keep_only(Members& members, const Indices& kept, std::vector<Vector>* spare) {
  Members chosen;
  chosen.reserve(members.size());
  for (const std::size_t i : kept) chosen.push_back(std::move(members[i]));
  for (Member& member : members) {
    if (spare != nullptr && !member.x.empty()) spare->push_back(std::move(member.x));
  }
  members = std::move(chosen);
}

}  // namespace wolfcore::fronts
