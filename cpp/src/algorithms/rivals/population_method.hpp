// The bookkeeping that the rivals share. Each member of a population makes one trial an iteration,
// and a rule of survival then forms the next population.
#pragma once

#include <vector>

#include "engine/algorithm.hpp"
#include "random/stream.hpp"

namespace wolfcore {

// The trials, the members, a spare and at most two more sets that a method keeps.
inline constexpr double kMostPointSets = 5;

struct ScoredPoints {
  Points points;
  std::vector<Score> scores;

  explicit ScoredPoints(const Points& unscored) : points(unscored), scores(unscored.size()) {}
  [[nodiscard]] std::size_t size() const { return scores.size(); }
  void set(std::size_t i, const ScoredPoints& from, std::size_t k) {
    points.set(i, from.points, k);
    scores[i] = from.scores[k];
  }
  void state(Serializer& serializer);
};

class PopulationMethod : public Algorithm {
 public:
  Points& batch() final { return trials_.points; }
  [[nodiscard]] Points population() const final;
  void propose(const Progress& progress) final;
  bool accept(const Score* scores, const Ordering& ordering) final;
  void state(Serializer& serializer) final;

 protected:
  using Scatter = Points (*)(std::size_t count, const Box& box, Streams& streams);
  PopulationMethod(std::size_t pop_size, const Setup& setup, Scatter scatter);

  // Draws what the moves of an iteration share, which `own_state` must then list.
  virtual void begin_iteration(const Progress& /*progress*/) {}
  // Works out the rest of what they share. It may read only saved state and draws
  // nothing, as it is also called after a restore.
  virtual void plan() {}
  // Forms the next population from `members_` and the scored `trials_`. At the first call the
  // members are a copy of the trials.
  virtual void survive() = 0;
  virtual void own_state(Serializer& /*serializer*/) {}

  // The rules of survival.
  void keep_trials();
  // Each of `candidates` replaces the member of the same index unless it is worse.
  void keep_better(const ScoredPoints& candidates);
  // The best of the members and the trials together, sorted. On a tie the member comes first.
  void keep_best();

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  void average_members(std::vector<double>& mean) const;
  // Indices from best to worst; ties keep their order.
  [[nodiscard]] std::vector<std::size_t> ranking(const std::vector<Score>& scores) const;
  // For a generation of two iterations: whether the trials are those of its first.
  [[nodiscard]] bool first_phase() const { return iterations_ % 2 == 1; }

  const Box& box_;
  Streams streams_;
  ScoredPoints trials_;
  ScoredPoints members_;
  std::vector<double> best_;  // the best point so far
  Ordering ordering_;
  double share_ = 0;  // t / T of the papers: the share of the iterations that is done

 private:
  ScoredPoints spare_;
  Score best_score_;
  std::uint64_t iterations_ = 0;
};

}  // namespace wolfcore
