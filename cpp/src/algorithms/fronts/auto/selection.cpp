#include "algorithms/fronts/auto/selection.hpp"

#include <numeric>

namespace wolfcore::fronts {
namespace {

// What each member of a front adds to it. With two objectives that is its hypervolume contribution.
// With more it is the distance by which it leads the others, which costs far less to find.
class Contributions {
 public:
  Contributions(const Indices& front, const Members& members)
      : scale_(Scale::of(members, front)),
        count_(front.size()),
        scaled_(scale_.objective_count * count_),
        value_(count_),
        leads_(count_),
        rival_(count_),
        left_(count_) {
    std::iota(left_.begin(), left_.end(), 0);
    const auto protect_best = [&](std::size_t axis, double along, double across) {
      std::pair least{kInfinity, std::size_t{0}};
      for (std::size_t i = 0; i < count_; ++i) {
        least = std::min(least, {scale_.sum(members[front[i]].f, axis, along, across), i});
      }
      value_[least.second] = kInfinity;
    };
    for (std::size_t k = 0; k < scale_.objective_count; ++k) {
      for (std::size_t i = 0; i < count_; ++i) at(i, k) = scale_.scaled(members[front[i]].f, k);
      protect_best(k, 1, kLeastWeight);
      protect_best(k, kLeastWeight, 1);
    }
    for (std::size_t place = 0; place < count_; ++place) measure(place);
  }

  void drop_least() {
    const auto least =
        std::min_element(left_.begin(), left_.end(),
                         [&](std::size_t a, std::size_t b) { return value_[a] < value_[b]; });
    const std::size_t dropped = *least;
    const auto gap = static_cast<std::size_t>(least - left_.begin());
    left_.erase(least);
    if (scale_.objective_count == 2) {
      if (gap > 0) measure(gap - 1);
      if (gap < left_.size()) measure(gap);
    } else if (scale_.objective_count > 2) {
      at(dropped, 0) = kInfinity;
      for (std::size_t place = 0; place < left_.size(); ++place) {
        if (rival_[left_[place]] == dropped) measure(place);
      }
    }
  }

  // Places in the front.
  [[nodiscard]] const Indices& left() const { return left_; }

 private:
  double& at(std::size_t i, std::size_t k) { return scaled_[k * count_ + i]; }

  void measure(std::size_t place) {
    const std::size_t i = left_[place];
    if (value_[i] == kInfinity) return;
    if (scale_.objective_count == 2) {
      const double right = place + 1 < left_.size() ? at(left_[place + 1], 0) : 1;
      const double above = place > 0 ? at(left_[place - 1], 1) : 1;
      value_[i] = (right - at(i, 0)) * (above - at(i, 1));
      return;
    }
    std::fill(leads_.begin(), leads_.end(), 0);
    for (std::size_t k = 0; k < scale_.objective_count; ++k) {
      const double* column = &at(0, k);
      const double own = column[i];
      for (std::size_t other = 0; other < count_; ++other) {
        const double ahead = std::max(column[other], own) - own;
        leads_[other] += ahead * ahead;
      }
    }
    leads_[i] = kInfinity;
    const auto least = std::min_element(leads_.begin(), leads_.end());
    rival_[i] = static_cast<std::size_t>(least - leads_.begin());
    value_[i] = *least;
  }

  Scale scale_;
  std::size_t count_;
  Vector scaled_;  // objective by objective
  Vector value_;   // infinite at the ends of the front
  Vector leads_;
  Indices rival_;  // the member that it leads least
  Indices left_;
};

}  // namespace

void truncate(Indices& front, std::size_t count, const Members& members) {
  if (front.size() <= count) return;
  Contributions contributions(front, members);
  while (contributions.left().size() > count) contributions.drop_least();
  for (std::size_t i = 0; i < count; ++i) front[i] = front[contributions.left()[i]];
  front.resize(count);
}

}  // namespace wolfcore::fronts
