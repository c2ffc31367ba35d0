#include "algorithms/rivals/population_method.hpp"

#include "algorithms/common/search.hpp"

namespace wolfcore {

void ScoredPoints::state(Serializer& serializer) {
  serializer.fields(points, scores);
  serializer.require(points.size() == size());
}

PopulationMethod::PopulationMethod(std::size_t pop_size, const Setup& setup, Scatter scatter)
    : box_(setup.box),
      streams_(setup.seed, Purpose::wolves, setup.require_points(kMostPointSets, pop_size)),
      trials_(scatter(pop_size, box_, streams_)),
      members_(trials_),
      best_(box_.dim),
      spare_(trials_) {}

Points PopulationMethod::population() const {
  return iterations_ == 0 ? trials_.points : members_.points;
}

void PopulationMethod::propose(const Progress& progress) {
  share_ = progress.iterations / progress.rounds(size());
  begin_iteration(progress);
  plan();
}

bool PopulationMethod::accept(const Score* scores, const Ordering& ordering) {
  ordering_ = ordering;
  std::copy_n(scores, size(), trials_.scores.begin());
  const Score* best =
      std::min_element(scores, scores + size(),
                       [&](const Score& a, const Score& b) { return ordering.better(a, b); });
  if (iterations_ == 0 || ordering.better(*best, best_score_)) {
    best_score_ = *best;
    trials_.points.get(static_cast<std::size_t>(best - scores), best_.data());
  }
  if (iterations_ == 0) keep_trials();
  survive();
  ++iterations_;
  return true;
}

void PopulationMethod::state(Serializer& serializer) {
  serializer.fields(streams_, trials_, members_, best_, best_score_, ordering_.slack, share_,
                    iterations_);
  serializer.require(share_ >= 0 && share_ <= 1);
  own_state(serializer);
  if (serializer.restoring()) plan();
}

void PopulationMethod::keep_trials() { members_ = trials_; }

void PopulationMethod::keep_better(const ScoredPoints& candidates) {
  for (std::size_t i = 0; i < size(); ++i) {
    if (!ordering_.better(members_.scores[i], candidates.scores[i])) members_.set(i, candidates, i);
  }
}

void PopulationMethod::keep_best() {
  std::vector<Score> scores = members_.scores;
  // A trial that beats no member is spared the sort.
  std::vector<std::size_t> entrants;
  const Score worst =
      *std::max_element(scores.begin(), scores.end(),
                        [&](const Score& a, const Score& b) { return ordering_.better(a, b); });
  scores.reserve(2 * size());
  entrants.reserve(size());
  for (std::size_t i = 0; iterations_ > 0 && i < size(); ++i) {
    if (!ordering_.better(trials_.scores[i], worst)) continue;
    entrants.push_back(i);
    scores.push_back(trials_.scores[i]);
  }
  const std::vector<std::size_t> order = ranking(scores);
  for (std::size_t i = 0; i < size(); ++i) {
    const bool stays = order[i] < size();
    spare_.set(i, stays ? members_ : trials_, stays ? order[i] : entrants[order[i] - size()]);
  }
  std::swap(members_, spare_);
}

void PopulationMethod::average_members(std::vector<double>& mean) const {
  std::fill(mean.begin(), mean.end(), 0.0);
  const double weight = 1 / static_cast<double>(size());
  for (std::size_t i = 0; i < size(); ++i) {
    const double* const member = members_.points.point(i);
    for (std::size_t j = 0; j < box_.dim; ++j) mean[j] += weight * member[j * kBlock];
  }
}

std::vector<std::size_t> PopulationMethod::ranking(const std::vector<Score>& scores) const {
  return search::ranking(scores, ordering_);
}

}  // namespace wolfcore
