#include "algorithms/baselines/population.hpp"

namespace wolfcore::search {

void Population::select(const Rows& trials, const Scores& trial_scores, const Ordering& ordering) {
  if (size() == 0) {
    points = trials;
    scores = trial_scores;
    return;
  }
  for (std::size_t i = 0; i < std::min(size(), trials.size()); ++i) {
    if (!ordering.better(scores[i], trial_scores[i])) set(i, trials[i], trial_scores[i]);
  }
}

void Population::keep_best(std::size_t count, const Ordering& ordering) {
  if (count >= size()) return;
  std::vector<std::size_t> kept = ranking(scores, ordering);
  kept.resize(count);
  std::sort(kept.begin(), kept.end());
  for (std::size_t i = 0; i < count; ++i) {
    if (kept[i] != i) set(i, points[kept[i]], scores[kept[i]]);
  }
  points.resize(count);
  scores.resize(count);
}

void Population::state(Serializer& serializer) {
  points.state(serializer);
  scores.resize(points.size());
  serializer.fields(scores);
}

std::size_t draw_other(Stream& random, std::size_t count,
                       std::initializer_list<std::size_t> taken) {
  // The answer is the drawn place among the free indices, moved up past each taken one.
  const std::size_t place = random.below(count - taken.size());
  std::size_t index = place;
  for (std::size_t pass = 0; pass < taken.size(); ++pass) {
    const auto passed = [index](std::size_t other) { return other <= index; };
    index = place + static_cast<std::size_t>(std::count_if(taken.begin(), taken.end(), passed));
  }
  return index;
}

double gain(const Score& parent, const Score& trial, const Ordering& ordering) {
  const double before = ordering.infeasibility(parent);
  const double after = ordering.infeasibility(trial);
  return std::clamp(before == after ? parent.value - trial.value : before - after, 1e-300, 1e300);
}

}  // namespace wolfcore::search
