// Improves the best point: SQP if it has constraints or residuals, or else a descent. The user's
// derivatives are checked before their first use, and where they have led to a new incumbent or to
// a halt. Then come
// moves of the discrete variables, and sweeps along the axes and along learnt directions for as
// long as they find better dips.
#pragma once

#include "algorithms/common/budgeted_search.hpp"
#include "algorithms/local/hopping.hpp"
#include "algorithms/local/sqp.hpp"

namespace wolfcore::search {

class Polish final : public Search {
 public:
  struct Settings {
    double allowance = 0;    // for the sweeps; a descent goes on while it gains
    Score to_beat;           // unless the first descent beats this, nothing follows it
    bool own_scale = false;  // the size of each variable hints at how far it should move
  };

  // What the polishes of a run have learnt.
  struct Experience {
    explicit Experience(std::size_t dim) : visited(dim), hopping(dim) {}

    Rows visited;  // where the latest ones began and ended
    Hopping hopping;
    bool sweeps_paid = false;
    bool derivatives_checked = false;
    // SQP is used while this is above 0. It rises when SQP converges, and falls when it stalls.
    static constexpr double kFirstTrust = 2;
    double trust = kFirstTrust;

    void visit(const Vector& point);
    void state(Serializer& serializer) {
      serializer.fields(visited, hopping, sweeps_paid, derivatives_checked, trust);
    }
  };

  Polish(Context& context, const Settings& settings, Experience& experience);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override { current_.accept(batch); }
  void state(Serializer& serializer) override;

 private:
  enum class Step : std::uint8_t {
    revisit,
    first_check,
    sqp,
    descent,
    exact_descent,
    last_check,
    moves,
    sweep,
    directions,
    ended
  };

  [[nodiscard]] Step next_step(SearchStatus status);
  [[nodiscard]] Step first_step(bool revisited = false) const;
  void begin(Step step);
  [[nodiscard]] bool thorough() const;
  [[nodiscard]] double room() const { return std::min(end_ - context_.spent(), context_.left()); }

  double end_;
  Score to_beat_;
  Score before_moves_;
  Score checked_;  // the incumbent's score when the polish began, or at its last check
  Experience& experience_;
  bool own_scale_;
  Step step_ = Step::descent;
  BudgetedSearch current_;
  Rows directions_;         // none while the axes are swept
  double finds_ = 0;        // of the latest sweep
  std::size_t sweeps_ = 0;  // along these directions
  std::size_t misses_ = 0;  // sweeps in a row that found nothing
  bool worth_learning_ = true;
};

}  // namespace wolfcore::search
