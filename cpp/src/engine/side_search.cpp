#include "engine/side_search.hpp"

#include <cmath>

namespace wolfcore {

std::size_t SideSearch::propose(std::vector<double>& x) {
  x.resize(box_.dim);
  const std::size_t member = turn_;
  turn_ = (turn_ + 1) % kSize;
  if (has_closed_in()) members_.clear();
  if (members_.size() < kSize || best_.x.empty()) {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      const double low = box_.low[j];
      x[j] = std::min(low + random_.uniform() * (box_.high[j] - low), box_.high[j]);
    }
    return member;
  }
  const std::size_t first = random_.below(kSize);
  const std::vector<double>& plus = members_[first].x;
  const std::vector<double>& minus = members_[(first + 1 + random_.below(kSize - 1)) % kSize].x;
  const double weight = 0.4 + 0.6 * random_.uniform();
  // Few coordinates at a time suit a separable function, and most of them any other.
  const double crossover = random_.uniform() < 0.5 ? 0.1 : 0.9;
  const std::size_t forced = random_.below(box_.dim);
  x = members_[member].x;
  for (std::size_t j = 0; j < box_.dim; ++j) {
    if (random_.uniform() >= crossover && j != forced) continue;
    const double mutant = x[j] + weight * (best_.x[j] - x[j]) + weight * (plus[j] - minus[j]);
    const double inside = std::clamp(mutant, box_.low[j], box_.high[j]);
    x[j] = mutant == inside ? mutant : x[j] + (inside - x[j]) / 2;
  }
  return member;
}

bool SideSearch::has_closed_in() const {
  if (members_.size() < kSize) return false;
  for (std::size_t j = 0; j < box_.dim; ++j) {
    const double near = std::max(box_.grid[j], 1e-9 * (box_.high[j] - box_.low[j]));
    for (const EvaluatedPoint& member : members_) {
      if (std::fabs(member.x[j] - members_[0].x[j]) > near) return false;
    }
  }
  return true;
}

void SideSearch::accept(std::size_t member, const EvaluatedPoint& point, const Ordering& ordering) {
  if (members_.size() < kSize) {
    members_.push_back({point.x, point.score, {}});
  } else if (!ordering.better(members_[member].score, point.score)) {
    members_[member] = {point.x, point.score, {}};
  }
}

void SideSearch::note(const EvaluatedPoint& point, const Ordering& ordering) {
  if (ordering.better(point.score, best_.score)) best_ = {point.x, point.score, {}};
}

void SideSearch::state(Serializer& serializer) {
  serializer.fields(random_, best_);
  serializer.lists(members_);
  serializer.bounded(turn_, kSize - 1);
  serializer.require(members_.size() <= kSize && (best_.x.empty() || box_.holds(best_.x)));
  for (const EvaluatedPoint& member : members_) serializer.require(box_.holds(member.x));
}

}  // namespace wolfcore
