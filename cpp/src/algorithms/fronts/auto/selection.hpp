// Chooses the members of a front that add most to it.
#pragma once

#include "algorithms/fronts/auto/scale.hpp"

namespace wolfcore::fronts {

// Leaves `count` members of `front`, in their order, by dropping the least useful one at a time.
void truncate(Indices& front, std::size_t count, const Members& members);

}  // namespace wolfcore::fronts
