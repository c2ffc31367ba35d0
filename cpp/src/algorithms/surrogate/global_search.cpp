#include "algorithms/surrogate/global_search.hpp"

#include "algorithms/discrete/levels.hpp"
#include "algorithms/surrogate/acquisition.hpp"
#include "algorithms/surrogate/maximiser.hpp"
#include "algorithms/surrogate/warp.hpp"

namespace wolfcore::search {
namespace {

// The first fit waits for three rows more than there are variables, or for this many.
constexpr std::size_t kLargestSample = 15;
constexpr double kPessimism = 0.2;
// A fit costs the cube of the number of rows. Under noise each of them helps to average.
constexpr std::size_t kMostRows = 120;
constexpr std::size_t kMostNoisyRows = 200;
// The cluster that a descent leaves would spoil the length scales.
constexpr double kLeastSpacing = 0.01;
// Up to so many rows, each new one is worth several steps of learning. Later, it takes several
// rows for one step.
constexpr std::size_t kFewRows = 40;
constexpr std::size_t kStepsPerEarlyRow = 3;
constexpr std::size_t kMostSteps = 10;

bool holds(const Rows& rows, const Vector& point) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (std::equal(point.begin(), point.end(), rows[i])) return true;
  }
  return false;
}

}  // namespace

GlobalSearch::GlobalSearch(Context& context)
    : context_(context), value_(context.cube, kPessimism), feasibility_(context) {}

bool GlobalSearch::informed(const Responses& data) const {
  const std::size_t least = std::min<std::size_t>(context_.cube.dim + 3, kLargestSample);
  if (data.size() < least) return false;
  const Indices& order = data.ranking();
  const auto last = std::find_if(order.rbegin(), order.rend(), [&](std::size_t row) {
    return !data.failed(row) || data.violation(row) > 0;
  });
  return last != order.rend() && data.better(order[0], *last);
}

void GlobalSearch::fit(const Responses& data, std::size_t steps) {
  fitted_at_ = data.size();
  fitted_to_noise_ = context_.found.noise > kMildNoise;
  rows_ =
      fitted_to_noise_ ? data.thinned(kMostNoisyRows, 0) : data.thinned(kMostRows, kLeastSpacing);
  const auto [points, columns] = data.table(rows_, {0});
  has_value_ =
      !fit_warped(value_, points, columns, WarpOrigin::lowest, steps, fitted_to_noise_).empty();
  feasibility_.fit(data, rows_, steps);
}

void GlobalSearch::update(const Responses& data) {
  const std::size_t fresh = data.size() - learnt_at_;
  const std::size_t rows = std::min(data.size(), kMostNoisyRows);
  const std::size_t steps = rows < kFewRows ? kStepsPerEarlyRow * fresh : fresh * kFewRows / rows;
  if (steps > 0) learnt_at_ = data.size();
  if (steps > 0 || fitted_at_ != data.size() ||
      fitted_to_noise_ != (context_.found.noise > kMildNoise)) {
    fit(data, std::min(steps, kMostSteps));
  }
}

// Among the rows that are feasible, or would be if the equalities were wider.
std::pair<Vector, double> GlobalSearch::lowest_mean(const Responses& data) {
  const auto equalities = static_cast<double>(
      std::count_if(data.allowed().begin(), data.allowed().end(),
                    [](const Interval& range) { return !std::isinf(range.low); }));
  std::pair<Vector, double> lowest{{}, kInfinity};
  for (std::size_t rank = 0; rank < std::min(data.size(), kMostNoisyRows); ++rank) {
    const std::size_t row = data.ranking()[rank];
    if (!data.complete(row) || data.violation(row) > FeasibilityModel::kEqualityWidth * equalities)
      break;
    if (!data.inside(row)) continue;
    const double* const point = data.points()[row];
    const double mean = value_.predict_means(point)[0].mean;
    if (mean < lowest.second) lowest = {{point, point + context_.cube.dim}, mean};
  }
  return lowest;
}

// A pending point is believed to have its predicted outputs (Ginsbourger, Le Riche and Carraro
// 2010), and so is one that failed. Returns the value to improve on, or infinity if there is none.
double GlobalSearch::believe(const Responses& data, const Rows& pending) {
  feasibility_.assume(pending);
  if (!has_value_) return kInfinity;
  value_.forget_assumptions();
  double incumbent = lowest_mean(data).second;
  for (const std::size_t row : rows_) {
    if (data.failed(row) && data.violation(row) == 0) value_.assume(data.points()[row]);
  }
  for (std::size_t i = 0; i < pending.size(); ++i) {
    value_.assume(pending[i]);
    if (feasibility_.log_chance(pending[i]) < math::log(0.5)) continue;
    incumbent = std::min(incumbent, value_.predict_means(pending[i])[0].mean);
  }
  return incumbent;
}

Vector GlobalSearch::next_point(const Responses& data, const Rows& pending) {
  const std::size_t dim = context_.cube.dim;
  Rows taken = data.points();
  for (std::size_t i = 0; i < pending.size(); ++i) snap(context_, taken.append(pending[i]));
  if (!informed(data)) return spread_point(context_, taken);
  update(data);
  const double incumbent = believe(data, pending);

  Maximiser maximiser{nullptr, Rows(dim), Vector(dim)};
  maximiser.worth = [&](const Vector& point) {
    if (holds(taken, point)) return -kInfinity;
    if (std::isinf(incumbent)) return feasibility_.log_chance(point.data());
    const Prediction found = value_.predict(point.data())[0];
    return log_expected_improvement(found, incumbent) + feasibility_.log_chance(point.data());
  };
  for (std::size_t rank = 0; rank <= data.size() / 4; ++rank) {
    double* const start = maximiser.starts.append(data.points()[data.ranking()[rank]]);
    std::transform(start, start + dim, start, clip);
  }
  for (std::size_t j = 0; j < dim; ++j) maximiser.length_scales[j] = value_.length_scale(j);
  return maximiser.run(context_, context_.random);
}

std::vector<Warp> GlobalSearch::warps(const Responses& data) {
  update(data);
  return feasibility_.warps();
}

Vector GlobalSearch::recommendation(const Responses& data) const {
  if (!informed(data)) return {};
  GlobalSearch copy = *this;
  copy.fit(data, 0);
  if (!copy.has_value_) return {};
  return copy.lowest_mean(data).first;
}

void GlobalSearch::state(Serializer& serializer) {
  serializer.bounded(learnt_at_, context_.observations().size());
  serializer.fields(value_, feasibility_);
  if (serializer.restoring()) fitted_at_ = 0;
}

}  // namespace wolfcore::search
