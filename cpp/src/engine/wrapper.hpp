// An algorithm that is made of others. Each call that it does not change reaches them from here.
#pragma once

#include "engine/algorithm.hpp"

namespace wolfcore {

std::vector<double> row_of(const Points& points, std::size_t point);

class Wrapper : public Algorithm {
 public:
  Points& batch() override { return batch_; }

  [[nodiscard]] bool must_evaluate(std::size_t point) const override;
  [[nodiscard]] bool samples_answer(std::size_t point) const override;
  [[nodiscard]] bool wants_derivatives(std::size_t point) const override;
  [[nodiscard]] const char* source(std::size_t point) const override;
  void replace(std::size_t place, const double* point) override;

  void receive(const EvaluatedPoint& point, const Ordering& ordering) override;
  bool propose_aside(const PointList& pending, const Progress& progress,
                     std::vector<double>& point) override;
  [[nodiscard]] Points population() const override { return leader().population(); }
  [[nodiscard]] const char* convergence() const override { return leader().convergence(); }
  [[nodiscard]] bool trusts_best() const override { return leader().trusts_best(); }
  void report(Findings& findings) const override { leader().report(findings); }
  [[nodiscard]] double coefficient() const override { return leader().coefficient(); }

 protected:
  struct Place {
    Algorithm* algorithm;  // null for a point of the wrapper's own
    std::size_t point;
  };

  // Where a point of the batch came from.
  [[nodiscard]] virtual Place place_of(std::size_t point) const = 0;
  // The one that speaks for all about the answer.
  [[nodiscard]] virtual Algorithm& leader() const = 0;

  // Copies part of the leader's batch, for a wrapper that has no other.
  void copy_from_leader(Span points);
  // Hands a point of the batch to the leader as a row from outside.
  void pass_on(std::size_t point, const Score& score, const std::vector<Outputs>& outputs,
               const Ordering& ordering);

  Points batch_{0, 0};
};

}  // namespace wolfcore
