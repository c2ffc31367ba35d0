#include "algorithms/fronts/methods.hpp"

#include "fronts/nondominated_set.hpp"
#include "support/text.hpp"

namespace wolfcore::fronts {

Blueprint for_fronts(Blueprint blueprint, ParameterReader& read) {
  FrontSettings front;
  // Room for both ends of each objective.
  front.max_points = read.count("max_points", 10'000, 2 * kMaxObjectives);
  for (std::size_t k = 0; read.has(text("directions[", k, "]")); ++k) {
    front.signs.push_back(read.choice(text("directions[", k, "]"), {"min", "max"}) == 0 ? 1 : -1);
  }
  blueprint.front = front;
  blueprint.reads_outputs = true;
  return blueprint;
}

}  // namespace wolfcore::fronts
