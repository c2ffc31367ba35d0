#include "algorithms/local/trust_region.hpp"

#include <cmath>
#include <numeric>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
TrustRegion::TrustRegion(Context& context, const EvaluatedPoint& start, double radius)
    : Search(context),
      real_(real_variables(context)),
      centre_(start.x),
      value_(context.feasible_value(start.score)),
      points_(dim_),
      model_(real_.size()),
      radius_(radius),
      resolution_(radius),
      stage_value_(value_),
      ended_(!std::isfinite(value_)) {
  snap(context_, centre_.data());
}

Vector TrustRegion::step_to(const double* point) const {
  Vector step(real_.size());
  for (std::size_t k = 0; k < step.size(); ++k) step[k] = point[real_[k]] - centre_[real_[k]];
  return step;
}

// The farthest points are forgotten.
bool TrustRegion::fit() {
  const std::size_t n = real_.size();
  const std::size_t most = std::min(3 * n * (n + 3) / 4, 6 * n + 10);
  while (points_.size() > most) {
    Vector lengths(points_.size());
    for (std::size_t i = 0; i < lengths.size(); ++i)
      lengths[i] = model_.length(step_to(points_[i]).data());
    const auto far = static_cast<std::size_t>(std::max_element(lengths.begin(), lengths.end()) -
                                              lengths.begin());
    points_.set(far, points_[points_.size() - 1]);
    points_.resize(points_.size() - 1);
    values_[far] = values_.back();
    values_.pop_back();
  }
  Rows steps(n);
  Vector rises = values_;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    steps.append(step_to(points_[i]).data());
    rises[i] -= value_;
  }
  return model_.fit(steps, rises, radius_);
}

// Lowers the resolution, or returns false if that would gain nothing.
bool TrustRegion::refine() {
  const double gain = stage_value_ - value_;
  const double behind = value_ - context_.feasible_value(context_.incumbent().score);
  double nearest_rise = kInfinity;
  for (const double value : values_) nearest_rise = std::min(nearest_rise, value - value_);
  const double worthwhile = std::max(1e-13 * std::fabs(value_), 0.01 * behind);
  idle_stages_ = std::max(gain, nearest_rise) > worthwhile ? 0 : idle_stages_ + 1;
  stage_value_ = value_;
  radius_ = resolution_ *= 0.2;
  probes_ = 0;
  const bool known =
      behind > 0 && model_.length(step_to(context_.incumbent().x.data()).data()) < 2 * radius_;
  if (known) return false;  // it would only find the incumbent again
  return resolution_ > 1e-10 && idle_stages_ < 2;
}

Vector TrustRegion::next_step() {
  const std::size_t n = real_.size();
  Vector low(n), high(n);
  for (std::size_t k = 0; k < n; ++k) {
    low[k] = -centre_[real_[k]];
    high[k] = 1 - centre_[real_[k]];
  }
  if (points_.size() == 0) {
    Vector step(n);
    step[context_.random.below(n)] = context_.random.uniform() < 0.5 ? radius_ : -radius_;
    for (std::size_t k = 0; k < n; ++k) step[k] *= step[k] < low[k] || step[k] > high[k] ? -1 : 1;
    probes_ += 1;
    predicted_reduction_ = 0;
    return probes_ > 10 ? Vector{} : step;
  }
  if (points_.size() >= 2 * n) model_.adapt_metric();
  while (fit()) {
    if (failed_ || points_.size() < n) {
      auto [probe, variance] = model_.least_known();
      if (variance > 1 && probes_ < static_cast<double>(n) + 1) {
        // Of the two senses, the one that the bounds cut less, or else the lower.
        Vector other = probe;
        for (std::size_t k = 0; k < n; ++k) {
          other[k] = std::clamp(-probe[k], low[k], high[k]);
          probe[k] = std::clamp(probe[k], low[k], high[k]);
        }
        const double ratio = model_.length(other.data()) / model_.length(probe.data());
        const bool lower = model_.rise(other.data()) < model_.rise(probe.data());
        probes_ += 1;
        predicted_reduction_ = 0;
        failed_ = false;
        return ratio > (lower ? 0.7 : 1.4) ? other : probe;
      }
      if (failed_ && step_length_ <= 1.2 * resolution_ && radius_ <= resolution_ && !refine())
        break;
      failed_ = false;
    }
    Vector step = model_.lowest(radius_, low, high);
    step_length_ = model_.length(step.data());
    predicted_reduction_ = -model_.rise(step.data());
    if (step_length_ >= 0.03 * resolution_ && predicted_reduction_ > 1e-15 * std::fabs(value_))
      return step;
    step_length_ = 0;
    radius_ = resolution_;
    failed_ = true;
  }
  return {};
}

SearchStatus TrustRegion::propose(Batch& batch, const Request& /*request*/) {
  const Vector step = ended_ ? Vector{} : next_step();
  ended_ = step.empty();
  if (ended_) return SearchStatus::ended;
  double* point = batch.append(centre_.data());
  for (std::size_t k = 0; k < step.size(); ++k) point[real_[k]] = clip(point[real_[k]] + step[k]);
  return batch.proposed_by("trust region");
}

void TrustRegion::judge_step(double gain) {
  const double ratio = gain / predicted_reduction_;
  failed_ = !(ratio > 0.1);
  if (failed_) {
    radius_ = std::min(radius_ * 0.5, step_length_);
  } else {
    radius_ = std::max(radius_, step_length_ * (ratio > 0.7 ? 2 : 1));
    probes_ = 0;
  }
  radius_ = radius_ < 1.5 * resolution_ ? resolution_ : std::min(radius_, 0.5);
  predicted_reduction_ = 0;
}

void TrustRegion::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    double value = context_.feasible_value(scores[i]);
    if (predicted_reduction_ > 0) judge_step(value_ - value);
    Vector point(batch[i], batch[i] + dim_);
    snap(context_, point.data());
    bool usable = std::isfinite(value) && point != centre_;
    for (std::size_t j = 0; j < dim_; ++j)
      usable = usable && (cube_.grid[j] == 0 || point[j] == centre_[j]);
    if (!usable) continue;
    if (value < value_) {
      model_.move_centre(step_to(point.data()));
      std::swap(point, centre_);
      std::swap(value, value_);
    }
    points_.append(point.data());
    values_.push_back(value);
  }
}

void TrustRegion::state(Serializer& serializer) {
  serializer.fields(centre_, value_, points_, model_, radius_, resolution_, predicted_reduction_,
                    step_length_, probes_, stage_value_, idle_stages_, failed_, ended_);
  serializer.lists(values_);
  serializer.require(values_.size() == points_.size());
}

}  // namespace wolfcore::search
