// Wraps the search of a fit, and measures what its error bars need: the Jacobian at the answer, and
// other points that fit nearly as well. It keeps the last evaluations of the budget for that. As a
// run may end sooner, it also measures whenever the incumbent has settled at a new place.
#pragma once

#include <memory>
#include <optional>

#include "algorithms/local/jacobian.hpp"

namespace wolfcore::search {

class ErrorBars final : public Search {
 public:
  ErrorBars(Context& context, std::unique_ptr<Search> search);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void propose_aside(Batch& aside, const Rows& pending) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override { return search_->recommendation(); }
  void report(wolfcore::Findings& findings) const override;

 private:
  // What the open batch is for.
  enum class Purpose : std::uint8_t { search, centre, probes, filling };

  [[nodiscard]] bool applies() const;
  [[nodiscard]] double reserve() const;
  [[nodiscard]] bool near_incumbent() const;
  [[nodiscard]] bool settled() const;
  void begin_measuring(const EvaluatedPoint& centre);
  [[nodiscard]] bool propose_measuring(Batch& batch);
  void propose_filling(Batch& batch);
  void keep_rival(const double* point, const Score& score);

  std::unique_ptr<Search> search_;
  Purpose purpose_ = Purpose::search;
  Batch held_;                   // of the search, while it does not fit the budget
  EvaluatedPoint episode_best_;  // of the search, which the probes must not replace

  TermLayout layout_{0, 0};
  std::size_t equalities_ = 0;
  Vector centre_, terms_;
  std::unique_ptr<Jacobian> jacobian_;
  double cost_ = 0;  // of all measurements
  Score leading_;    // the incumbent's score when it was last clearly improved
  double improved_at_ = 0;

  Rows rivals_;
  Vector rival_values_;
};

}  // namespace wolfcore::search
