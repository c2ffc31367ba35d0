// Goes on with a run whose algorithm has changed its state since the run was saved. The batch that
// was open is finished first. Then the algorithm starts anew, from the best point.
#pragma once

#include "engine/algorithm.hpp"

namespace wolfcore {

// What any release can read of an algorithm. Points are rows, in the box.
struct Snapshot {
  std::size_t capacity = 0;
  std::vector<double> batch;
  std::vector<double> population;
  bool restarted = false;
  std::vector<double> start;  // of the restart; empty if there was no best point

  void state(Serializer& serializer);
};

std::vector<double> rows_of(const Points& points);

class Restarted final : public Algorithm {
 public:
  Restarted(const Blueprint& blueprint, const Setup& setup, const Snapshot& snapshot);

  Points& batch() override { return batch_; }
  void propose(const Progress& progress) override;
  void move(Span points) override;
  [[nodiscard]] bool must_evaluate(std::size_t point) const override;
  [[nodiscard]] bool samples_answer(std::size_t point) const override;
  bool accept(const Score* scores, const Ordering& ordering) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Points population() const override;
  [[nodiscard]] const char* convergence() const override { return inner_->convergence(); }

 private:
  enum class Phase : std::uint8_t { saved_batch, first_batch, running };

  std::vector<std::vector<double>> starts_;
  Setup setup_;
  std::unique_ptr<Algorithm> inner_;
  Points batch_;
  Points saved_population_;
  Phase phase_ = Phase::saved_batch;
  // Spent before the restart. The algorithm plans for the rest of the budget only.
  double earlier_iterations_ = 0;
  double earlier_evaluations_ = 0;
};

}  // namespace wolfcore
