// Rivals whose iteration takes several batches, as a move depends on the outcome of the one before.
// A lane is a coordinate here. Coordinate j draws from stream j % kBlock, which gives the same
// numbers at every width, and what the coordinates share comes from one more stream.
#pragma once

#include <algorithm>

#include "algorithms/rivals/lane_method.hpp"

WOLFCORE_LANES_BEGIN

class RowMethod : public Algorithm {
 public:
  Points& batch() final { return trials_; }
  [[nodiscard]] Points population() const final { return started_ ? members_.points : trials_; }

  void propose(const Progress& progress) final {
    if (step_ == 0) begin_iteration(progress);
    make_trials();
  }

  bool accept(const Score* scores, const Ordering& ordering) final {
    ordering_ = ordering;
    if (!started_) {
      for (std::size_t i = 0; i < size(); ++i) keep(i, i, scores[i]);
      members_.points.get(0, best_.data());
      for (std::size_t i = 0; i < size(); ++i) offer_as_best(i);
      start();
      return started_ = true;
    }
    take(scores);
    step_ = (step_ + 1) % steps_;
    return step_ == 0;
  }

  void state(Serializer& serializer) final {
    serializer.fields(control_, coordinates_, trials_, members_, best_, best_score_,
                      ordering_.slack, started_);
    serializer.bounded(step_, steps_ - 1);
    serializer.require(started_ || trials_.size() == size());
    own_state(serializer);
  }

 protected:
  // An iteration has `steps` batches. Blocks suit an objective best if most batches are large.
  RowMethod(std::size_t pop_size, std::size_t steps, Layout batches, const Setup& setup)
      : box_(setup.box),
        control_(setup.seed, Purpose::control),
        trials_(setup.require_points(kMostPointSets, pop_size), box_.dim, batches),
        members_(Points(pop_size, box_.dim, Layout::rows)),
        best_(padded(box_.dim)),
        coordinates_(setup.seed, Purpose::coordinates, kBlock),
        row_(best_),
        steps_(steps) {
    Streams streams(setup.seed, Purpose::wolves, pop_size);
    const Points first = scatter(pop_size, box_, streams);
    for (std::size_t i = 0; i < pop_size; ++i) trials_.set(i, first, i);
  }

  // When the first members have their scores.
  virtual void start() {}
  virtual void begin_iteration(const Progress& progress) = 0;
  // Sizes and fills the batch of `step_`, and takes its scores.
  virtual void make_trials() = 0;
  virtual void take(const Score* scores) = 0;
  virtual void own_state(Serializer& serializer) = 0;

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  [[nodiscard]] const double* member(std::size_t i) const { return members_.points.point(i); }
  [[nodiscard]] bool beats(const Score& score, std::size_t i) const {
    return ordering_.better(score, members_.scores[i]);
  }

  // Calls work(j, random) for the first coordinate of each vector.
  template <class Work>
  WOLFCORE_INLINE void for_coordinates(Work work) {
    for (std::size_t lane = 0; lane < kBlock; lane += kWidth) {
      Random random(coordinates_, lane);
      for (std::size_t j = lane; j < row_.size(); j += kBlock) work(j, random);
    }
  }

  // Sets the coordinates of a trial to formula(j, random), clipped to the box.
  template <class Formula>
  WOLFCORE_INLINE void fill(std::size_t trial, Formula formula) {
    for_coordinates([&](std::size_t j, Random& random) {
      store(&row_[j], clip(formula(j, random), low(j), high(j)));
    });
    trials_.set(trial, row_.data());
  }

  [[nodiscard]] WOLFCORE_INLINE Vec low(std::size_t j) const { return load(&box_.low[j]); }
  [[nodiscard]] WOLFCORE_INLINE Vec high(std::size_t j) const { return load(&box_.high[j]); }
  [[nodiscard]] WOLFCORE_INLINE Vec best(std::size_t j) const { return load(&best_[j]); }

  // The mean of a set of rows.
  void average(const Points& rows, Aligned<double>& mean) const {
    const double weight = 1 / static_cast<double>(size());
    for (std::size_t j = 0; j < mean.size(); j += kWidth) {
      Vec sum = 0.0;
      for (std::size_t i = 0; i < size(); ++i) sum += weight * load(rows.point(i) + j);
      store(&mean[j], sum);
    }
  }

  // One of the members other than `taken`, if there are `count` to choose from.
  std::size_t draw_other(std::size_t taken, std::size_t count) {
    const std::size_t index = control_.below(count - 1);
    return index >= taken ? index + 1 : index;
  }

  void keep(std::size_t i, std::size_t trial, const Score& score) {
    trials_.get(trial, members_.points.point(i));
    members_.scores[i] = score;
  }

  void offer_as_best(std::size_t i) {
    if (!ordering_.better(members_.scores[i], best_score_)) return;
    best_score_ = members_.scores[i];
    members_.points.get(i, best_.data());
  }

  // The batch's one trial replaces member i if it is better.
  void keep_if_better(std::size_t i, const Score& score) {
    if (!beats(score, i)) return;
    keep(i, 0, score);
    offer_as_best(i);
  }

  const Box& box_;
  Stream control_;
  Points trials_;
  ScoredPoints members_;
  Aligned<double> best_;
  Ordering ordering_;
  std::size_t step_ = 0;

 private:
  Streams coordinates_;
  Aligned<double> row_;
  std::size_t steps_;
  Score best_score_;
  bool started_ = false;
};

WOLFCORE_LANES_END
