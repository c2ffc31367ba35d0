#include "algorithms/fronts/members.hpp"

#include <cmath>
#include <limits>
#include <tuple>

namespace wolfcore::fronts {
namespace {

// Whether one of the rows has no entry above `late`. They are a front's objectives but for the
// first, and `late` follows them all in lexicographic order (Zhang, Tian, Cheng and Jin 2015).
bool covered_by(const Vector& rows, const double* late, std::size_t width) {
  if (width <= 1) return rows.back() <= *late;
  if (width == 2) {
    double least = kInfinity;
    for (std::size_t i = 0; i < rows.size(); i += 2) {
      least = std::min(least, std::max(rows[i] - late[0], rows[i + 1] - late[1]));
    }
    return least <= 0;
  }
  for (std::size_t i = rows.size(); i > 0; i -= width) {
    if (covers(&rows[i - width], late, width)) return true;
  }
  return false;
}

}  // namespace

void Member::set_outcome(const Score& new_score, const Outputs& outputs) {
  score = new_score;
  width = std::isfinite(score.value) ? outputs.objectives.size() : 0;
  f = {};
  std::copy_n(outputs.objectives.begin(), width, f.begin());
}

void Member::state(Serializer& serializer) {
  serializer.lists(x);
  serializer.bounded(width, kMaxObjectives);
  serializer.words(f.data(), width);
  serializer.fields(score);
  serializer.require(score.violation >= 0 && score.imbalance >= 0);
  serializer.require(std::all_of(f.begin(), f.end(), [](double v) { return std::isfinite(v); }));
}

void members_state(Serializer& serializer, Members& members, std::size_t dim) {
  serializer.lists(members);
  for (const Member& member : members) serializer.require(member.x.size() == dim);
}

double infeasibility(const Member& member, const Ordering& ordering) {
  const double excess = ordering.infeasibility(member.score);
  return member.width > 0 ? excess : std::max(excess, std::numeric_limits<double>::min());
}

int compare(const Member& a, const Member& b, const Ordering& ordering) {
  const double excess_a = infeasibility(a, ordering);
  const double excess_b = infeasibility(b, ordering);
  if (excess_a != excess_b) return excess_a < excess_b ? -1 : 1;
  const std::size_t width = std::min(a.width, b.width);
  return static_cast<int>(covers(b.f.data(), a.f.data(), width)) -
         static_cast<int>(covers(a.f.data(), b.f.data(), width));
}

std::vector<Indices> sort_into_fronts(const Members& members, const Ordering& ordering,
                                      std::size_t wanted) {
  struct Key {
    double excess, first;
    std::size_t index;
  };
  std::vector<Key> keys(members.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    keys[i] = {infeasibility(members[i], ordering), members[i].f[0], i};
  }
  std::sort(keys.begin(), keys.end(), [&](const Key& a, const Key& b) {
    if (a.excess != b.excess) return a.excess < b.excess;
    if (a.first != b.first) return a.first < b.first;
    return std::tie(members[a.index].f, a.index) < std::tie(members[b.index].f, b.index);
  });

  std::size_t width = 1;
  for (const Member& member : members) width = std::max(width + 1, member.width) - 1;
  std::vector<Indices> fronts;
  std::vector<Vector> rows;
  std::size_t open = 0;  // the first front of this violation
  std::size_t rank = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool worse = i > 0 && keys[i].excess != keys[i - 1].excess;
    if (worse && i >= wanted) break;
    if (worse) open = fronts.size();
    const Objectives& f = members[keys[i].index].f;
    // Equal members stand together, and share a front.
    if (i == 0 || worse || keys[i].first != keys[i - 1].first ||
        f != members[keys[i - 1].index].f) {
      rank = open;
      while (rank < fronts.size() && covered_by(rows[rank], &f[1], width)) ++rank;
    }
    if (rank == fronts.size()) {
      const std::size_t room = rank == 0 ? keys.size() : 16;
      fronts.emplace_back().reserve(room);
      rows.emplace_back().reserve(room * width);
    }
    fronts[rank].push_back(keys[i].index);
    for (std::size_t k = 1; k <= width; ++k) rows[rank].push_back(f[k]);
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
