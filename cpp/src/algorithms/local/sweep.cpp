#include "algorithms/local/sweep.hpp"

#include <array>
#include <cmath>

namespace wolfcore::search {
namespace {

// How many of a line's dips are refined in each round after the grid.
constexpr std::array<std::size_t, 6> kDips{5, 4, 3, 2, 1, 1};

}  // namespace

Sweep::Sweep(Context& context, const Settings& settings, const Rows& directions, double& finds)
    : Search(context),
      settings_(settings),
      directions_(directions),
      finds_(finds),
      round_(kDips.size()),
      origin_(dim_),
      direction_(dim_) {}

void Sweep::start_line() {
  const std::size_t line = lines_started_++;
  const bool axis = directions_.size() != dim_;
  for (std::size_t j = 0; j < dim_; ++j) {
    direction_[j] = axis ? static_cast<double>(j == line) : directions_[line][j];
  }
  origin_ = context_.best;
  double first = -settings_.reach;
  double last = settings_.reach;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (std::fabs(direction_[j]) < 1e-3) continue;
    const double to_low = -origin_[j] / direction_[j];
    const double to_high = (1 - origin_[j]) / direction_[j];
    first = std::max(first, std::min(to_low, to_high));
    last = std::min(last, std::max(to_low, to_high));
  }
  samples_.assign(1, {0, context_.height(context_.best_score)});
  round_ = 0;
  auto count = static_cast<double>(settings_.samples);
  if (axis && context_.grid[line] > 0) {
    count = std::min(count, std::ceil((last - first) / context_.grid[line] - 1e-9));
    if (count < static_cast<double>(settings_.samples)) round_ = kDips.size();
  }
  const double phase = context_.random.uniform();
  for (std::size_t k = 0; static_cast<double>(k) < count; ++k) {
    planned_.push_back(first + (last - first) * (static_cast<double>(k) + phase) / count);
  }
}

// Each dip promises the vertex of its parabola, and the best promises are tried.
void Sweep::plan_refinements() {
  std::vector<Sample> promises;
  for (std::size_t k = 1; k + 1 < samples_.size(); ++k) {
    const Sample& dip = samples_[k];
    if (dip.height > samples_[k - 1].height || dip.height > samples_[k + 1].height) continue;
    const Sample promise = vertex(samples_[k - 1], dip, samples_[k + 1]);
    if (promise.height < dip.height && promise.t != dip.t) promises.push_back(promise);
  }
  std::stable_sort(promises.begin(), promises.end(),
                   [](const Sample& a, const Sample& b) { return a.height < b.height; });
  promises.resize(
      std::min(promises.size(), kDips[round_] * std::max<std::size_t>(1, settings_.samples / 32)));
  for (const Sample& promise : promises) planned_.push_back(promise.t);
  ++round_;
}

// Sliding down the dip in hand is no find: a descent does that for less.
bool Sweep::found_another_dip() const {
  double moved = 0;
  for (std::size_t j = 0; j < dim_; ++j) moved += (context_.best[j] - origin_[j]) * direction_[j];
  const double spacing = settings_.reach / static_cast<double>(settings_.samples);
  if (std::fabs(moved) <= 0.1 * spacing) return false;
  if (std::fabs(moved) > spacing || dot(context_.grid.data(), direction_.data(), dim_) > 0)
    return true;
  const auto is_origin = [](const Sample& sample) { return sample.t == 0; };
  const auto origin = std::find_if(samples_.begin(), samples_.end(), is_origin);
  if (origin == samples_.end()) return false;
  return std::any_of(samples_.begin(), samples_.end(), [&](const Sample& sample) {
    return sample.t / moved > 0 && sample.t / moved < 1 && sample.height > origin->height;
  });
}

bool Sweep::worth_another_line() {
  if (lines_started_ > 0 && found_another_dip()) finds_ += 1;
  if (lines_started_ == dim_) return false;
  return !settings_.impatient || static_cast<double>(lines_started_) < 3 + 4 * finds_;
}

void Sweep::propose(Rows& batch, double /*progress*/) {
  planned_.clear();
  while (planned_.empty()) {
    if (round_ < kDips.size()) {
      plan_refinements();
    } else if (worth_another_line()) {
      start_line();
    } else {
      return;
    }
  }
  for (const double t : planned_) {
    double* point = batch.append(origin_.data());
    for (std::size_t j = 0; j < dim_; ++j) point[j] = clip(point[j] + t * direction_[j]);
  }
}

void Sweep::accept(const Rows& /*batch*/, const Scores& scores) {
  for (std::size_t k = 0; k < std::min(planned_.size(), scores.size()); ++k) {
    const auto beyond = [&](const Sample& sample) { return sample.t >= planned_[k]; };
    const auto place = std::find_if(samples_.begin(), samples_.end(), beyond);
    if (place != samples_.end() && place->t == planned_[k]) continue;
    samples_.insert(place, {planned_[k], context_.height(scores[k])});
  }
}

void Sweep::state(Serializer& serializer) {
  serializer.bounded(settings_.samples, 256);
  serializer.bounded(lines_started_, dim_);
  serializer.bounded(round_, kDips.size());
  serializer.fields(settings_.reach, settings_.impatient, origin_, direction_);
  list_state(serializer, samples_);
  list_state(serializer, planned_);
}

}  // namespace wolfcore::search
