// Points with their scores, as the differential evolutions keep them.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

struct Population {
  explicit Population(std::size_t dim) : points(dim) {}

  Rows points;
  Scores scores;

  [[nodiscard]] std::size_t size() const { return scores.size(); }
  void set(std::size_t i, const double* point, const Score& score) {
    points.set(i, point);
    scores[i] = score;
  }
  // Each trial replaces its parent unless it is worse. The first trials become the population.
  void select(const Rows& trials, const Scores& trial_scores, const Ordering& ordering);
  // Drops the worst members; the others keep their order.
  void keep_best(std::size_t count, const Ordering& ordering);
  void state(Serializer& serializer);
};

// A draw from 0 .. count - 1 that is none of `taken`, which must all differ.
std::size_t draw_other(Stream& random, std::size_t count, std::initializer_list<std::size_t> taken);

// How much a trial has gained on its parent: in infeasibility if that differs, else in value.
// Always finite and above 0.
double gain(const Score& parent, const Score& trial, const Ordering& ordering);

// The weighted mean of squares over the weighted mean.
class LehmerMean {
 public:
  void add(double value, double weight) {
    sum_ += weight * value;
    squares_ += weight * value * value;
  }
  [[nodiscard]] double value() const { return sum_ > 0 ? squares_ / sum_ : 0; }

 private:
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace wolfcore::search
