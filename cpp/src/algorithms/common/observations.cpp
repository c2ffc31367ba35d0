#include "algorithms/common/observations.hpp"

namespace wolfcore::search {
namespace {

constexpr std::size_t kMostNumbers = 250'000;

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

void Observations::state(Serializer& serializer) {
  serializer.fields(points_, numbers_);
  serializer.lists(scores_, outputs_);
  serializer.require(scores_.size() == points_.size() && outputs_.size() == points_.size());
}

}  // namespace wolfcore::search
