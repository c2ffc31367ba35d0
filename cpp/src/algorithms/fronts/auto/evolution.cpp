#include "algorithms/fronts/auto/evolution.hpp"

#include <cmath>

#include "algorithms/discrete/order.hpp"
#include "algorithms/fronts/auto/selection.hpp"
#include "algorithms/fronts/variation.hpp"

namespace wolfcore::fronts {
namespace {

constexpr double kCrossoverEta = 15;
constexpr double kMutationEta = 20;

// How far `front` lies outside the region that `other` dominates, on average.
double mean_lead(const Members& front, const Members& other, const Scale& scale) {
  double sum = 0;
  for (const Member& member : front) {
    double least = 1;
    for (const Member& rival : other) least = std::min(least, scale.lead(member.f, rival.f));
    sum += std::sqrt(least);
  }
  return front.empty() ? 0 : sum / static_cast<double>(front.size());
}

}  // namespace

Evolution::Evolution(search::Context& context)
    : context_(context), zeros_(context.cube.dim, 0), ones_(context.cube.dim, 1) {}

std::size_t Evolution::choose_operator() {
  constexpr double kLeastChance = 0.07;
  std::array<double, kOperators> rates{};
  double total = 0;
  for (std::size_t k = 0; k < kOperators; ++k) {
    rates[k] = (survivals_[k] + 1e-3) / (uses_[k] + 1);
    total += rates[k];
  }
  double draw = context_.random.uniform();
  for (std::size_t k = 0; k + 1 < kOperators; ++k) {
    draw -= kLeastChance + (1 - kLeastChance * rates.size()) * rates[k] / total;
    if (draw < 0) return k;
  }
  return kOperators - 1;
}

std::size_t Evolution::choose_parent() {
  const std::size_t first = context_.random.below(members_.size());
  return first < leading_ ? first : std::min(first, context_.random.below(members_.size()));
}

// Any other member, or the nearest of eight by their values.
std::size_t Evolution::choose_mate(std::size_t parent, std::size_t other_than, bool near) {
  std::pair nearest{kInfinity, parent};
  for (int draw = 0; draw < (near ? 8 : 1); ++draw) {
    std::size_t other = parent + 1 + context_.random.below(members_.size() - 1);
    if (other >= members_.size()) other -= members_.size();
    if (other == other_than) continue;
    const double distance = near ? scale_.distance(members_[parent].f, members_[other].f) : 0;
    nearest = std::min(nearest, {distance, other});
  }
  return nearest.second;
}

// A discrete variable always gets another value.
void Evolution::mutate(double* child, std::size_t j) {
  if (context_.cube.kinds[j] == VariableKind::key) {
    return search::Order::move_at_random(context_.cube.permutations, j, child, context_.random);
  }
  const double grid = context_.cube.grid[j];
  const double before = child[j];
  if (!has_order(context_.cube.kinds[j])) {
    const double cells = std::round(1 / grid);
    const double moved = before + grid * (1 + std::floor(context_.random.uniform() * (cells - 1)));
    child[j] = search::clip(moved > 1 ? moved - 1 : moved);
    return;
  }
  Mutation mutation;
  mutation.add(child[j], 0, 1, kMutationEta, context_.random);
  mutation.finish();
  if (std::fabs(child[j] - before) >= grid) return;
  const double step = child[j] < before ? -grid : grid;
  child[j] = search::clip(before + step < 0 || before + step > 1 ? before - step : before + step);
}

// A step of any size from 2% of the range to all of it. Unlike a mutation it can reach a bound.
void Evolution::jump(double* child, std::size_t j) {
  if (context_.cube.kinds[j] == VariableKind::key) return mutate(child, j);
  const double step = math::exp(-4 * context_.random.uniform());
  child[j] = search::clip(child[j] + (context_.random.uniform() < 0.5 ? step : -step));
}

void Evolution::vary(std::size_t kind, std::size_t parent, double* child) {
  Stream& random = context_.random;
  const std::size_t dim = context_.cube.dim;
  if (kind == kOneVariable) return jump(child, random.below(dim));
  const bool near = random.uniform() < 0.4;
  const std::size_t first = choose_mate(parent, parent, near);
  if (kind == kCrossover) {
    Vector mate = members_[first].x;
    Crossover crossover(kCrossoverEta);
    crossover.add(child, mate.data(), {zeros_.data(), ones_.data(), dim}, random);
    return crossover.finish();
  }
  const std::size_t second = choose_mate(parent, first, near);
  const Vector& base = members_[kind == kDifference ? parent : choose_mate(parent, second, near)].x;
  const double factor = 0.3 + 0.6 * random.uniform();
  const auto move = [&, a = members_[first].x.data(),
                     b = members_[second].x.data()](std::size_t j) {
    child[j] = search::clip(base[j] + factor * (a[j] - b[j]));
  };
  if (kind == kDifference) {
    for (std::size_t j = 0; j < dim; ++j) move(j);
  } else {
    move(random.below(dim));
    for_some(dim, math::log(0.9), random, move);
  }
}

std::size_t Evolution::append_child(search::Rows& batch) {
  constexpr std::array<double, kOperators> kMutationChance{0.5, 0.3, 0, 0};
  const std::size_t kind = choose_operator();
  const std::size_t parent = choose_parent();
  const Vector& x = members_[parent].x;
  double* child = batch.append(x.data());
  vary(kind, parent, child);
  bool moved = false;
  for (std::size_t j = 0; j < context_.cube.dim && !moved; ++j) {
    const double grid = context_.cube.grid[j];
    moved = grid > 0 ? std::floor(child[j] / grid) != std::floor(x[j] / grid) : child[j] != x[j];
  }
  if (!moved || context_.random.uniform() < kMutationChance[kind]) {
    mutate(child, context_.random.below(context_.cube.dim));
  }
  return kind;
}

void Evolution::propose(search::Rows& batch, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) operators_.push_back(append_child(batch));
}

Indices Evolution::survivors(std::size_t size) {
  std::vector<Indices> fronts = sort_into_fronts(members_, context_.ordering, size);
  Indices kept;
  for (Indices& front : fronts) {
    truncate(front, size - kept.size(), members_);
    kept.insert(kept.end(), front.begin(), front.end());
  }
  scale_ = Scale::of(members_, fronts[0]);
  leading_ = fronts[0].size();
  return kept;
}

void Evolution::accept(Members arrivals, std::size_t size) {
  std::move(arrivals.begin(), arrivals.end(), std::back_inserter(members_));
  const std::size_t children = std::min(operators_.size(), arrivals.size());
  const std::size_t first_child = members_.size() - children;
  const Indices kept = survivors(size);
  keep_only(members_, kept);

  const double memory = 1 / (1 + static_cast<double>(children) / 300);
  for (std::size_t k = 0; k < kOperators; ++k) {
    survivals_[k] *= memory;
    uses_[k] *= memory;
  }
  for (const std::size_t kind : operators_) uses_[kind] += 1;
  for (const std::size_t i : kept) {
    if (i >= first_child) survivals_[operators_[i - first_child]] += 1;
  }
  operators_.clear();
  measure_pace(children);
}

void Evolution::adopt(const Member& member, std::size_t size) {
  members_.push_back(member);
  keep_only(members_, survivors(size));
  if (!mark_.empty() && infeasibility(member, context_.ordering) == 0) mark_.push_back(member);
}

void Evolution::measure_pace(std::size_t children) {
  since_mark_ += children;
  if (!mark_.empty() && since_mark_ < 4 * members_.size()) return;
  if (infeasibility(members_[0], context_.ordering) > 0) return;
  Members leaders(members_.data(), members_.data() + leading_);
  if (!mark_.empty()) {
    const double advance = mean_lead(leaders, mark_, scale_) - mean_lead(mark_, leaders, scale_);
    pace_ = (pace_ + std::max(0.0, advance) / static_cast<double>(since_mark_)) / 2;
  }
  mark_ = std::move(leaders);
  since_mark_ = 0;
}

void Evolution::state(Serializer& serializer) {
  members_state(serializer, members_, context_.cube.dim);
  serializer.bounded(leading_, members_.size());
  serializer.fields(scale_, survivals_, uses_, since_mark_, pace_);
  serializer.lists(operators_, mark_);
  for (const std::size_t kind : operators_) serializer.require(kind < kOperators);
}

}  // namespace wolfcore::fronts
