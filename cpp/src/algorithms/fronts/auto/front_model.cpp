#include "algorithms/fronts/auto/front_model.hpp"

#include "algorithms/discrete/levels.hpp"
#include "algorithms/surrogate/maximiser.hpp"

namespace wolfcore::fronts {
namespace {

using search::Responses;
using search::Rows;

constexpr std::size_t kLargestDesign = 15;
// A fit costs the cube of the number of rows. Beyond the best, the earliest are taken.
constexpr std::size_t kMostRows = 120;
constexpr std::size_t kBestRows = 90;
// Up to so many rows, each new one is worth several steps of learning.
constexpr std::size_t kFewRows = 40;
constexpr std::size_t kMostSteps = 10;
// The reference point lies this many extents of the front beyond it. A near one favours the middle
// of the front and a far one its ends, so each choice draws its own.
constexpr double kNearestReference = 0.2;
constexpr double kFarthestReference = 2;
// The share of the choices that trust the predictions. The others draw their optimism.
constexpr double kTrustingShare = 0.4;
constexpr double kGreatestOptimism = 1.2;
// Behind the front, the logarithm of a point's worth falls from that of the least gain at this
// rate.
constexpr double kLeastGain = 1e-6;
constexpr double kFallBehindFront = 50;
// A point that loses a hundred times more than it gains does not widen the front's extent.
constexpr double kLeastTradeOff = 0.01;
// The front so far may be one piece of several, so this share of the choices looks far beyond it.
constexpr double kWideShare = 0.25;
constexpr std::size_t kBlends = 40;
constexpr double kOvershoot = 0.2;
constexpr std::size_t kClimbs = 2;

bool holds(const Rows& rows, const Vector& point) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (std::equal(point.begin(), point.end(), rows[i])) return true;
  }
  return false;
}

Scale extent_of(const Members& members, const Indices& front) {
  const Scale whole = Scale::of(members, front);
  Members tilted;
  for (const std::size_t i : front) {
    Member& member = tilted.emplace_back(members[i]);
    for (std::size_t k = 0; k < whole.objective_count; ++k) {
      member.f[k] = whole.sum(members[i].f, k, 1, kLeastTradeOff);
    }
    if (!search::all_finite(member.f.data(), whole.objective_count)) return whole;
  }
  Indices kept = sort_into_fronts(tilted, {}, 1)[0];
  for (std::size_t& i : kept) i = front[i];
  return Scale::of(members, kept);
}

// Up to the median of the earliest values, which show the whole box.
Scale widened(Scale scale, const Members& members, std::size_t count) {
  for (std::size_t k = 0; k < scale.objective_count; ++k) {
    Vector values;
    for (std::size_t i = 0; i < members.size() && values.size() < count; ++i) {
      if (members[i].objective_count > 0) values.push_back(members[i].f[k]);
    }
    std::sort(values.begin(), values.end());
    scale.weight[k] /= std::max(1.0, (values[values.size() / 2] - scale.low[k]) * scale.weight[k]);
  }
  return scale;
}

}  // namespace

std::size_t FrontModel::design_size(std::size_t dim) { return std::min(dim + 3, kLargestDesign); }

FrontModel::Sample FrontModel::sample_of(const Responses& data) {
  const search::Observations& observations = context_.observations();
  Sample sample;
  for (std::size_t row = 0; row < data.size(); ++row) {
    Member& member = sample.members.emplace_back();
    member.x.assign(data.points()[row], data.points()[row] + context_.cube.dim);
    member.set_outcome(observations.scores()[row], observations.outputs(row));
    const bool may_be_answer = data.complete(row) && data.inside(row);
    member.score = {0, may_be_answer ? data.violation(row) : kInfinity, 0};
  }
  std::vector<Indices> fronts = sort_into_fronts(sample.members, {}, data.size());
  sample.best = fronts[0];
  sample.feasible = infeasibility(sample.members[sample.best[0]], {}) == 0;

  Indices& order = sample.training;
  for (Indices& front : fronts) {
    // A front that does not fit is sampled evenly, not from one end.
    for (std::size_t i = front.size(); i > 1 && data.size() > kMostRows; --i) {
      std::swap(front[i - 1], front[context_.random.below(i)]);
    }
    order.insert(order.end(), front.begin(), front.end());
  }
  if (order.size() > kMostRows) {
    std::sort(order.begin() + kBestRows, order.end());
    order.resize(kMostRows);
  }
  return sample;
}

bool FrontModel::fit(const Responses& data, const Sample& sample) {
  Rows points(context_.cube.dim);
  std::vector<Vector> columns;
  for (const std::size_t row : sample.training) {
    const Member& member = sample.members[row];
    if (member.objective_count == 0) continue;
    points.append(member.x.data());
    columns.resize(member.objective_count);
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].push_back(member.f[k]);
  }
  const std::size_t fresh = data.size() - std::min(learnt_at_, data.size());
  const std::size_t earned = data.size() < kFewRows ? 3 * fresh : fresh * kFewRows / data.size();
  const std::size_t steps = std::min(earned, kMostSteps);
  if (steps > 0) learnt_at_ = data.size();

  while (processes_.size() < columns.size()) processes_.emplace_back(context_.cube);
  warps_.clear();
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::vector<search::Warp> warp =
        fit_warped(processes_[k], points, {columns[k]}, search::WarpOrigin::lowest, steps,
                   context_.found.noisy);
    // With the scale 0, an objective that has never varied is predicted to stay as it is.
    warps_.push_back(warp.empty() ? search::Warp{columns[k][0], 0} : warp[0]);
  }
  feasibility_.fit(data, sample.training, steps);
  return std::any_of(warps_.begin(), warps_.end(), [](const auto& warp) { return warp.scale > 0; });
}

Objectives FrontModel::predict(const double* point, double optimism) {
  Objectives f{};
  for (std::size_t k = 0; k < warps_.size(); ++k) {
    f[k] = warps_[k].origin;
    if (warps_[k].scale == 0) continue;
    search::GaussianProcess& process = processes_[k];
    const auto [mean, deviation] =
        (optimism > 0 ? process.predict(point) : process.predict_means(point))[0];
    f[k] = warps_[k].inverse(mean - optimism * deviation);
  }
  return f;
}

// A pending point is believed to have its predicted values (Ginsbourger and others 2010).
HypervolumeGain FrontModel::gain_over(const Sample& sample, const Rows& pending) {
  Stream& random = context_.random;
  const double margin = search::log_uniform(random, kNearestReference, kFarthestReference);
  Scale extent = extent_of(sample.members, sample.best);
  if (random.uniform() < kWideShare) extent = widened(extent, sample.members, kLargestDesign);
  HypervolumeGain gain(extent, 1 + margin, random);
  for (const std::size_t i : sample.best) {
    const Member& member = sample.members[i];
    // Where a model is lower than the truth, it would promise the same gain again and again.
    gain.add(predict(member.x.data(), 0));
    if (!context_.found.noisy) gain.add(member.f);
  }
  for (std::size_t i = 0; i < pending.size(); ++i) {
    if (feasibility_.log_chance(pending[i]) > math::log(0.5)) gain.add(predict(pending[i], 0));
  }
  return gain;
}

// A point between two of the best, or a little beyond, is often on the front too.
Vector FrontModel::blend(const Sample& sample) {
  Stream& random = context_.random;
  Vector x = sample.members[sample.best[random.below(sample.best.size())]].x;
  const Vector& other = sample.members[sample.best[random.below(sample.best.size())]].x;
  const double share = (1 + 2 * kOvershoot) * random.uniform() - kOvershoot;
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = search::clip(x[j] + share * (other[j] - x[j]));
  return search::snapped(context_, std::move(x));
}

Vector FrontModel::best_point(const Sample& sample, const Rows& taken, const Rows& pending) {
  const std::size_t dim = context_.cube.dim;
  Stream& random = context_.random;
  search::Maximiser maximiser{nullptr, Rows(dim), Vector(dim, kInfinity)};
  for (std::size_t k = 0; k < warps_.size(); ++k) {
    if (warps_[k].scale == 0) continue;
    processes_[k].forget_assumptions();
    for (std::size_t i = 0; i < pending.size(); ++i) processes_[k].assume(pending[i]);
    for (std::size_t j = 0; j < dim; ++j) {
      double& length = maximiser.length_scales[j];
      length = std::min(length, processes_[k].length_scale(j));
    }
  }
  feasibility_.assume(pending);
  std::optional<HypervolumeGain> gain;
  if (sample.feasible) gain = gain_over(sample, pending);
  const bool trusting = random.uniform() < kTrustingShare;
  const double optimism = trusting ? 0 : kGreatestOptimism * random.uniform();

  Vector chosen;
  double most = -kInfinity;
  maximiser.worth = [&](const Vector& point) {
    if (holds(taken, point)) return -kInfinity;
    double worth = feasibility_.log_chance(point.data());
    if (gain) {
      const double added = (*gain)(predict(point.data(), optimism));
      worth += math::log(std::max(added, 0.0) + kLeastGain);
      worth += kFallBehindFront * std::min(added, 0.0);
    }
    if (worth > most) {
      most = worth;
      chosen = point;
    }
    return worth;
  };
  for (std::size_t k = 0; k < kBlends; ++k) {
    const Vector start = blend(sample);
    maximiser.worth(start);
    maximiser.starts.append(start.data());
  }
  for (std::size_t k = 0; k < kClimbs; ++k) {
    if (!chosen.empty()) maximiser.starts.set(0, chosen.data());
    static_cast<void>(maximiser.run(context_, random));
  }
  return chosen;
}

void FrontModel::propose(Rows& batch, std::size_t count, Rows pending) {
  const Responses data(context_);
  Rows taken = data.points();
  for (std::size_t i = 0; i < pending.size(); ++i) {
    search::snap(context_, pending[i]);
    taken.append(pending[i]);
  }
  const bool enough = data.size() >= design_size(context_.cube.dim);
  const Sample sample = enough ? sample_of(data) : Sample{};
  const bool informed = enough && fit(data, sample);
  for (std::size_t k = 0; k < count; ++k) {
    const Vector point =
        informed ? best_point(sample, taken, pending) : search::spread_point(context_, taken);
    if (point.empty()) return;
    for (Rows* rows : {&batch, &taken, &pending}) rows->append(point.data());
  }
}

void FrontModel::state(Serializer& serializer) {
  std::size_t count = processes_.size();
  serializer.bounded(count, kMaxObjectives);
  processes_.resize(count, search::GaussianProcess(context_.cube));
  for (search::GaussianProcess& process : processes_) process.state(serializer);
  serializer.fields(learnt_at_, feasibility_);
}

}  // namespace wolfcore::fronts
