#include "algorithms/common/observations.hpp"

namespace wolfcore::search {
namespace {

constexpr std::size_t kMostNumbers = 400'000;

}  // namespace

bool Observations::full() const { return size() >= kMostRows || numbers_ >= kMostNumbers; }

void Observations::add(const double* point, const Score& score, const Outputs& outputs) {
  if (full()) return;
  points_.append(point);
  scores_.push_back(score);
  Outputs& kept = outputs_.emplace_back();
  kept.objectives = outputs.objectives;
  kept.inequalities = outputs.inequalities;
  kept.equalities = outputs.equalities;
  kept.tolerances = outputs.tolerances;
  numbers_ += points_.dim() + kept.inequalities.size() + kept.equalities.size();
}

bool Observations::half_full() const {
  return 2 * size() >= kMostRows || 2 * numbers_ >= kMostNumbers;
}

void Observations::discard() {
  *this = Observations(points_.dim());
  numbers_ = kMostNumbers;
}

bool Observations::end_pending(const double* point) {
  for (std::size_t i = 0; i < pending_.size(); ++i) {
    if (!std::equal(point, point + pending_.dim(), pending_[i])) continue;
    pending_.set(i, pending_[pending_.size() - 1]);
    pending_.resize(pending_.size() - 1);
    return true;
  }
  return false;
}

void Observations::state(Serializer& serializer) {
  serializer.fields(points_, pending_, given_, numbers_);
  serializer.lists(scores_, outputs_);
  serializer.require(scores_.size() == points_.size() && outputs_.size() == points_.size());
}

}  // namespace wolfcore::search
