// The yardstick for speed: GWO's move and Rastrigin's function, with no selection, no records and
// no engine around them. topics/kernel.py compiles it for the path in use.
#include <utility>

#include "random/random.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr std::size_t kLanes = 32;  // which 30 wolves take
constexpr std::size_t kDim = 100;
constexpr std::size_t kLeaders = 3;

struct Coordinate {
  double leaders[kLeaders];
  double centroid;
  double low;
  double high;
};

WOLFCORE_INLINE Vec moved(Vec x, const Coordinate& at, Random& random) {
  constexpr double kScale = -0.3;  // -a / 3 in the middle of a run
  Vec pull = 0.0;
  WOLFCORE_UNROLL
  for (const double leader : at.leaders) {
    const auto [r1, r2] = random.pair();
    pull = fma(r1.symmetric(), abs(fma(-r2.doubled(), leader, x)), pull);
  }
  return clip(fma(kScale, pull, at.centroid), at.low, at.high);
}

// Moves and evaluates one vector of wolves for each of kVector, side by side.
template <std::size_t... kVector>
WOLFCORE_NOINLINE double advance(std::index_sequence<kVector...> /*vectors*/, double* wolves,
                                 const Coordinate* coordinates, Streams& streams,
                                 std::size_t first) {
  constexpr std::size_t kStep = sizeof...(kVector) * kWidth;
  Random random[] = {Random(streams, first + kVector * kWidth)...};
  for (std::size_t j = 0; j < kDim; ++j) {
    const Coordinate at = coordinates[j];
    double* const x = wolves + j * kStep;
    (store(x + kVector * kWidth, moved(load(x + kVector * kWidth), at, random[kVector])), ...);
  }
  Vec sums[] = {Vec(0.0 * kVector)...};
  for (std::size_t j = 0; j < kDim; ++j) {
    const Vec x[] = {load(wolves + j * kStep + kVector * kWidth)...};
    ((sums[kVector] += fma(-10.0, cos_turns(x[kVector]), square(x[kVector]))), ...);
  }
  return (sums[kVector] + ...)[0];
}

template <std::size_t kTogether>
double run(int iterations) {
  Streams streams(1, Purpose::wolves, kLanes);
  Aligned<double> pack(kLanes * kDim);
  std::vector<Coordinate> coordinates(kDim, {{0.9, 1, 1.1}, 1, -5.12, 5.12});
  double total = 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (std::size_t first = 0; first < kLanes; first += kTogether * kWidth) {
      total += advance(std::make_index_sequence<kTogether>(), &pack[first * kDim],
                       coordinates.data(), streams, first);
    }
  }
  return total;
}

}  // namespace

// `together` is 1, 2 or 4 vectors. The sum that it returns keeps the compiler from leaving work
// out.
extern "C" double run_kernel(int together, int iterations) {
  return together == 1   ? run<1>(iterations)
         : together == 2 ? run<2>(iterations)
                         : run<4>(iterations);
}

WOLFCORE_LANES_END
