// Runs an algorithm from more start points than its first batch holds. All are evaluated, and the
// best of them become that batch.
#pragma once

#include "engine/algorithm.hpp"

namespace wolfcore {

std::unique_ptr<Algorithm> with_many_starts(const Blueprint& blueprint, const Setup& setup);

}  // namespace wolfcore
