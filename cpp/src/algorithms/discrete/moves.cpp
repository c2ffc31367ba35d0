#include "algorithms/discrete/moves.hpp"

#include <numeric>

namespace wolfcore::search {
namespace {

// A variable with more levels than this has no way of its own to each of the others.
constexpr double kMostOptions = 32;

// An unordered variable goes to an option. An ordered one takes a step down, a step up or a jump.
std::size_t way_count(const Context& context, std::size_t j) {
  const double count = level_count(context, j);
  if (is_unordered(context, j)) return static_cast<std::size_t>(std::min(count, kMostOptions));
  return static_cast<std::size_t>(std::clamp(count, 2.0, 4.0)) - 1;
}

}  // namespace

Moves::Moves(Context& context) : context_(context), variables_(discrete_variables(context)) {
  for (const std::size_t j : variables_) {
    for (std::size_t way = 0; way < way_count(context, j); ++way) singles_.push_back({j, way});
  }
  order_.resize(singles_.size());
  std::iota(order_.begin(), order_.end(), 0);
}

void Moves::change(double* point, Single single) {
  Stream& random = context_.random;
  const std::size_t j = single.variable;
  const double count = level_count(context_, j);
  const double level = level_at(context_, j, point[j]);
  double next = 0;
  if (is_unordered(context_, j)) {
    next = static_cast<double>(single.way);
    if (count > kMostOptions || next == level) {
      next = std::fmod(level + 1 + std::floor(random.uniform() * (count - 1)), count);
    }
  } else if (count <= 4) {
    next = std::fmod(level + 1 + static_cast<double>(single.way), count);
  } else {
    const bool up = single.way < 2 ? single.way == 1 : random.uniform() * (count - 1) >= level;
    const double room = up ? count - 1 - level : level;
    const double length = single.way < 2 ? 1 : std::floor(log_uniform(random, 2, room + 1));
    next = level + (up ? 1 : -1) * (room > 0 ? std::min(length, room) : -2);
  }
  point[j] = middle_of(context_, j, next);
}

void Moves::change_at_random(double* point) {
  change(point, singles_[context_.random.below(singles_.size())]);
}

bool Moves::flip_rare_bit(double* point) {
  std::array<std::vector<std::size_t>, 2> holding;
  for (const std::size_t j : variables_) {
    if (context_.cube.kinds[j] == VariableKind::bit) holding[point[j] < 0.5 ? 0 : 1].push_back(j);
  }
  const std::vector<std::size_t>& rare = holding[holding[0].size() < holding[1].size() ? 0 : 1];
  if (rare.empty() || 4 * rare.size() > holding[0].size() + holding[1].size()) return false;
  change(point, {rare[context_.random.below(rare.size())], 0});
  return true;
}

// Ordered variables hand over one step instead.
bool Moves::exchange(double* point) {
  Stream& random = context_.random;
  const std::size_t a = variables_[random.below(variables_.size())];
  const bool ordered = !is_unordered(context_, a) && level_count(context_, a) > 4;
  std::vector<std::size_t> partners;
  for (const std::size_t b : variables_) {
    const bool alike = context_.cube.kinds[b] == context_.cube.kinds[a];
    const bool fits = ordered
                          ? b != a && level_count(context_, b) > 4
                          : context_.cube.grid[b] == context_.cube.grid[a] && point[b] != point[a];
    if (alike && fits) partners.push_back(b);
  }
  if (partners.empty()) return false;
  const std::size_t b = partners[random.below(partners.size())];
  if (ordered) {
    change(point, {a, 0});
    change(point, {b, 1});
  } else {
    std::swap(point[a], point[b]);
  }
  return true;
}

Moves::Kind Moves::draw_kind() {
  // Until the others have shown their worth, single changes are taken to gain most often.
  constexpr std::array<double, kKinds> kPriorGains{3, 0.5, 1, 0.3};
  std::array<double, kKinds> rates{};
  for (std::size_t k = 0; k < kKinds; ++k) {
    const double rate = (gains_[k] + 0.3 * kPriorGains[k]) / (trials_[k] + 30);
    rates[k] = rate * rate;
  }
  double draw = context_.random.uniform() * std::accumulate(rates.begin(), rates.end(), 0.0);
  std::size_t kind = 0;
  for (; kind < kDouble && draw >= rates[kind]; ++kind) draw -= rates[kind];
  return static_cast<Kind>(kind);
}

Moves::Kind Moves::move(double* point) {
  const Kind kind = draw_kind();
  if (kind == kRare && flip_rare_bit(point)) return kind;
  if (kind == kExchange && exchange(point)) return kind;
  if (kind == kDouble && variables_.size() > 1) {
    change_at_random(point);
    change_at_random(point);
    return kind;
  }
  std::swap(order_[next_], order_[next_ + context_.random.below(order_.size() - next_)]);
  change(point, singles_[order_[next_]]);
  next_ = (next_ + 1) % order_.size();
  return kSingle;
}

void Moves::note(Kind kind, bool gained) {
  const double memory = 1 - 1 / (5 * static_cast<double>(singles_.size()) + 100);
  for (std::size_t k = 0; k < kKinds; ++k) {
    trials_[k] *= memory;
    gains_[k] *= memory;
  }
  trials_[kind] += 1;
  gains_[kind] += gained ? 1 : 0;
}

void Moves::state(Serializer& serializer) {
  serializer.fields(trials_, gains_);
  serializer.bounded(next_, order_.size() - 1);
  for (std::uint64_t& index : order_) serializer.bounded(index, order_.size() - 1);
}

}  // namespace wolfcore::search
