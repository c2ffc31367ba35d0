// Takes the unordered choices out of the hands of a population search for numbers. Each is drawn
// from a pool of options, into which the best points of each generation put theirs: a form of
// Baluja's population-based incremental learning (1994) that suits any number of options.
#pragma once

#include <memory>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {

// The pools are filled from `start`, but for a share `spread` that is drawn at random. Without
// unordered choices it returns `numbers` itself.
std::unique_ptr<Search> with_choices(Context& context, std::unique_ptr<Search> numbers,
                                     const Vector& start, double spread);

}  // namespace wolfcore::search
