#include "algorithms/surrogate/trust_region.hpp"

#include <array>
#include <cmath>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

// A step's gain over the predicted one (Powell 2009, section 6).
constexpr double kPoorRatio = 0.1;
constexpr double kGoodRatio = 0.7;
constexpr double kLargestRadius = 0.5;
// The resolution falls by the first factor, or by the second if the model's own step is short.
constexpr double kRefinement = 0.3;
constexpr double kFastRefinement = 0.04;
constexpr double kShortStep = 0.03;  // of the resolution
constexpr double kFinestResolution = 1e-10;
// An integer moves while its grid is at most this many times the resolution.
constexpr double kCoarsestGrid = 2.5;
// In radii: a step is at most this long, and a point within the second distance is near.
constexpr double kLongestStep = 1.6;
constexpr double kNear = 3;
// Two steps are alike if they differ by this share of their length.
constexpr double kAlike = 0.25;
constexpr double kSamePoint = 1e-13;
constexpr std::size_t kMostPoints = 250;
// Gains below these shares of the value are rounding: those of a step, and of a whole resolution.
constexpr double kLeastStepGain = 1e-14;
constexpr double kLeastStageGain = 1e-13;
// A descent ends when its gains are below this share of what it would have to gain.
constexpr double kHopeless = 0.01;
// A step aims inside the constraints by their expected errors, for at most this share of its gain.
// The last steps of the budget aim deeper.
constexpr double kMarginCost = 0.3;
constexpr double kLastSteps = 2;
constexpr double kLastMargins = 3;
constexpr double kLastMarginCost = 0.7;
// With several free slots, the next ones take steps of these multiples of the first one's length.
constexpr std::array<double, 2> kOtherLengths{2.5, 0.35};
constexpr double kSpareProbe = 0.5;

// Half as many again as a quadratic has coefficients, while that is cheap.
std::size_t point_count(std::size_t dim) {
  return std::min({3 * dim * (dim + 3) / 4, 6 * dim + 10, kMostPoints});
}

}  // namespace

Indices TrustRegion::variables_at(const Cube& cube, double resolution) {
  Indices found;
  for (std::size_t j = 0; j < cube.dim; ++j) {
    const VariableKind kind = cube.kinds[j];
    const bool has_slope =
        kind != VariableKind::unordered && kind != VariableKind::bit && kind != VariableKind::key;
    if (has_slope && cube.grid[j] <= kCoarsestGrid * resolution) found.push_back(j);
  }
  return found;
}

TrustRegion::TrustRegion(Context& context, const Responses& data, std::size_t start, double radius,
                         std::vector<Warp> warps)
    : context_(context),
      warps_(std::move(warps)),
      start_(start),
      centre_(start),
      first_own_(data.size()),
      read_(data.size()),
      merit_(data.for_descent(context, warps_).allowed()),
      radius_(radius),
      resolution_(radius),
      stage_start_(start) {
  reset_model();
}

void TrustRegion::reset_model() {
  variables_ = variables_at(context_.cube, resolution_);
  model_ = QuadraticModel(std::max<std::size_t>(variables_.size(), 1), merit_.output_count());
}

Vector TrustRegion::step_to(const Responses& data, const double* point) const {
  const double* const centre = data.points()[centre_];
  Vector step(variables_.size());
  for (std::size_t k = 0; k < step.size(); ++k) {
    step[k] = point[variables_[k]] - centre[variables_[k]];
  }
  return step;
}

Vector TrustRegion::point_after(const Responses& data, const Vector& step) const {
  Vector point(data.points()[centre_], data.points()[centre_] + context_.cube.dim);
  for (std::size_t k = 0; k < step.size(); ++k) {
    point[variables_[k]] = clip(point[variables_[k]] + step[k]);
  }
  snap_to_grid(context_, point.data());
  return point;
}

// It differs from the centre only in variables that move.
bool TrustRegion::in_reach(const Responses& data, const double* point) const {
  const double* const centre = data.points()[centre_];
  auto moving = variables_.begin();
  for (std::size_t j = 0; j < context_.cube.dim; ++j) {
    if (moving != variables_.end() && *moving == j) {
      ++moving;
    } else if (point[j] != centre[j]) {
      return false;
    }
  }
  return true;
}

// A better point from before would draw the descent back into an earlier basin.
bool TrustRegion::usable(const Responses& data, std::size_t row) const {
  const bool earlier_basin =
      row < first_own_ && data.feasible(row) && data.inside(row) && data.better(row, start_);
  return !earlier_basin && in_reach(data, data.points()[row]);
}

void TrustRegion::judge(const Responses& data, const OpenStep& step, std::size_t row) {
  merit_.note_errors(step.predicted, data.outputs(row), step.length);
  const double before = merit_(data.outputs(step.from));
  const bool strays = merit_.strays(data.outputs(step.from), data.outputs(row), step.length);
  const double ratio = strays ? 0
                              : (before - merit_(data.outputs(row))) /
                                    std::fabs(before - merit_(step.predicted.data()));
  model_held_ = ratio > kGoodRatio;
  if (ratio > kPoorRatio) {
    radius_ = std::max(radius_, step.length * (ratio > kGoodRatio ? 2 : 1));
    probes_ = 0;
    failed_ = false;
  } else if (step.from == centre_ && step.length < kLongestStep * radius_) {
    radius_ = std::min(radius_ / 2, step.length);
    failed_ = true;
    may_refine_ = step.length <= 1.2 * resolution_;
  }
  radius_ = radius_ < 1.5 * resolution_ ? resolution_ : std::min(radius_, kLargestRadius);
}

void TrustRegion::move_centre(const Responses& data, std::size_t row) {
  model_.move_centre(step_to(data, data.points()[row]));
  centre_ = row;
}

// The weights of the merit hold only nearby, so a far point must be feasible to become the centre.
void TrustRegion::read_new_rows(const Responses& data) {
  for (; read_ < data.size(); ++read_) {
    const double* const point = data.points()[read_];
    const auto own = std::find_if(open_.begin(), open_.end(), [&](const OpenStep& step) {
      return std::equal(step.point.begin(), step.point.end(), point,
                        [](double a, double b) { return std::fabs(a - b) <= kSamePoint; });
    });
    const double length = model_.length(step_to(data, point).data());
    const bool near = own != open_.end() || length <= kNear * radius_;
    if (own != open_.end()) {
      judge(data, *own, read_);
      open_.erase(own);
    } else if (near) {
      probes_ += 1;
    }
    if (!usable(data, read_) || !data.inside(read_) || !(near || data.feasible(read_))) continue;
    if (merit_.strays(data.outputs(centre_), data.outputs(read_), length)) continue;
    const double merit = merit_(data.outputs(read_));
    const double to_beat = merit_(data.outputs(centre_));
    if (merit < to_beat || (std::isinf(to_beat) && data.better(read_, centre_))) {
      move_centre(data, read_);
    }
  }
  // Its weights may have risen since an infeasible centre was taken.
  for (const std::size_t row : data.ranking()) {
    if (!data.feasible(row) || !(data.value(row) < merit_(data.outputs(centre_)))) break;
    if (usable(data, row) && data.inside(row)) move_centre(data, row);
  }
}

// On the nearest rows, those with more outputs first, and then on the pending points.
bool TrustRegion::fit(const Responses& data, const Rows& pending) {
  const std::size_t dim = variables_.size();
  const std::size_t outputs = data.output_count();
  const auto known = [&](std::size_t row) {
    const double* const found = data.outputs(row);
    return std::count_if(found, found + outputs, [](double x) { return !std::isnan(x); });
  };
  around_ = {{}, Rows(dim), Rows(dim)};
  std::vector<std::pair<double, std::size_t>> nearest;
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (!usable(data, row)) continue;
    const Vector step = step_to(data, data.points()[row]);
    const double length = model_.length(step.data());
    if (!data.complete(row)) around_.failed.append(step.data());
    if (length > 0 && known(row) > 0) nearest.emplace_back(length, row);
  }
  std::sort(nearest.begin(), nearest.end());
  nearest.resize(std::min(nearest.size(), point_count(dim)));
  for (const auto& [length, row] : nearest) around_.rows.push_back(row);
  std::stable_sort(around_.rows.begin(), around_.rows.end(),
                   [&](std::size_t a, std::size_t b) { return known(a) > known(b); });

  Rows steps(dim);
  std::vector<Vector> rises(outputs);
  for (const std::size_t row : around_.rows) {
    for (std::size_t k = 0; k < outputs; ++k) {
      const double rise = data.outputs(row)[k] - data.outputs(centre_)[k];
      if (rises[k].size() == steps.size() && std::isfinite(rise)) rises[k].push_back(rise);
    }
    steps.append(step_to(data, data.points()[row]).data());
  }
  for (std::size_t i = 0; i < pending.size(); ++i) {
    Vector point(pending[i], pending[i] + pending.dim());
    snap_to_grid(context_, point.data());
    if (!in_reach(data, point.data())) continue;
    steps.append(around_.pending.append(step_to(data, point.data()).data()));
  }
  if (steps.size() == 0) steps.append(Vector(dim).data());
  return model_.fit(steps, rises, merit_.multipliers(), radius_);
}

Region TrustRegion::region(const Responses& data, double radius) const {
  Region found{model_.norm(), radius, {}};
  for (const std::size_t j : variables_) {
    const double x = data.points()[centre_][j];
    const double half_cell = context_.cube.grid[j] / 2;
    found.bounds.push_back({std::min(half_cell - x, 0.0), std::max(1 - half_cell - x, 0.0)});
  }
  return found;
}

// Integers are rounded, and the real variables make up for that. Then the step moves inside the
// constraints by the error that their models are likely to have, unless that would cost much.
Vector TrustRegion::best_step(const Responses& data, double radius, double left) {
  const std::vector<Quadratic>& models = model_.outputs();
  const double* const centre = data.outputs(centre_);
  Region allowed = region(data, radius);
  const std::vector<Interval> ranges = merit_.ranges(centre, Vector(models.size()));
  ConstrainedStep found = constrained_step(models, ranges, allowed);
  const Vector rounded = step_to(data, point_after(data, found.step).data());
  bool has_integers = false;
  for (std::size_t k = 0; k < rounded.size(); ++k) {
    if (context_.cube.grid[variables_[k]] == 0) continue;
    allowed.bounds[k] = {rounded[k], rounded[k]};
    has_integers = true;
  }
  if (has_integers) {
    allowed.radius = std::max(radius, 1.2 * allowed.length(rounded));
    found = constrained_step(models, ranges, allowed);
  }
  if (models.size() == 1) return found.step;
  if (radius == radius_) merit_.weigh(models, centre, found);
  if (!found.feasible) return found.step;

  Vector margins = merit_.margins(models, model_.length(found.step.data()));
  double cost = 0;
  for (std::size_t k = 1; k < margins.size(); ++k)
    cost += std::fabs(found.multipliers[k]) * margins[k];
  const double gain = merit_(centre) - predict(models, centre, found.step)[0];
  const bool last = left <= kLastSteps;
  const double share =
      std::min(last ? kLastMargins : 1, (last ? kLastMarginCost : kMarginCost) * gain / cost);
  for (double& margin : margins) margin *= share > 0 ? share : 1;
  const std::vector<Interval> inside = merit_.ranges(centre, margins);
  bool met = true;
  for (std::size_t k = 1; k < models.size(); ++k) {
    met = met && inside[k].excess(models[k].rise(found.step.data())) == 0;
  }
  const Vector safer = met ? Vector{} : projected_step(models, inside, allowed, found.step);
  return safer.empty() ? found.step : safer;
}

double TrustRegion::predicted_gain(const Responses& data, const Vector& step) const {
  const double* const centre = data.outputs(centre_);
  return merit_(centre) - merit_(predict(model_.outputs(), centre, step).data());
}

// A short step tells little about the model, so it is made only while the model holds.
bool TrustRegion::worthwhile(const Responses& data, const Vector& step) const {
  const double* const centre = data.outputs(centre_);
  const double length = model_.length(step.data());
  const double gain = predicted_gain(data, step);
  const bool restores = !data.feasible(centre_) && !failed_ && gain > 0;
  if (!(length > (model_held_ ? 100 * kSamePoint : kShortStep * resolution_))) return false;
  return gain > kLeastStepGain * std::fabs(centre[0]) || restores;
}

bool TrustRegion::near_any(const Rows& steps, const Vector& step) const {
  const double near = kAlike * model_.length(step.data());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    Vector gap = step;
    add_scaled(gap.data(), -1, steps[i], gap.size());
    if (model_.length(gap.data()) <= near) return true;
  }
  return false;
}

// Of the two senses, the one that the bounds cut less, or else the one with the lower merit.
Vector TrustRegion::probe(const Responses& data, const Vector& from, const Vector& direction,
                          double length) const {
  const Vector along = model_.step_along(direction, length);
  struct Sense {
    Vector point;
    double reach = 0, merit = 0;
  };
  const auto sense = [&](double sign) {
    Vector step = from;
    add_scaled(step.data(), sign, along.data(), step.size());
    Sense found{point_after(data, step)};
    step = step_to(data, found.point.data());
    found.merit = merit_(predict(model_.outputs(), data.outputs(centre_), step).data());
    const bool fails = near_any(around_.failed, step);
    add_scaled(step.data(), -1, from.data(), step.size());
    found.reach = model_.length(step.data()) * (fails ? 0.1 : 1);
    return found;
  };
  const Sense forward = sense(1);
  const Sense backward = sense(-1);
  const double needed = backward.merit < forward.merit ? 0.7 : 1.4;
  return backward.reach > needed * forward.reach ? backward.point : forward.point;
}

// While the steps are under way, a free slot improves the model where the next centre will be.
Vector TrustRegion::spare_probe(const Responses& data, const Vector& step) {
  auto [direction, variance] = model_.least_known(around_.rows.size() + around_.pending.size());
  if (!(variance > 1)) fill_normal(direction.data(), direction.size(), context_.random);
  return probe(data, step, direction,
               kSpareProbe * std::max(resolution_, model_.length(step.data())));
}

Vector TrustRegion::open(const Responses& data, const Vector& step) {
  Vector point = point_after(data, step);
  if (open_.size() >= kMostPoints) open_.erase(open_.begin());
  open_.push_back({point, predict(model_.outputs(), data.outputs(centre_), step), centre_,
                   model_.length(step.data())});
  return point;
}

// Lowers the resolution, or returns false if that would gain nothing.
bool TrustRegion::refine(const Responses& data) {
  const double* const centre = data.outputs(centre_);
  const double merit = merit_(centre);
  const double gain = merit_(data.outputs(stage_start_)) - merit;
  const std::size_t best = data.ranking()[0];
  const double behind = data.feasible(best) && best < first_own_ ? merit - data.value(best) : 0;
  double nearest_rise = kInfinity;
  for (const std::size_t row : around_.rows) {
    nearest_rise = std::min(nearest_rise, std::fabs(merit_(data.outputs(row)) - merit));
  }
  const double needed = std::max(kLeastStageGain * std::fabs(centre[0]),
                                 kHopeless * std::max(behind, merit_.penalty(centre)));
  const double hope = std::min(nearest_rise, last_gain_);
  idle_stages_ = std::max(gain, hope) > needed ? 0 : idle_stages_ + 1;
  stage_start_ = centre_;
  radius_ = resolution_ *= last_length_ < kShortStep * resolution_ ? kFastRefinement : kRefinement;
  probes_ = 0;
  // It would only find the incumbent again.
  if (behind > 0 && in_reach(data, data.points()[best]) &&
      model_.length(step_to(data, data.points()[best]).data()) < 2 * radius_) {
    return false;
  }
  if (variables_at(context_.cube, resolution_) != variables_) reset_model();
  return resolution_ > kFinestResolution && idle_stages_ < 2 && !variables_.empty();
}

// Along which the points tell too little about the slope. Empty if there is none, or if enough have
// been probed.
Vector TrustRegion::missing_direction() const {
  if (probes_ > static_cast<double>(variables_.size())) return {};
  const auto [direction, variance] = model_.least_known(around_.rows.size());
  return variance > 1 ? direction : Vector{};
}

// Empty if the models have no step that is worth an evaluation.
Vector TrustRegion::take_step(const Responses& data, double left) {
  Vector step = best_step(data, radius_, left);
  while (near_any(around_.failed, step) && largest_magnitude(step) > kSamePoint) {
    for (double& x : step) x /= 2;
  }
  last_length_ = model_.length(step.data());
  last_gain_ = predicted_gain(data, step);
  if (!worthwhile(data, step)) return {};
  if (!near_any(around_.pending, step)) return open(data, step);
  // Other radii show in one round what would else take several.
  for (const double factor : kOtherLengths) {
    const Vector other = best_step(data, factor * std::min(radius_, last_length_), left);
    if (worthwhile(data, other) && !near_any(around_.pending, other)) return open(data, other);
  }
  return spare_probe(data, step);
}

Vector TrustRegion::next_point(const Responses& unwarped, const Rows& pending, double left) {
  // A row may have become an outlier, and the first complete one may have brought more outputs.
  if (unwarped.output_count() != warps_.size() || !unwarped.complete(centre_)) return {};
  const Responses data = unwarped.for_descent(context_, warps_);
  read_new_rows(data);
  if (data.size() >= 2 * variables_.size()) model_.adapt_metric(merit_.multipliers());
  while (fit(data, pending)) {
    const Vector none(variables_.size());
    const bool waiting = around_.pending.size() > 0;
    if ((failed_ || around_.rows.size() < none.size()) && left > kLastSteps) {
      const Vector direction = missing_direction();
      if (!direction.empty() && !waiting) {
        failed_ = false;
        return probe(data, none, direction, radius_);
      }
      if (direction.empty() && failed_ && may_refine_ && radius_ <= resolution_) {
        if (!refine(data)) break;
        failed_ = false;
        continue;
      }
    }
    failed_ = false;
    if (Vector point = take_step(data, left); !point.empty()) return point;
    radius_ = resolution_;
    failed_ = may_refine_ = true;
    if (waiting && !missing_direction().empty()) return spare_probe(data, none);
    if (left <= kLastSteps && !refine(data)) break;
  }
  return {};
}

void TrustRegion::OpenStep::state(Serializer& serializer) {
  serializer.lists(point, predicted);
  serializer.fields(from, length);
}

void TrustRegion::state(Serializer& serializer) {
  const std::size_t rows = context_.observations().size();
  serializer.require(rows > 0);
  for (std::size_t* row : {&start_, &centre_, &stage_start_}) serializer.bounded(*row, rows - 1);
  for (std::size_t* count : {&first_own_, &read_}) serializer.bounded(*count, rows);
  serializer.fields(radius_, resolution_, probes_, idle_stages_, failed_, may_refine_, model_held_,
                    last_gain_, last_length_);
  std::vector<Interval> allowed = merit_.allowed();
  serializer.lists(warps_);
  const std::size_t outputs = warps_.size();
  serializer.require(outputs > 0 && resolution_ > 0 && resolution_ <= 1);
  allowed.resize(outputs);
  for (Interval& range : allowed) serializer.fields(range.low, range.high);
  if (serializer.restoring()) {
    merit_ = Merit(allowed);
    reset_model();
  }
  serializer.fields(merit_, model_);
  serializer.lists(open_);
  serializer.require(!variables_.empty());
  for (const OpenStep& step : open_) {
    serializer.require(step.point.size() == context_.cube.dim && step.from < rows &&
                       step.predicted.size() == outputs);
  }
}

}  // namespace wolfcore::search
