// Evaluated points with several objectives, and their order by dominance.
#pragma once

#include "algorithms/common/search.hpp"
#include "engine/algorithm.hpp"
#include "fronts/nondominated_set.hpp"

namespace wolfcore::fronts {

using search::Vector;
using Indices = std::vector<std::size_t>;

struct Member {
  Vector x;
  Objectives f{};
  std::size_t objective_count = 0;  // 0 if the evaluation failed
  Score score;

  void set_outcome(const Score& new_score, const Outputs& outputs);
  void state(Serializer& serializer);
};

using Members = std::vector<Member>;

// Refuses members whose points are not of `dim` numbers.
void members_state(Serializer& serializer, Members& members, std::size_t dim);

// 0 if feasible. A point without values ranks after every point that meets the constraints.
double infeasibility(const Member& member, const Ordering& ordering);

// Negative if `a` dominates `b`, positive if `b` dominates `a`, else 0. The smaller violation
// dominates, and the objectives decide between equal violations.
int compare(const Member& a, const Member& b, const Ordering& ordering);

// Fronts from the best on, until they hold `wanted` members. Each is in rising order of the first
// objective.
std::vector<Indices> sort_into_fronts(const Members& members, const Ordering& ordering,
                                      std::size_t wanted);

// Whether a value between two others of a variable means anything.
inline bool has_order(VariableKind kind) {
  return kind != VariableKind::unordered && kind != VariableKind::bit;
}

// Leaves the members at `kept`, in that order. `spare` gets the storage of the others' points.
void keep_only(Members& members, const Indices& kept, std::vector<Vector>* spare = nullptr);

}  // namespace wolfcore::fronts
