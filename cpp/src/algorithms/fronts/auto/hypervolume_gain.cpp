#include "algorithms/fronts/auto/hypervolume_gain.hpp"

#include <cmath>

namespace wolfcore::fronts {
namespace {

constexpr std::size_t kRays = 512;
constexpr double kLeastComponent = 1e-9;

// Of the part of the unit ball in which no coordinate is negative.
double orthant_volume(std::size_t dim) {
  double volume = 1;
  for (; dim >= 2; dim -= 2) volume *= kPi / static_cast<double>(2 * dim);
  return volume;
}

double power(double base, std::size_t exponent) {
  double product = 1;
  for (std::size_t k = 0; k < exponent; ++k) product *= base;
  return product;
}

}  // namespace

HypervolumeGain::HypervolumeGain(const Scale& scale, double reference, Stream& random)
    : scale_(scale),
      reference_(reference),
      inverse_directions_(kRays, scale.objective_count),
      front_lengths_(kRays),
      lengths_(kRays),
      volume_of_ray_(orthant_volume(scale.objective_count) / kRays) {
  const std::size_t count = scale.objective_count;
  Objectives direction{};
  for (std::size_t ray = 0; ray < kRays; ++ray) {
    if (count == 2) {  // evenly spaced rays miss no gap
      const double angle = kPi / 2 * (static_cast<double>(ray) + random.uniform()) / kRays;
      direction = {math::cos(angle), math::sin(angle)};
    } else {
      search::fill_normal(direction.data(), count, random);
    }
    const double length = std::sqrt(search::dot(direction.data(), direction.data(), count));
    for (std::size_t k = 0; k < count; ++k) {
      inverse_directions_[k][ray] = length / std::max(std::fabs(direction[k]), kLeastComponent);
    }
  }
}

void HypervolumeGain::measure(const Objectives& f) {
  std::fill(lengths_.begin(), lengths_.end(), kInfinity);
  for (std::size_t k = 0; k < scale_.objective_count; ++k) {
    const double side = 1 - scale_.scaled(f, k) / reference_;
    const double* const inverse = inverse_directions_[k];
    for (std::size_t ray = 0; ray < kRays; ++ray) {
      lengths_[ray] = std::min(lengths_[ray], side * inverse[ray]);
    }
  }
}

void HypervolumeGain::add(const Objectives& f) {
  measure(f);
  for (std::size_t ray = 0; ray < kRays; ++ray) {
    front_lengths_[ray] = std::max(front_lengths_[ray], lengths_[ray]);
  }
}

double HypervolumeGain::operator()(const Objectives& f) {
  measure(f);
  const std::size_t count = scale_.objective_count;
  double gain = 0;
  double lead = -kInfinity;
  for (std::size_t ray = 0; ray < kRays; ++ray) {
    const double ahead = lengths_[ray] - front_lengths_[ray];
    lead = std::max(lead, ahead);
    if (ahead > 0) gain += power(lengths_[ray], count) - power(front_lengths_[ray], count);
  }
  return lead > 0 ? gain * volume_of_ray_ : lead;
}

}  // namespace wolfcore::fronts
