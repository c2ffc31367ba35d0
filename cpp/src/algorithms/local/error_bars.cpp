#include "algorithms/local/error_bars.hpp"

#include <cmath>
#include <numeric>

#include "algorithms/local/derivative_check.hpp"
#include "algorithms/local/sqp.hpp"

namespace wolfcore::search {
namespace {

// Relative to a variable's size: near the cube root of the rounding error, which is best for
// central differences; and the least that leaves the step itself five digits.
constexpr double kCentralSpacing = 3e-6;
constexpr double kForwardSpacing = 2e-8;
constexpr double kLeastSpacing = 2e-11;
constexpr double kAccuracy = 1e-9;
constexpr double kRough = 1e-6;  // a larger error comes from the model's own noise
// A Jacobian serves as far as its slopes change by about this share.
constexpr double kStaleness = 1e-3;
constexpr double kMostChange = 0.01;  // of the residuals, in squares, relative to their own

constexpr double kSettledGain = 1e-6;      // a smaller relative gain leaves the incumbent settled
constexpr double kSettledEvaluations = 4;  // a dimension, without a larger gain
constexpr double kMostCost = 0.05;         // of the evaluations so far

constexpr std::size_t kMostRivals = 64;
constexpr double kApart = 0.02;  // in any variable, relative to its size

// How far a variable is from 0, or the width of its range if that is less.
double size_of(const Cube& cube, std::size_t j, double x) {
  return std::min(std::fabs(x - cube.zero[j]), 1.0);
}

bool same_level(const Cube& cube, std::size_t j, double a, double b) {
  const double last = 1 - cube.grid[j] / 2;
  return std::floor(std::min(a, last) / cube.grid[j]) ==
         std::floor(std::min(b, last) / cube.grid[j]);
}

}  // namespace

ErrorBars::ErrorBars(Context& context, std::unique_ptr<Search> search)
    : Search(context), search_(std::move(search)), held_(dim_), centre_(dim_), rivals_(dim_) {}

bool ErrorBars::applies() const {
  return context_.found.has_residuals && !context_.found.repaired && reserve() > 0 &&
         Ordering{}.infeasibility(context_.incumbent().score) == 0 &&
         std::isfinite(context_.incumbent().score.value) &&
         Sqp::has_room(context_, count_terms(context_.incumbent().outputs));
}

// Room for up to three rounds of central differences, or for forward ones, and for their centre.
double ErrorBars::reserve() const {
  if (context_.uses_derivatives() && !context_.incumbent().outputs.constrained()) {
    return context_.budget() >= 10 ? 1 : 0;
  }
  const double gradients = context_.budget() / context_.per_dim(1);
  if (gradients < 5) return 0;
  return 1 + context_.per_dim(gradients >= 100 ? 6 : gradients >= 40 ? 4 : gradients >= 15 ? 2 : 1);
}

bool ErrorBars::near_incumbent() const {
  if (!jacobian_) return false;
  const Vector& x = context_.incumbent().x;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (cube_.grid[j] > 0) {
      if (!same_level(cube_, j, x[j], centre_[j])) return false;
      continue;
    }
    const double spacings = std::clamp(kStaleness / jacobian_->roughness(j), 2.0, 300.0);
    const double reach = std::max(spacings * std::fabs(jacobian_->offset(j)), kLeastSpacing);
    const double distance = std::fabs(x[j] - centre_[j]);
    if (distance > reach) return false;
    // The model may be linear in this variable, but the other slopes still depend on it.
    if (distance <= kStaleness * size_of(cube_, j, x[j]) + kLeastSpacing) continue;
    const double* const slopes = jacobian_->slopes()[j] + layout_.first_residual();
    const double change = distance * distance * dot(slopes, slopes, layout_.residuals);
    if (change > kMostChange * terms_[0]) return false;
  }
  return true;
}

bool ErrorBars::settled() const {
  return context_.spent() - improved_at_ >= 10 + context_.per_dim(kSettledEvaluations) &&
         cost_ <= kMostCost * context_.spent();
}

void ErrorBars::begin_measuring(const EvaluatedPoint& centre) {
  const bool central = context_.left() >= context_.per_dim(2);
  Vector spacings(dim_);
  for (std::size_t j = 0; j < dim_; ++j) {
    if (cube_.grid[j] > 0) continue;
    const double x = centre.x[j];
    const double size = size_of(cube_, j, x);
    spacings[j] = std::max((central ? kCentralSpacing : kForwardSpacing) * (size > 0 ? size : 1e-3),
                           kLeastSpacing * std::max(std::fabs(x - cube_.zero[j]), x));
    if (jacobian_ && jacobian_->error(j) > kRough && std::isfinite(jacobian_->error(j))) {
      spacings[j] = std::max(spacings[j], std::fabs(jacobian_->offset(j)) / 10);
    }
  }
  layout_ = TermLayout(centre.outputs);
  equalities_ = centre.outputs.equalities.size();
  centre_ = centre.x;
  terms_.resize(layout_.size());
  layout_.read(centre.score, centre.outputs, terms_.data());
  jacobian_ = std::make_unique<Jacobian>(dim_, layout_);
  jacobian_->begin(centre_, spacings,
                   central ? Jacobian::Scheme::adaptive : Jacobian::Scheme::forward_or_back,
                   kAccuracy);
  if (context_.uses_derivatives()) jacobian_->take(centre.outputs.derivatives, cube_.grid);
}

// Returns false if the measurement needs no further point.
bool ErrorBars::propose_measuring(Batch& batch) {
  const bool under_way = jacobian_ && !jacobian_->complete();
  if (!under_way) {
    if (near_incumbent()) return false;
    const Outputs& known = context_.incumbent().outputs;
    if (known.residuals.empty() || (context_.uses_derivatives() && known.derivatives.empty())) {
      batch.append(next_to(cube_, context_.incumbent().x).data());
      batch.wants_derivatives = true;
    } else {
      begin_measuring(context_.incumbent());
    }
  }
  purpose_ = batch.size() > 0 ? Purpose::centre : Purpose::probes;
  if (purpose_ == Purpose::probes) jacobian_->propose(batch);
  if (batch.size() == 0) return false;
  batch.wants_outputs = true;
  return true;
}

// A new search could end at another point, with no evaluations left to measure there.
void ErrorBars::propose_filling(Batch& batch) {
  purpose_ = Purpose::filling;
  while (batch.size() < context_.batch_size) {
    double* const point = batch.append(centre_.data());
    for (std::size_t j = 0; j < dim_; ++j) {
      const double spacing =
          std::min(std::fabs(jacobian_->offset(j)), kStaleness * size_of(cube_, j, point[j]));
      point[j] = clip(point[j] + spacing * (context_.random.uniform() - 0.5));
    }
  }
}

SearchStatus ErrorBars::propose(Batch& batch, const Request& request) {
  const bool under_way = jacobian_ && !jacobian_->complete();
  const bool measures = applies() && (under_way || settled());
  if (!measures || !propose_measuring(batch)) {
    // Under noise the last evaluations go to the answer's value.
    const double kept = applies() && !context_.found.noisy ? reserve() : 0;
    const double room = request.left - kept;
    if (held_.size() == 0 && (room > 0 || kept == 0)) {
      const SearchStatus status = search_->propose(held_, {request.progress, room, request.slots});
      if (status != SearchStatus::running) return status;
    }
    if (kept == 0 || (room > 0 && static_cast<double>(held_.size()) <= room)) {
      purpose_ = Purpose::search;
      std::swap(batch, held_);
      return SearchStatus::running;
    }
    if (!propose_measuring(batch)) propose_filling(batch);
  }
  episode_best_ = context_.episode_best();
  return batch.proposed_by("error bars");
}

void ErrorBars::propose_aside(Batch& aside, const Rows& pending) {
  if (purpose_ == Purpose::search) search_->propose_aside(aside, pending);
}

void ErrorBars::accept(const Batch& batch) {
  if (purpose_ == Purpose::search) {
    for (std::size_t i = 0; i < batch.size() && context_.found.has_residuals; ++i) {
      keep_rival(batch[i], batch.scores[i]);
    }
    Score raised = context_.incumbent().score;
    raised.value *= 1 + kSettledGain;
    if (context_.ordering.better(raised, leading_)) {
      leading_ = context_.incumbent().score;
      improved_at_ = context_.spent();
    }
    return search_->accept(batch);
  }
  cost_ += static_cast<double>(batch.size());
  context_.begin_episode_at(std::exchange(episode_best_, {}));
  const Purpose purpose = std::exchange(purpose_, Purpose::search);
  if (purpose == Purpose::centre) {
    begin_measuring({Vector(batch[0], batch[1]), batch.scores[0], batch.outputs[0]});
  } else if (purpose == Purpose::probes) {
    jacobian_->accept(terms_, batch.size(), [&](std::size_t i, double* terms) {
      layout_.read(batch.scores[i], batch.outputs[i], terms);
    });
  }
}

// A point replaces a worse one near it, or else the worst of all.
void ErrorBars::keep_rival(const double* point, const Score& score) {
  if (Ordering{}.infeasibility(score) > 0 || !std::isfinite(score.value)) return;
  const std::size_t count = rival_values_.size();
  const auto worst = std::max_element(rival_values_.begin(), rival_values_.end());
  if (count == kMostRivals && score.value >= *worst) return;
  const auto near = [&](const double* other) {
    for (std::size_t j = 0; j < dim_; ++j) {
      if (cube_.grid[j] > 0 ? !same_level(cube_, j, point[j], other[j])
                            : std::fabs(point[j] - other[j]) >
                                  kApart * size_of(cube_, j, point[j]) + kLeastSpacing) {
        return false;
      }
    }
    return true;
  };
  std::size_t place = 0;
  while (place < count && !near(rivals_[place])) ++place;
  if (place == kMostRivals) place = static_cast<std::size_t>(worst - rival_values_.begin());
  if (place == count) {
    rivals_.append(point);
    rival_values_.push_back(score.value);
  } else if (score.value < rival_values_[place]) {
    rivals_.set(place, point);
    rival_values_[place] = score.value;
  }
}

void ErrorBars::report(wolfcore::Findings& findings) const {
  if (!near_incumbent() || layout_.residuals == 0 || !all_finite(terms_.data(), terms_.size()))
    return;
  for (std::size_t j = 0; j < dim_; ++j) {
    if (cube_.grid[j] == 0 && !jacobian_->known(j)) return;
  }
  Sensitivity& found = findings.sensitivity;
  const std::size_t first = layout_.first_residual();
  found.centre = centre_;
  found.residuals.assign(&terms_[first], &terms_[first] + layout_.residuals);
  found.of_residuals.reserve(dim_ * layout_.residuals);
  for (std::size_t j = 0; j < dim_; ++j) {
    if (cube_.grid[j] > 0) continue;
    const double* const row = jacobian_->slopes()[j];
    found.coordinates.push_back(j);
    found.errors.push_back(jacobian_->error(j));
    found.of_residuals.insert(found.of_residuals.end(), row + first, row + layout_.size());
    found.of_equalities.insert(found.of_equalities.end(), row + first - equalities_, row + first);
  }
  std::vector<std::size_t> order(rival_values_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [this](std::size_t a, std::size_t b) {
    return rival_values_[a] < rival_values_[b];
  });
  for (const std::size_t i : order) {
    findings.rivals.emplace_back(rivals_[i], rivals_[i + 1]);
    findings.rival_values.push_back(rival_values_[i]);
  }
}

void ErrorBars::state(Serializer& serializer) {
  serializer.bounded(purpose_, static_cast<std::size_t>(Purpose::filling));
  serializer.fields(held_, episode_best_, centre_, cost_, leading_, improved_at_, rivals_);
  serializer.lists(terms_, rival_values_);
  serializer.bounded(layout_.residuals, terms_.size());
  serializer.bounded(layout_.constraints, terms_.size());
  serializer.bounded(equalities_, layout_.constraints);
  serializer.require(rivals_.size() == rival_values_.size() && rivals_.size() <= kMostRivals);
  serializer.require(purpose_ == Purpose::search || episode_best_.x.size() == dim_);
  if (!terms_.empty()) {
    serializer.require(terms_.size() == layout_.size() && dim_ <= Sqp::kMostVariables);
    if (serializer.restoring()) jacobian_ = std::make_unique<Jacobian>(dim_, layout_);
    serializer.fields(*jacobian_);
  }
  serializer.require(jacobian_ || purpose_ < Purpose::probes);
  serializer.fields(*search_);
}

}  // namespace wolfcore::search
