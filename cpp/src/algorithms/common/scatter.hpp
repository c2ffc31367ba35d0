#pragma once

#include "engine/algorithm.hpp"
#include "random/random.hpp"

WOLFCORE_LANES_BEGIN

// A first pack in blocks: wolf i draws its coordinates in order from stream i, with 53 bits each.
inline Points scatter(std::size_t count, const Box& box, Streams& streams) {
  Points pack(count, box.dim);
  for (std::size_t first = 0; first < count; first += kWidth) {
    Random random(streams, first);
    double* wolves = pack.point(first);
    for (std::size_t j = 0; j < box.dim; ++j) {
      const Vec x = box.low[j] + random.uniform() * (box.high[j] - box.low[j]);
      store(wolves + j * kBlock, min(x, box.high[j]));
    }
  }
  return pack;
}

WOLFCORE_LANES_END
