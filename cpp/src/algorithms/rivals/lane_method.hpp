// What the rivals' moves share. A lane is a member, and each member has a random stream. A draw is
// never skipped because of what other lanes do, as results would then depend on the width.
#pragma once

#include "algorithms/common/scatter.hpp"
#include "algorithms/rivals/population_method.hpp"

WOLFCORE_LANES_BEGIN

// MATLAB's eps, which the authors' programs add to what may be 0.
inline constexpr double kEpsilon = 0x1p-52;

// Any point of a set for each lane.
class Picked {
 public:
  WOLFCORE_INLINE Picked(const Points& points, Vec indices) : first_(points.point(0)) {
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      offsets_[lane] = block_offset(static_cast<std::uint32_t>(indices[lane]), points.dim());
    }
  }
  WOLFCORE_INLINE Vec operator[](std::size_t j) const {
    return gather(first_ + j * kBlock, offsets_);
  }

 private:
  const double* first_;
  std::size_t offsets_[kWidth];
};

// Each lane's own point of a set, when the first lane is point `first`.
class Own {
 public:
  WOLFCORE_INLINE Own(const Points& points, std::size_t first) : first_(points.point(first)) {}
  WOLFCORE_INLINE Vec operator[](std::size_t j) const { return load(first_ + j * kBlock); }

 private:
  const double* first_;
};

// One of 0 .. count - 1.
WOLFCORE_INLINE Vec below(Draw draw, Vec count) { return floor(draw.unit() * count); }

// One of 0 .. count - 1 other than `taken`.
WOLFCORE_INLINE Vec other_than(Vec taken, Draw draw, double count) {
  const Vec index = below(draw, count - 1);
  return select(index >= taken, index + 1.0, index);
}

// The factor of the distance on a logarithmic spiral.
WOLFCORE_INLINE Vec spiral(double b, Vec t) { return exp(b * t) * cos_turns(t); }

// By Box and Muller.
WOLFCORE_INLINE Vec normal(DrawPair draws) {
  return sqrt(-2.0 * log(1.0 - draws.first.unit())) * cos_turns(draws.second.unit());
}

// Mantegna's Levy step of index 3/2: sigma u / |v|^(2/3), for normal u and v by Box and Muller.
WOLFCORE_INLINE Vec levy_step(DrawPair draws) {
  constexpr double kSigma = 0.6965745025576967;
  const Vec radius = sqrt(-2.0 * log(1.0 - draws.first.unit()));
  const Vec turns = draws.second.unit();
  return kSigma * radius * cos_turns(turns) * pow(abs(radius * cos_turns(turns - 0.25)), -2.0 / 3);
}

class LaneMethod : public PopulationMethod {
 public:
  void move(Span span) final {
    for (std::size_t first = span.first; first < span.last; first += kWidth) make_trials(first);
  }

 protected:
  LaneMethod(std::size_t pop_size, const Setup& setup)
      : PopulationMethod(pop_size, setup, scatter) {}

  // Fills the trials of the kWidth members from `first` on.
  virtual void make_trials(std::size_t first) = 0;

  [[nodiscard]] double count() const { return static_cast<double>(size()); }

  // The index of each lane's member. Lanes past the population get its last.
  [[nodiscard]] WOLFCORE_INLINE Vec indices(std::size_t first) const {
    return min(lane_numbers() + static_cast<double>(first), count() - 1);
  }

  // Sets the trials' coordinate j to formula(j), clipped to the box.
  template <class Formula>
  WOLFCORE_INLINE void fill(std::size_t first, Formula formula) {
    const double* const low = box_.low.data();
    const double* const high = box_.high.data();
    double* const trial = trials_.points.point(first);
    for (std::size_t j = 0, dim = box_.dim; j < dim; ++j) {
      store(trial + j * kBlock, clip(formula(j), low[j], high[j]));
    }
  }

  // From each lane's point to member k.
  [[nodiscard]] WOLFCORE_INLINE Vec squared_distance(Own x, std::size_t k) const {
    const double* const member = members_.points.point(k);
    Vec sum = 0.0;
    for (std::size_t j = 0; j < box_.dim; ++j) sum += square(member[j * kBlock] - x[j]);
    return sum;
  }
};

template <class Method, class Settings>
Blueprint rival_blueprint(const Settings& settings) {
  Blueprint blueprint = blueprint_of<Method>(settings);
  blueprint.default_evaluations_per_dim = 10'000;
  return blueprint;
}

WOLFCORE_LANES_END
