#include "algorithms/local/quadratic_program.hpp"

#include <cmath>
#include <numeric>

#include "algorithms/common/interruption.hpp"

namespace wolfcore::search {
namespace {

// sign * (normal'd - level) <= 0. The rows come first, then the bounds.
struct Constraint {
  std::size_t index = 0;
  int sign = 0;
  double level = 0;
  bool equality = false;
  double multiplier = 0;
};

void rotate(double* a, double* b, double cosine, double sine, std::size_t count) {
  for (std::size_t j = 0; j < count; ++j) {
    const double first = a[j];
    a[j] = cosine * first + sine * b[j];
    b[j] = cosine * b[j] - sine * first;
  }
}

// The paper's method, with one addition. A row whose multiplier reaches the penalty leaves the
// active set and stays broken: its term is then linear, for as long as d stays on that side.
class DualSolver {
 public:
  explicit DualSolver(const QuadraticProgram& program)
      : program_(program),
        dim_(program.gradient.size()),
        rows_(program.ranges.size()),
        basis_(dim_, dim_),
        triangle_(dim_, dim_),
        step_(dim_),
        image_(dim_),
        shift_(dim_),
        direction_(dim_),
        side_(rows_ + dim_),
        is_active_(rows_ + dim_) {
    for (std::size_t i = 0; i < dim_; ++i) {
      basis_[i][i] = 1;
      for (std::size_t k = 0; k < i; ++k) {
        const double entry = program.factor[i][k];
        if (entry != 0) add_scaled(basis_[i], -entry, basis_[k], k + 1);
      }
      for (std::size_t j = 0; j <= i; ++j) basis_[i][j] /= program.factor[i][i];
      add_scaled(step_.data(), -dot(basis_[i], program.gradient.data(), dim_), basis_[i], dim_);
    }
  }

  QuadraticSolution solve() {
    // Rounding can make the method cycle.
    for (std::size_t round = 0; round < 20 + 10 * dim_ + 2 * rows_; ++round) {
      check_interruption();
      const Constraint broken = most_broken();
      if (broken.sign == 0 || !enforce(broken)) break;
    }
    refine();
    QuadraticSolution solution{step_, Vector(rows_)};
    for (std::size_t j = 0; j < dim_; ++j) {
      solution.step[j] = std::clamp(step_[j], program_.bounds[j].low, program_.bounds[j].high);
    }
    for (std::size_t i = 0; i < rows_; ++i) {
      if (side_[i] == 0) continue;
      solution.multipliers[i] = side_[i] * program_.penalty;
      solution.relaxed = true;
    }
    for (const Constraint& each : active_) {
      if (each.index < rows_) solution.multipliers[each.index] += each.sign * each.multiplier;
    }
    return solution;
  }

 private:
  [[nodiscard]] double along(std::size_t index, const double* v) const {
    return index < rows_ ? dot(program_.normals[index], v, dim_) : v[index - rows_];
  }
  [[nodiscard]] double excess(const Constraint& each) const {
    return each.sign * (along(each.index, step_.data()) - each.level);
  }
  [[nodiscard]] Interval range_of(std::size_t i) const {
    const Interval range = i < rows_ ? program_.ranges[i] : program_.bounds[i - rows_];
    if (side_[i] == 0) return range;
    return side_[i] > 0 ? Interval{range.high, kInfinity} : Interval{-kInfinity, range.low};
  }
  [[nodiscard]] double penalty(const Constraint& each) const {
    return each.index < rows_ ? program_.penalty : kInfinity;
  }
  // How far its multiplier may rise or fall. That of an equality may change its sign.
  [[nodiscard]] double room(const Constraint& each, bool rising) const {
    if (rising) return penalty(each) - each.multiplier;
    return each.multiplier + (each.equality ? penalty(each) : 0);
  }

  // Only those found broken are looked at again, until all of them are met. The likely rows go
  // before the others, most of which would only join the active set to leave it again.
  Constraint most_broken() {
    if (const Constraint worst = most_broken_suspect(); worst.sign != 0) return worst;
    suspects_ = program_.likely_active;
    if (const Constraint worst = most_broken_suspect(); worst.sign != 0) return worst;
    suspects_.resize(rows_ + dim_);
    std::iota(suspects_.begin(), suspects_.end(), 0);
    return most_broken_suspect();
  }

  Constraint most_broken_suspect() {
    const double rounding = 1e-13 * largest_magnitude(step_);
    Constraint worst;
    double most = 0;
    std::size_t kept = 0;
    for (const std::size_t i : suspects_) {
      if (is_active_[i] != 0) continue;
      const Interval range = range_of(i);
      const double over = range.excess(along(i, step_.data()));
      if (!(std::fabs(over) > rounding)) continue;
      suspects_[kept++] = i;
      if (std::fabs(over) <= most) continue;
      most = std::fabs(over);
      worst = {i, over > 0 ? 1 : -1, over > 0 ? range.high : range.low, range.low == range.high};
    }
    suspects_.resize(kept);
    return worst;
  }

  // Step 2 of the paper: raises the multiplier of a broken constraint until it is met.
  bool enforce(Constraint added) {
    for (;;) {
      const std::size_t count = active_.size();
      const double freedom = project(added);
      double length = freedom > 0 ? std::max(excess(added), 0.0) / freedom : kInfinity;
      const bool given_up = room(added, true) < length;
      if (given_up) length = room(added, true);
      std::size_t leaving = count;
      for (std::size_t k = 0; k < count; ++k) {
        const double gap = std::max(room(active_[k], shift_[k] < 0), 0.0);
        if (!(gap < length * std::fabs(shift_[k]))) continue;
        length = gap / std::fabs(shift_[k]);
        leaving = k;
      }
      if (!std::isfinite(length)) return false;
      if (freedom > 0) add_scaled(step_.data(), -length, direction_.data(), dim_);
      for (std::size_t k = 0; k < count; ++k) active_[k].multiplier -= length * shift_[k];
      added.multiplier += length;
      if (leaving == count) {
        if (given_up) side_[added.index] += added.sign;
        if (!given_up) activate(added);
        return true;
      }
      const Constraint& left = active_[leaving];
      if (shift_[leaving] < 0) side_[left.index] += left.sign;
      if (shift_[leaving] > 0 && left.equality) side_[left.index] -= left.sign;
      deactivate(leaving);
    }
  }

  // Finds the paper's d, r and z. Returns z'n, or 0 if the active normals span the new one.
  double project(const Constraint& added) {
    const std::size_t count = active_.size();
    std::fill(direction_.begin(), direction_.end(), 0.0);
    for (std::size_t k = 0; k < dim_; ++k) {
      image_[k] = added.sign * along(added.index, basis_[k]);
      if (k >= count) add_scaled(direction_.data(), image_[k], basis_[k], dim_);
    }
    shift_ = image_;
    for (std::size_t k = count; k-- > 0;) {
      shift_[k] /= triangle_[k][k];
      add_scaled(shift_.data(), -shift_[k], triangle_[k], k);
    }
    const double freedom = dot(image_.data() + count, image_.data() + count, dim_ - count);
    return freedom > 1e-22 * dot(image_.data(), image_.data(), dim_) ? freedom : 0;
  }

  // One reflection takes the place of the paper's rotations, at a third of their cost.
  void activate(const Constraint& added) {
    const std::size_t count = active_.size();
    double* const tail = &image_[count];
    const double length = std::copysign(std::sqrt(dot(tail, tail, dim_ - count)), *tail);
    add_scaled(direction_.data(), length, basis_[count], dim_);
    *tail += length;
    // Backwards, since the last rows are still in the cache.
    for (std::size_t k = dim_; k-- > count;) {
      add_scaled(basis_[k], -image_[k] / *tail / length, direction_.data(), dim_);
    }
    *tail = -length;
    triangle_.set(count, image_.data());
    active_.push_back(added);
    is_active_[added.index] = 1;
  }

  void deactivate(std::size_t place) {
    is_active_[active_[place].index] = 0;
    active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(place));
    // Each column takes the rotations of those before it, and then gives its own.
    std::vector<std::pair<double, double>> turns;
    for (std::size_t k = place; k < active_.size(); ++k) {
      double* const column = triangle_[k];
      std::copy_n(triangle_[k + 1], k + 2, column);
      double* pair = column + place;
      for (const auto& [cosine, sine] : turns) {
        rotate(pair, pair + 1, cosine, sine, 1);
        ++pair;
      }
      const double length = std::sqrt(dot(pair, pair, 2));
      const auto [cosine, sine] = turns.emplace_back(pair[0] / length, pair[1] / length);
      rotate(pair, pair + 1, cosine, sine, 1);
      rotate(basis_[k], basis_[k + 1], cosine, sine, dim_);
    }
  }

  // The walk from a distant free minimum leaves rounding errors in the active constraints.
  void refine() {
    for (std::size_t k = 0; k < active_.size(); ++k) {
      add_scaled(step_.data(), -excess(active_[k]) / triangle_[k][k], basis_[k], dim_);
    }
  }

  const QuadraticProgram& program_;
  std::size_t dim_;
  std::size_t rows_;
  Rows basis_;     // the columns of the paper's J
  Rows triangle_;  // the columns of its R
  Vector step_, image_, shift_, direction_;
  std::vector<Constraint> active_;
  std::vector<std::size_t> suspects_;
  std::vector<int> side_;  // of its range on which a row is left
  std::vector<char> is_active_;
};

}  // namespace

QuadraticSolution solve(const QuadraticProgram& program) { return DualSolver(program).solve(); }

}  // namespace wolfcore::search
