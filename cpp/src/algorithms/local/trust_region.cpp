#include "algorithms/local/trust_region.hpp"

#include <cmath>
#include <numeric>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
TrustRegion::TrustRegion(Context& context, double radius)
    : Search(context),
      real_(real_variables(context)),
      centre_(context.best),
      height_(context.height(context.best_score)),
      points_(dim_),
      model_(real_.size()),
      radius_(radius),
      resolution_(radius),
      stage_height_(height_),
      ended_(!std::isfinite(height_)) {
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
    heights_[far] = heights_.back();
    heights_.pop_back();
  }
  Rows steps(n);
  Vector rises = heights_;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    steps.append(step_to(points_[i]).data());
    rises[i] -= height_;
  }
  return model_.fit(steps, rises, radius_);
}

// Lowers the resolution, or returns false if that would gain nothing.
bool TrustRegion::refine() {
  const double gain = stage_height_ - height_;
  const double behind = height_ - context_.height(context_.record_score);
  double nearest_rise = kInfinity;
  for (const double height : heights_) nearest_rise = std::min(nearest_rise, height - height_);
  const double worthwhile = std::max(1e-13 * std::fabs(height_), 0.01 * behind);
  idle_stages_ = std::max(gain, nearest_rise) > worthwhile ? 0 : idle_stages_ + 1;
  stage_height_ = height_;
  radius_ = resolution_ *= 0.2;
  probes_ = 0;
  const bool known =
      behind > 0 && model_.length(step_to(context_.record.data()).data()) < 2 * radius_;
  if (known) return false;  // it would only find the record again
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
    promised_ = 0;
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
        promised_ = 0;
        failed_ = false;
        return ratio > (lower ? 0.7 : 1.4) ? other : probe;
      }
      if (failed_ && step_length_ <= 1.2 * resolution_ && radius_ <= resolution_ && !refine())
        break;
      failed_ = false;
    }
    Vector step = model_.lowest(radius_, low, high);
    step_length_ = model_.length(step.data());
    promised_ = -model_.rise(step.data());
    if (step_length_ >= 0.03 * resolution_ && promised_ > 1e-15 * std::fabs(height_)) return step;
    step_length_ = 0;
    radius_ = resolution_;
    failed_ = true;
  }
  return {};
}

void TrustRegion::propose(Rows& batch, double /*progress*/) {
  const Vector step = ended_ ? Vector{} : next_step();
  ended_ = step.empty();
  if (ended_) return;
  double* point = batch.append(centre_.data());
  for (std::size_t k = 0; k < step.size(); ++k) point[real_[k]] = clip(point[real_[k]] + step[k]);
}

void TrustRegion::judge_step(double gain) {
  const double ratio = gain / promised_;
  failed_ = !(ratio > 0.1);
  if (failed_) {
    radius_ = std::min(radius_ * 0.5, step_length_);
  } else {
    radius_ = std::max(radius_, step_length_ * (ratio > 0.7 ? 2 : 1));
    probes_ = 0;
  }
  radius_ = radius_ < 1.5 * resolution_ ? resolution_ : std::min(radius_, 0.5);
  promised_ = 0;
}

void TrustRegion::accept(const Rows& batch, const Scores& scores) {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    double height = context_.height(scores[i]);
    if (promised_ > 0) judge_step(height_ - height);
    Vector point(batch[i], batch[i] + dim_);
    snap(context_, point.data());
    bool usable = std::isfinite(height) && point != centre_;
    for (std::size_t j = 0; j < dim_; ++j)
      usable = usable && (context_.grid[j] == 0 || point[j] == centre_[j]);
    if (!usable) continue;
    if (height < height_) {
      model_.move_centre(step_to(point.data()));
      std::swap(point, centre_);
      std::swap(height, height_);
    }
    points_.append(point.data());
    heights_.push_back(height);
  }
}

void TrustRegion::state(Serializer& serializer) {
  serializer.fields(centre_, height_, points_, model_, radius_, resolution_, promised_,
                    step_length_, probes_, stage_height_, idle_stages_, failed_, ended_);
  serializer.lists(heights_);
  serializer.require(heights_.size() == points_.size());
}

}  // namespace wolfcore::search
