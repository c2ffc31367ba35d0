#include "algorithms/local/hopping.hpp"

#include <cmath>

#include "algorithms/local/start.hpp"

namespace wolfcore::search {
namespace {

// In typical gaps.
constexpr double kTemperature = 0.2;
constexpr double kResolution = 1e-3;
// The share of hops that move all variables, and of those, the share that may fall back.
constexpr double kAllShare = 0.75;
constexpr double kReturns = 0.3;
constexpr double kFew = 3;       // the most variables that any other hop moves
constexpr double kPatience = 3;  // hops a dimension without a lower minimum, before a new walk

}  // namespace

double Hopping::resolution() const { return kResolution * typical_gap_; }

Vector Hopping::hop(Context& context) {
  Stream& random = context.random;
  const Cube& cube = context.cube;
  moved_all_ = false;
  if (std::isinf(value_) || idle_hops_ > 5 + context.per_dim(kPatience)) {
    value_ = to_beat_ = lowest_ = kInfinity;
    return random_point(context);
  }
  to_beat_ = value_ - kTemperature * typical_gap_ * math::log(1 - random.uniform());
  Vector point = x_;
  moved_all_ = random.uniform() < kAllShare;
  if (moved_all_) {
    for (std::size_t j = 0; j < cube.dim; ++j) {
      point[j] = moved_variable(context, j, point[j], spread_);
    }
    return point;
  }
  const double spread = log_uniform(random, std::min(2 * spread_, 0.1), 0.5);
  for (auto count = static_cast<std::size_t>(log_uniform(random, 1, kFew + 1)); count > 0;
       --count) {
    const std::size_t j = random.below(cube.dim);
    point[j] = moved_variable(context, j, point[j], spread);
  }
  return point;
}

void Hopping::note_start(const Vector& x, const Vector& gradient) {
  constexpr double kNegligible = 0.01;
  if (moved_all_ || std::isinf(value_) || gradient.empty()) return;
  double moved = 0;
  double others = -1;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (x[j] != x_[j]) moved = std::max(moved, std::fabs(gradient[j]));
    if (x[j] == x_[j] && x[j] > 0 && x[j] < 1) others = std::max(others, std::fabs(gradient[j]));
  }
  if (others >= 0) separate_hops_ = others < kNegligible * moved ? separate_hops_ + 1 : 0;
}

void Hopping::arrive(const Vector& x, double value) {
  const double gap = std::fabs(value - value_);
  const double same = std::max(10 * resolution(), 1e-9 * std::fabs(value));
  const bool returned = gap <= same;
  if (moved_all_) {
    spread_ = std::clamp(spread_ * math::exp(0.2 * ((returned ? 1 : 0) - kReturns)), 1e-4, 0.5);
  }
  if (!returned && std::isfinite(gap)) {
    typical_gap_ = typical_gap_ > 0 ? typical_gap_ * (gap > typical_gap_ ? 1.2 : 1 / 1.2) : gap;
  }
  idle_hops_ = value < lowest_ - same ? 0 : idle_hops_ + 1;
  lowest_ = std::min(lowest_, value);
  if (value < std::max(to_beat_, value_)) {
    x_ = x;
    value_ = value;
  }
  to_beat_ = value_;
  moved_all_ = false;
}

void Hopping::state(Serializer& serializer) {
  serializer.fields(x_, value_, to_beat_, typical_gap_, spread_, moved_all_, separate_hops_,
                    lowest_, idle_hops_);
}

}  // namespace wolfcore::search
