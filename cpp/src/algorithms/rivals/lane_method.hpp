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

// Two normal draws by Box and Muller, as the point of the plane that they make.
struct Polar {
  Vec squared_radius;
  Vec turns;
};

WOLFCORE_INLINE Polar polar(DrawPair draws) {
  return {-2.0 * unguarded_log(1.0 - draws.first.unit()), draws.second.unit()};
}
WOLFCORE_INLINE Vec normal(Polar point) {
  return sqrt(point.squared_radius) * cos_turns(point.turns);
}
WOLFCORE_INLINE Vec normal(DrawPair draws) { return normal(polar(draws)); }

// Within a few ulps for a normal x above 0, and finite at 0. A third of the cost of `pow`.
WOLFCORE_INLINE Vec inverse_cube_root(Vec x) {
  // The high half of a double is nearly linear in its logarithm, which gives a guess within 4%.
  constexpr double kHighHalfOfGuess = 0x553ef0ff;
  const Vec high_half = from_bits(high_half_under(to_bits(0x1p52), to_bits(x))) - 0x1p52;
  Vec root = from_bits(to_bits(fma(high_half, -1.0 / 3, 0x1p52 + kHighHalfOfGuess)) << 32);
  WOLFCORE_UNROLL
  for (int step = 0; step < 2; ++step) {
    // The series of (1 - e)^(-1/3).
    const Vec e = fma(-x * root, square(root), 1.0);
    root = fma(root * e, fma(square(e), fma(e, 35.0 / 243, 14.0 / 81), fma(e, 2.0 / 9, 1.0 / 3)),
               root);
  }
  return root;
}

// Mantegna's Levy step of index 3/2: sigma u / |v|^(2/3), for normal u and v.
struct LevyFlight {
  Vec u;
  Vec v_squared;

  [[nodiscard]] WOLFCORE_INLINE Vec step() const {
    constexpr double kSigma = 0.6965745025576967;
    return kSigma * u * inverse_cube_root(v_squared);
  }
};

WOLFCORE_INLINE LevyFlight levy_flight(Polar point) {
  return {normal(point), point.squared_radius * square(cos_turns(point.turns - 0.25))};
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
    fill(first, {0, box_.dim}, formula);
  }

  // The same for a long formula in stages: start(j), and then each stage(j, the last one's result).
  // A stage runs over many coordinates before the next begins, as the processor overlaps the short
  // chains of steps of several coordinates, but not long ones.
  template <class Start, class... Stages>
  WOLFCORE_INLINE void fill_in_stages(std::size_t first, Start start, Stages... stages) {
    for (std::size_t j = 0; j < box_.dim; j += kStretch) {
      fill(first, {j, std::min(j + kStretch, box_.dim)}, start, stages...);
    }
  }

  // With formula(j, a Levy step), which takes one word for each coordinate.
  template <class Formula>
  WOLFCORE_INLINE void fill_with_flights(std::size_t first, Random& random, Formula formula) {
    fill_in_stages(
        first, [&](std::size_t) { return polar(random.pair()); },
        [](std::size_t, Polar point) { return levy_flight(point); },
        [](std::size_t, LevyFlight flight) { return flight.step(); }, formula);
  }

  // From each lane's point to member k.
  [[nodiscard]] WOLFCORE_INLINE Vec squared_distance(Own x, std::size_t k) const {
    const double* const member = members_.points.point(k);
    Vec sum = 0.0;
    for (std::size_t j = 0; j < box_.dim; ++j) sum += square(member[j * kBlock] - x[j]);
    return sum;
  }

 private:
  static constexpr std::size_t kStretch = 64;

  template <class Formula>
  WOLFCORE_INLINE void fill(std::size_t first, Span coordinates, Formula formula) {
    const double* const low = box_.low.data();
    const double* const high = box_.high.data();
    double* const trial = trials_.points.point(first);
    for (std::size_t j = coordinates.first; j < coordinates.last; ++j) {
      store(trial + j * kBlock, clip(formula(j), low[j], high[j]));
    }
  }

  template <class Start, class Next, class... Stages>
  WOLFCORE_INLINE void fill(std::size_t first, Span coordinates, Start start, Next next,
                            Stages... stages) {
    decltype(start(0)) results[kStretch];
    for (std::size_t k = 0; k < coordinates.size(); ++k) results[k] = start(coordinates.first + k);
    fill(
        first, coordinates, [&](std::size_t j) { return next(j, results[j - coordinates.first]); },
        stages...);
  }
};

template <class Method, class Settings>
Blueprint rival_blueprint(const Settings& settings) {
  Blueprint blueprint = blueprint_of<Method>(settings);
  blueprint.default_evaluations_per_dim = 10'000;
  return blueprint;
}

WOLFCORE_LANES_END
