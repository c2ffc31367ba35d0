#include "algorithms/discrete/move_shares.hpp"

#include <numeric>

namespace wolfcore::search {
namespace {

constexpr std::size_t kDrawsPerUpdate = 16;
// A kind is taken to be average until it has had this many trials, and this part of an equal share.
constexpr double kLeastPriorTrials = 10;
constexpr double kPriorPart = 0.1;

double sum(const Vector& numbers) { return std::accumulate(numbers.begin(), numbers.end(), 0.0); }

}  // namespace

MoveShares::MoveShares(Vector least_shares, double memory)
    : least_shares_(std::move(least_shares)),
      fading_(math::exp(-static_cast<double>(kDrawsPerUpdate) / memory)),
      trials_(least_shares_.size()),
      gains_(trials_),
      shares_(trials_) {}

void MoveShares::update() {
  const double trials = sum(trials_);
  const double gains = sum(gains_);
  const double prior =
      std::max(kLeastPriorTrials, kPriorPart * trials / static_cast<double>(trials_.size()));
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const double earned = gains > 0 ? gains_[k] / gains * trials : trials_[k];
    const double rate = (earned + prior) / (trials_[k] + prior);
    shares_[k] = least_shares_[k] > 0 ? rate * rate * rate : 0;
    trials_[k] *= fading_;
    gains_[k] *= fading_;
  }
  const double scale = (1 - sum(least_shares_)) / sum(shares_);
  for (std::size_t k = 0; k < shares_.size(); ++k)
    shares_[k] = least_shares_[k] + scale * shares_[k];
}

std::size_t MoveShares::draw(Stream& random) {
  if (draws_ == 0) update();
  draws_ = (draws_ + 1) % kDrawsPerUpdate;
  double left = random.uniform();
  for (std::size_t kind = 1; kind < shares_.size(); ++kind) {
    if (left < shares_[kind]) return kind;
    left -= shares_[kind];
  }
  return 0;
}

void MoveShares::state(Serializer& serializer) {
  serializer.fields(trials_, gains_, shares_);
  serializer.bounded(draws_, kDrawsPerUpdate - 1);
}

}  // namespace wolfcore::search
