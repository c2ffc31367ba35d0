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
  origin_ = context_.episode_best().x;
  double first = -settings_.reach;
  double last = settings_.reach;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (std::fabs(direction_[j]) < 1e-3) continue;
    const double to_low = -origin_[j] / direction_[j];
    const double to_high = (1 - origin_[j]) / direction_[j];
    first = std::max(first, std::min(to_low, to_high));
    last = std::min(last, std::max(to_low, to_high));
  }
  samples_.assign(1, {0, context_.feasible_value(context_.episode_best().score)});
  round_ = 0;
  auto count = static_cast<double>(settings_.samples);
  if (axis && cube_.grid[line] > 0) {
    count = std::min(count, std::ceil((last - first) / cube_.grid[line] - 1e-9));
    if (count < static_cast<double>(settings_.samples)) round_ = kDips.size();
  }
  const double phase = context_.random.uniform();
  for (std::size_t k = 0; static_cast<double>(k) < count; ++k) {
    planned_.push_back(first + (last - first) * (static_cast<double>(k) + phase) / count);
  }
}

// Each dip has a parabola, and the lowest of their vertices are tried.
void Sweep::plan_refinements() {
  std::vector<Sample> vertices;
  for (std::size_t k = 1; k + 1 < samples_.size(); ++k) {
    const Sample& dip = samples_[k];
    if (dip.value > samples_[k - 1].value || dip.value > samples_[k + 1].value) continue;
    const Sample lowest = vertex(samples_[k - 1], dip, samples_[k + 1]);
    if (lowest.value < dip.value && lowest.t != dip.t) vertices.push_back(lowest);
  }
  std::stable_sort(vertices.begin(), vertices.end(),
                   [](const Sample& a, const Sample& b) { return a.value < b.value; });
  vertices.resize(
      std::min(vertices.size(), kDips[round_] * std::max<std::size_t>(1, settings_.samples / 32)));
  for (const Sample& lowest : vertices) planned_.push_back(lowest.t);
  ++round_;
}

// An improvement inside the current dip does not count: a descent finds that for less.
bool Sweep::found_another_dip() const {
  double moved = 0;
  for (std::size_t j = 0; j < dim_; ++j)
    moved += (context_.episode_best().x[j] - origin_[j]) * direction_[j];
  const double spacing = settings_.reach / static_cast<double>(settings_.samples);
  if (std::fabs(moved) <= 0.1 * spacing) return false;
  if (std::fabs(moved) > spacing || dot(cube_.grid.data(), direction_.data(), dim_) > 0)
    return true;
  const auto is_origin = [](const Sample& sample) { return sample.t == 0; };
  const auto origin = std::find_if(samples_.begin(), samples_.end(), is_origin);
  if (origin == samples_.end()) return false;
  return std::any_of(samples_.begin(), samples_.end(), [&](const Sample& sample) {
    return sample.t / moved > 0 && sample.t / moved < 1 && sample.value > origin->value;
  });
}

bool Sweep::worth_another_line() {
  if (lines_started_ > 0 && found_another_dip()) finds_ += 1;
  if (lines_started_ == dim_) return false;
  return !settings_.impatient || static_cast<double>(lines_started_) < 3 + 4 * finds_;
}

SearchStatus Sweep::propose(Batch& batch, const Request& /*request*/) {
  planned_.clear();
  while (planned_.empty()) {
    if (round_ < kDips.size()) {
      plan_refinements();
    } else if (worth_another_line()) {
      start_line();
    } else {
      return SearchStatus::ended;
    }
  }
  for (const double t : planned_) {
    double* point = batch.append(origin_.data());
    for (std::size_t j = 0; j < dim_; ++j) point[j] = clip(point[j] + t * direction_[j]);
  }
  return batch.proposed_by("sweep");
}

void Sweep::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  for (std::size_t k = 0; k < std::min(planned_.size(), scores.size()); ++k) {
    const auto beyond = [&](const Sample& sample) { return sample.t >= planned_[k]; };
    const auto place = std::find_if(samples_.begin(), samples_.end(), beyond);
    if (place != samples_.end() && place->t == planned_[k]) continue;
    samples_.insert(place, {planned_[k], context_.feasible_value(scores[k])});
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
