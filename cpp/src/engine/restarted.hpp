// Goes on with a run whose algorithm cannot: it has changed its state since the run was saved, or
// it was given known rows with the wrong constraints. The batch that was open is finished first.
// Then the algorithm starts anew.
#pragma once

#include "engine/wrapper.hpp"

namespace wolfcore {

// What any release can read of an algorithm. Points are rows, in the box.
struct Snapshot {
  std::size_t capacity = 0;
  std::vector<double> batch;
  std::vector<double> population;
  bool restarted = false;
  Layout layout = Layout::blocks;  // of the batch, and so of the gate's saved queue
  std::vector<double> start;       // of the restart; the best point, or empty

  void state(Serializer& serializer);
};

std::vector<double> rows_of(const Points& points);

class Restarted final : public Wrapper {
 public:
  Restarted(const Blueprint& blueprint, const Setup& setup, const Snapshot& snapshot);

  void propose(const Progress& progress) override;
  void move(Span points) override;
  bool accept(const Score* scores, const Ordering& ordering) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Points population() const override;

 private:
  enum class Phase : std::uint8_t { saved_batch, first_batch, running };

  [[nodiscard]] Place place_of(std::size_t point) const override {
    return {phase_ == Phase::saved_batch ? nullptr : inner_.get(), point};
  }
  [[nodiscard]] Algorithm& leader() const override { return *inner_; }

  bool learns_from_rows_;
  PointList starts_;
  Setup setup_;
  std::unique_ptr<Algorithm> inner_;
  Points saved_population_;
  Phase phase_ = Phase::saved_batch;
  // Spent before the restart. The algorithm plans for the rest of the budget only.
  double earlier_iterations_ = 0;
  double earlier_evaluations_ = 0;
};

}  // namespace wolfcore
