// Where a front runs along a curved constraint, a point between two of its points may be just
// outside. Newton steps bring it back, with slopes that are shared between nearby points.
#pragma once

#include "algorithms/fronts/members.hpp"
#include "algorithms/local/jacobian.hpp"

namespace wolfcore::fronts {

class Corrector {
 public:
  explicit Corrector(search::Context& context) : context_(context) {}

  // Takes an infeasible point that was meant to fill a gap. Returns whether it will be corrected.
  bool add(const Member& member, const Outputs& outputs);
  // Appends the next step of each point, and any points that measure slopes.
  void propose(search::Rows& batch);
  // Takes the evaluations of what it proposed last.
  void accept(const Member* members, const Outputs* outputs, std::size_t count);
  void state(Serializer& serializer);

 private:
  // A point with its inequalities and then its equalities, and the slopes of each, row by row.
  struct Linearisation {
    Vector x, terms, slopes;
    std::size_t steps = 0;
    void state(Serializer& serializer);
  };

  [[nodiscard]] Vector terms_of(const Member& member, const Outputs& outputs) const;
  [[nodiscard]] search::Jacobian differences_at(const Vector& x) const;
  [[nodiscard]] Vector newton_step(const Linearisation& point) const;
  void remember(Linearisation point);

  search::Context& context_;
  std::size_t inequalities_ = 0, term_count_ = 0;
  std::vector<Linearisation> known_;     // whose slopes were measured, or have worked
  std::vector<Linearisation> waiting_;   // for their next step
  std::vector<Linearisation> measured_;  // at most one, which waits for its slopes
  double allowance_ = 0;                 // the points to take before slopes may be measured again
};

}  // namespace wolfcore::fronts
