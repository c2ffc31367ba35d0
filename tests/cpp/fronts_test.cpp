// The fast structures behind a front, beside plain loops.
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "algorithms/fronts/auto/hypervolume_gain.hpp"
#include "check.hpp"
#include "fronts/bucket_sort.hpp"
#include "fronts/nondominated_set.hpp"
#include "random/stream.hpp"

namespace wolfcore::test {
namespace {

// Near a plane that sinks slowly. A high power crowds the points at its edges, over many decades.
Objectives next_point(Stream& random, std::size_t width, double power, double height) {
  Objectives point{};
  double sum = 0;
  for (std::size_t k = 0; k < width; ++k) sum += point[k] = math::pow(random.uniform(), power);
  const double scale = (1 + height * random.uniform()) / std::max(sum, 1e-300);
  for (std::size_t k = 0; k < width; ++k) point[k] *= scale;
  return point;
}

void compare_with_a_list(std::size_t width, double power) {
  Stream random(width, Purpose::control);
  NondominatedSet set(width);
  std::map<std::size_t, Objectives> list;
  for (std::size_t id = 0; id < 4000; ++id) {
    const Objectives point = next_point(random, width, power, 10 / static_cast<double>(id + 1));
    const bool joins = std::none_of(list.begin(), list.end(), [&](const auto& member) {
      return covers(member.second.data(), point.data(), width);
    });
    std::vector<std::size_t> beaten;
    for (const auto& [other, values] : list) {
      if (joins && covers(point.data(), values.data(), width)) beaten.push_back(other);
    }
    for (const std::size_t other : beaten) list.erase(other);
    if (joins) list[id] = point;

    std::vector<std::size_t> dropped;
    CHECK(set.insert(point.data(), id, dropped) == joins);
    CHECK(dropped == beaten);
  }
  CHECK(set.entries().ids.size() == list.size());
}

}  // namespace

TEST(the_tree_keeps_and_drops_what_a_list_would) {
  for (const std::size_t width : {2, 3, 5, 10}) {
    for (const double power : {1, 10, 100}) compare_with_a_list(width, power);
  }
}

TEST(buckets_sort_keys_of_any_size_with_ties) {
  Stream random(1, Purpose::control);
  for (const double scale : {0.0, 5e-324, 1.0, 1e306}) {
    for (const std::size_t count : {0, 1, 7, 300}) {
      std::vector<std::pair<double, std::size_t>> keys(count);
      for (std::size_t i = 0; i < count; ++i) {
        keys[i] = {i % 9 == 8 ? kInfinity : scale * std::floor(340 * (random.uniform() - 0.5)), i};
      }
      const std::vector<Keyed> sorted =
          bucket_sorted(count, [&](std::size_t i) { return keys[i].first; }, std::less<>());
      std::sort(keys.begin(), keys.end());
      for (std::size_t i = 0; i < count; ++i) CHECK(sorted[i].index == keys[i].second);
    }
  }
}

TEST(rays_measure_the_hypervolume_that_a_point_adds) {
  Stream random(1, Purpose::control);
  for (const std::size_t count : {2, 3, 5}) {
    fronts::Scale scale;
    scale.objective_count = count;
    scale.low.fill(10);
    scale.weight.fill(0.5);  // so the reference point is at 14
    const auto all_at = [](double value) {
      Objectives f{};
      f.fill(value);
      return f;
    };
    Objectives beside = all_at(11);
    beside[0] = 13;
    // Its box has the sides 1/4, 3/4, ..., and the part within the front's has 1/4, 1/2, ...
    const auto others = static_cast<double>(count - 1);
    const double exact = 0.25 * (math::pow(0.75, others) - math::pow(0.5, others));
    constexpr int kRepeats = 100;
    double mean = 0;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      fronts::HypervolumeGain gain(scale, 2, random);
      gain.add(all_at(12));
      mean += gain(beside) / kRepeats;
      CHECK(gain(all_at(12)) == 0);
      CHECK(gain(all_at(13)) < gain(all_at(12.5)) && gain(all_at(12.5)) < 0);
    }
    CHECK(std::fabs(mean / exact - 1) < 0.05);
  }
}

}  // namespace wolfcore::test
