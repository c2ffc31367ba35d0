// Several packs that search side by side, and pass their best points round a ring.
#pragma once

#include "engine/algorithm.hpp"

namespace wolfcore {

// The parameters are `every` and `migrants`.
Blueprint islands_blueprint(std::vector<Blueprint> packs, const Parameters& parameters);

}  // namespace wolfcore
