// One row for each iteration.
#pragma once

#include <cstdint>

#include "engine/growing_list.hpp"

namespace wolfcore {

// At the level `full`, the run also keeps its log, which has the points.
enum class HistoryLevel : std::uint8_t { none, summary, full };

struct HistoryRow {
  std::int64_t nfev;
  double best;
  double mean;
  double coefficient;
};

// Values are in the user's sign.
struct History {
  GrowingList<std::int64_t> nfev;
  GrowingList<double> best;
  GrowingList<double> mean;
  GrowingList<double> coefficient;  // empty if the algorithm has none

  void state(Serializer& serializer) {
    serializer.fields(nfev, best, mean, coefficient);
    serializer.require(best.size() == nfev.size() && mean.size() == nfev.size());
  }
};

}  // namespace wolfcore
