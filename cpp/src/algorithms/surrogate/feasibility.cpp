#include "algorithms/surrogate/feasibility.hpp"

#include "algorithms/surrogate/acquisition.hpp"

namespace wolfcore::search {
namespace {

// In units of an inequality's typical size. It gives the maximiser a slope to follow.
constexpr double kLeastDeviation = 0.002;
// The value's model knows nothing where points fail, and so expects much there.
constexpr double kFailureWeight = 2;

}  // namespace

FeasibilityModel::FeasibilityModel(const Context& context)
    : context_(context),
      groups_{{{GaussianProcess(context.cube)}, {GaussianProcess(context.cube)}}},
      failures_(context.cube) {}

void FeasibilityModel::fit_group(Group& group, const Responses& data, const Indices& rows,
                                 std::size_t steps) const {
  const auto [points, columns] = data.table(rows, group.outputs);
  const bool noisy = context_.found.noisy_constraints;
  group.warps = fit_warped(group.process, points, columns, WarpOrigin::zero, steps, noisy);
}

// Regression on 1 for a failure and -1 for a success. Failures that come by chance become noise.
void FeasibilityModel::fit_failures(const Responses& data, const Indices& rows, std::size_t steps) {
  Rows points(context_.cube.dim);
  Vector labels;
  has_failures_ = false;
  for (const std::size_t row : rows) {
    // A broken constraint explains a failure, and has its own model.
    if (data.failed(row) && data.violation(row) > 0) continue;
    points.append(data.points()[row]);
    labels.push_back(data.failed(row) ? 1 : -1);
    has_failures_ = has_failures_ || data.failed(row);
  }
  has_failures_ = has_failures_ && failures_.fit(points, {labels}, steps, true);
}

void FeasibilityModel::fit(const Responses& data, const Indices& rows, std::size_t steps) {
  allowed_ = data.allowed();
  Indices known(allowed_.size()), broken(allowed_.size());
  for (const std::size_t row : rows) {
    for (std::size_t k = 1; k < known.size(); ++k) {
      known[k] += std::isnan(data.outputs(row)[k]) ? 0 : 1;
      broken[k] += std::fabs(allowed_[k].excess(data.outputs(row)[k])) > 0 ? 1 : 0;
    }
  }
  const std::size_t most = *std::max_element(known.begin(), known.end());
  for (Group& group : groups_) group.outputs.clear();
  for (std::size_t k = 1; k < known.size(); ++k) {
    if (broken[k] > 0) groups_[known[k] == most ? 0 : 1].outputs.push_back(k);
  }
  for (Group& group : groups_) fit_group(group, data, rows, steps);
  fit_failures(data, rows, steps);
}

void FeasibilityModel::assume(const Rows& pending) {
  for (Group& group : groups_) {
    if (group.warps.empty()) continue;
    group.process.forget_assumptions();
    for (std::size_t i = 0; i < pending.size(); ++i) group.process.assume(pending[i]);
  }
}

double FeasibilityModel::log_chance(const double* point) {
  double sum = 0;
  for (Group& group : groups_) {
    if (group.warps.empty()) continue;
    const std::vector<Prediction>& predictions = group.process.predict(point);
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      const auto [mean, deviation] = predictions[k];
      if (std::isinf(allowed_[group.outputs[k]].low)) {
        sum += log_probability_below_zero({mean, deviation + kLeastDeviation});
      } else {
        const double z = mean / (deviation + kEqualityWidth);
        sum -= z * z / 2;
      }
    }
  }
  if (!has_failures_) return sum;
  const auto [mean, deviation] = failures_.predict(point)[0];
  const double noise = failures_.prior_variance(0) * failures_.variance(GaussianProcess::kNoise);
  const Prediction label{mean, std::sqrt(deviation * deviation + noise)};
  return sum + kFailureWeight * log_probability_below_zero(label);
}

std::vector<Warp> FeasibilityModel::warps() const {
  std::vector<Warp> all(allowed_.size(), {0, 1, 1, true});
  for (const Group& group : groups_) {
    for (std::size_t k = 0; k < group.warps.size(); ++k) all[group.outputs[k]] = group.warps[k];
  }
  return all;
}

void FeasibilityModel::state(Serializer& serializer) {
  serializer.fields(groups_[0].process, groups_[1].process, failures_);
}

}  // namespace wolfcore::search
