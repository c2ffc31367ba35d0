#include "fronts/thinning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "simd/math.hpp"

namespace wolfcore {
namespace {

// The rows order[first] .. order[last - 1], and the box around them.
struct Cell {
  std::size_t first = 0, last = 0;
  double diagonal = 0;   // squared
  std::size_t axis = 0;  // of the longest side
  double middle = 0;     // of that side

  bool operator<(const Cell& other) const {
    return std::tuple(diagonal, last - first, first) <
           std::tuple(other.diagonal, other.last - other.first, other.first);
  }
};

// Halves the largest cell until there are enough, and takes one row from each.
class Thinning {
 public:
  Thinning(std::vector<double> values, std::size_t objectives)
      : values_(std::move(values)), width_(objectives), order_(values_.size() / width_) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  std::vector<std::size_t> choose(std::size_t count) {
    if (order_.size() <= count) return order_;
    std::vector<std::size_t> chosen = take_extremes(count);
    if (chosen.size() < count) {
      std::priority_queue<Cell> cells;
      cells.push(cell(0, order_.size()));
      while (chosen.size() + cells.size() < count) {
        const Cell largest = cells.top();
        cells.pop();
        const std::size_t cut = halve(largest);
        cells.push(cell(largest.first, cut));
        cells.push(cell(cut, largest.last));
      }
      for (; !cells.empty(); cells.pop()) chosen.push_back(central(cells.top()));
    }
    std::sort(chosen.begin(), chosen.end());
    return chosen;
  }

 private:
  double& at(std::size_t row, std::size_t k) { return values_[row * width_ + k]; }

  // Scales each objective to [0, 1] too.
  std::vector<std::size_t> take_extremes(std::size_t count) {
    std::vector<std::size_t> extremes(2 * width_);
    for (std::size_t k = 0; k < width_; ++k) {
      const auto [least, greatest] =
          std::minmax_element(order_.begin(), order_.end(),
                              [&](std::size_t a, std::size_t b) { return at(a, k) < at(b, k); });
      extremes[k] = *least;
      extremes[width_ + k] = *greatest;
      // Halves cannot overflow.
      const double low = at(*least, k) / 2;
      const double range = at(*greatest, k) / 2 - low;
      for (const std::size_t i : order_) at(i, k) = range > 0 ? (at(i, k) / 2 - low) / range : 0;
    }
    std::vector<std::size_t> chosen;
    for (const std::size_t row : extremes) {
      const auto place = std::find(order_.begin(), order_.end(), row);
      if (place == order_.end() || chosen.size() == count) continue;
      order_.erase(place);
      chosen.push_back(row);
    }
    return chosen;
  }

  std::pair<double, double> side(std::size_t first, std::size_t last, std::size_t k) {
    double low = kInfinity;
    double high = -kInfinity;
    for (std::size_t i = first; i < last; ++i) {
      low = std::min(low, at(order_[i], k));
      high = std::max(high, at(order_[i], k));
    }
    return {low, high};
  }

  Cell cell(std::size_t first, std::size_t last) {
    Cell made{first, last};
    double longest = -1;
    for (std::size_t k = 0; k < width_; ++k) {
      const auto [low, high] = side(first, last, k);
      made.diagonal += (high - low) * (high - low);
      if (high - low <= longest) continue;
      longest = high - low;
      made.axis = k;
      made.middle = (low + high) / 2;
    }
    return made;
  }

  // Returns where the upper part starts. Neither part is empty.
  std::size_t halve(const Cell& whole) {
    std::size_t cut = whole.first;
    for (std::size_t i = whole.first; i < whole.last; ++i) {
      if (at(order_[i], whole.axis) < whole.middle) std::swap(order_[i], order_[cut++]);
    }
    return cut > whole.first ? cut : (whole.first + whole.last) / 2;
  }

  std::size_t central(const Cell& part) {
    const auto apart = [&](std::size_t row) { return std::abs(at(row, part.axis) - part.middle); };
    return *std::min_element(order_.data() + part.first, order_.data() + part.last,
                             [&](std::size_t a, std::size_t b) { return apart(a) < apart(b); });
  }

  std::vector<double> values_;
  std::size_t width_;
  std::vector<std::size_t> order_;
};

}  // namespace

std::vector<std::size_t> thin_evenly(const std::vector<double>& values, std::size_t objectives,
                                     std::size_t count) {
  return Thinning(values, objectives).choose(count);
}

}  // namespace wolfcore
