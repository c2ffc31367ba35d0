// The portable path's arithmetic against the C library's, bit for bit.
#include <cmath>
#include <vector>

#include "algorithms/rivals/lane_method.hpp"
#include "check.hpp"
#include "random/stream.hpp"
#include "simd/raw_portable_fma.hpp"

namespace wolfcore::test {
namespace {

namespace raw = portable::raw;

bool same_bits(double a, double b) {
  return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
}

bool fma_agrees(double a, double b, double c) {
  // The other lanes hold ordinary numbers, which must not be disturbed.
  const auto among = [](double x, double other) {
    return raw::by_lane([&](std::size_t lane) { return lane == 0 ? x : other; });
  };
  const raw::Real found = raw::emulated_fma(among(a, 0.1), among(b, 10), among(c, -1));
  return same_bits(found[0], std::fma(a, b, c)) && found[1] == 0x1p-54;
}

std::vector<double> edge_values() {
  std::vector<double> values{kNaN};
  for (const double size : {0.0,
                            0x1p-1074,
                            0x1.8p-1030,
                            0x1p-1022,
                            0x1.fffffffffffffp-961,
                            0x1p-900,
                            0x1.0000000000001p-500,
                            0x1p-53,
                            0x1.fffffffffffffp-2,
                            0.5,
                            1.0,
                            0x1.0000000000001p0,
                            1.5,
                            2.5,
                            0x1.fffffffffffffp51,
                            0x1p52,
                            0x1p52 + 1,
                            0x1.fffffffffffffp511,
                            0x1p1023,
                            0x1.fffffffffffffp1023,
                            kInfinity}) {
    values.insert(values.end(), {size, -size});
  }
  return values;
}

// Mantissas that end in long runs of ones or zeros make ties and double roundings likely.
double awkward_number(Stream& random, int exponent) {
  const auto kept = static_cast<int>(random.below(53));
  const double head = std::ldexp(std::floor(std::ldexp(1 + random.uniform(), kept)), -kept);
  const double mantissa = head + (static_cast<double>(random.below(3)) - 1) * 0x1p-52;
  return std::ldexp(random.below(2) == 0 ? mantissa : -mantissa, exponent);
}

}  // namespace

TEST(the_emulated_fma_is_right_at_the_edges) {
  const std::vector<double> values = edge_values();
  for (const double a : values) {
    for (const double b : values) {
      for (const double c : values) CHECK(fma_agrees(a, b, c));
    }
  }
}

TEST(the_emulated_fma_rounds_once) {
  Stream random(1, Purpose::control);
  const auto within = [&](int reach) {
    return static_cast<int>(random.below(2 * static_cast<std::size_t>(reach))) - reach;
  };
  for (int k = 0; k < 500'000; ++k) {
    const int of_a = within(1074);
    const int of_product = within(1074);
    const double a = awkward_number(random, of_a);
    const double b = awkward_number(random, of_product - of_a);
    CHECK(fma_agrees(a, b, awkward_number(random, of_product + within(110))));
    CHECK(fma_agrees(a, b, -a * b));
  }
}

TEST(the_portable_roundings_are_right) {
  for (const double x : edge_values()) {
    CHECK(same_bits(raw::nearest(raw::broadcast(x))[0], std::rint(x)));
    CHECK(same_bits(raw::floor(raw::broadcast(x))[0], std::floor(x)));
  }
}

TEST(the_inverse_cube_root_is_accurate_over_all_sizes) {
  Stream stream(1, Purpose::control);
  for (int trial = 0; trial < 100'000; ++trial) {
    const double x = std::ldexp(1 + stream.uniform(), static_cast<int>(stream.below(2000)) - 1000);
    CHECK(std::fabs(portable::inverse_cube_root(x)[0] * std::cbrt(x) - 1) < 2e-15);
  }
  CHECK(std::isfinite(portable::inverse_cube_root(0.0)[0]));
}

}  // namespace wolfcore::test
