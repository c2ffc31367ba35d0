// Compares the user's derivatives with the values, along one random direction. If they are right,
// that costs one evaluation as a rule. If not, it tells the context, and no search uses them again.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class DerivativeCheck final : public Search {
 public:
  DerivativeCheck(Context& context, const EvaluatedPoint& start);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  EvaluatedPoint start_;
  Vector direction_;
  double length_;
  // For the objective and each constraint: the error of its slope at the latest length, and for how
  // many lengths in a row that has been the same.
  Vector errors_, repeats_;
};

// A point as near to x as rounding allows. Unlike x itself, it is not answered from memory.
Vector next_to(const Cube& cube, Vector x);

// Evaluates a point next to the episode's best, which lacks its residuals or derivatives, and makes
// that the episode's best.
class Revisit final : public Search {
 public:
  using Search::Search;

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override { serializer.fields(done_); }

 private:
  bool done_ = false;
};

}  // namespace wolfcore::search
