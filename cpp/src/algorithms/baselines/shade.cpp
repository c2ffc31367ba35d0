#include "algorithms/baselines/shade.hpp"

#include <cmath>

namespace wolfcore::search {
namespace {

// The paper's terminal value: a slot that holds it gives CR = 0 for good.
constexpr double kTerminal = -1;

std::size_t rounded(double x) { return static_cast<std::size_t>(std::floor(x + 0.5)); }

}  // namespace

Shade::Shade(Context& context, const Settings& settings)
    : Search(context),
      settings_(settings),
      population_(dim_),
      retired_(dim_),
      mean_f_(settings.memory, 0.5),
      mean_cr_(settings.memory, 0.5) {}

std::size_t Shade::archive_limit() const {
  return rounded(settings_.archive_rate * static_cast<double>(population_.size()));
}

// Eq. 10.
void Shade::shrink(double progress) {
  const auto surplus = static_cast<double>(settings_.size - kFinalSize);
  population_.keep_best(kFinalSize + rounded(surplus * clip(1 - progress)), context_.ordering);
  while (retired_.size() > archive_limit()) {
    const std::size_t last = retired_.size() - 1;
    const std::size_t dropped = context_.random.below(last + 1);
    if (dropped != last) retired_.set(dropped, retired_[last]);
    retired_.resize(last);
  }
}

// Eq. 1 and 2. F is drawn from a Cauchy distribution, again until it is above 0.
void Shade::draw_controls(std::size_t i) {
  Stream& random = context_.random;
  const std::size_t slot = random.below(settings_.memory);
  cr_[i] = mean_cr_[slot] == kTerminal ? 0 : clip(mean_cr_[slot] + 0.1 * random.normal());
  f_[i] = 0;
  for (int attempt = 0; attempt < 64 && f_[i] == 0; ++attempt) {
    const double turns = random.uniform() / 2;
    f_[i] = clip(mean_f_[slot] + 0.1 * math::cos_turns(turns) / math::cos_turns(turns - 0.25));
  }
}

void Shade::propose(Rows& batch, double progress) {
  Stream& random = context_.random;
  if (population_.size() == 0) {
    append_uniform(batch, settings_.size, random);
    return;
  }
  shrink(progress);
  const std::size_t size = population_.size();
  const Rows& points = population_.points;
  const std::vector<std::size_t> order = ranking(population_.scores, context_.ordering);
  if (settings_.stop_when_level) {
    const double lowest = context_.height(population_.scores[order.front()]);
    const double span = context_.height(population_.scores[order.back()]) - lowest;
    if (span <= 1e-14 * std::fabs(lowest)) return;
  }
  const std::size_t elite =
      std::max<std::size_t>(2, rounded(settings_.best_share * static_cast<double>(size)));
  f_.resize(size);
  cr_.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    draw_controls(i);
    const double* leader = points[order[random.below(elite)]];
    const std::size_t r1 = draw_other(random, size, {i});
    const std::size_t r2 = draw_other(random, size + retired_.size(), {i, r1});
    const double* other = r2 < size ? points[r2] : retired_[r2 - size];
    const std::size_t forced = random.below(dim_);
    double* trial = batch.append(points[i]);
    for (std::size_t j = 0; j < dim_; ++j) {
      if (random.uniform() >= cr_[i] && j != forced) continue;
      const double x = trial[j];
      const double mutant = x + f_[i] * (leader[j] - x + points[r1][j] - other[j]);  // Eq. 3
      trial[j] = mutant == clip(mutant) ? mutant : (clip(mutant) + x) / 2;           // Eq. 4
    }
  }
}

void Shade::retire(const double* parent) {
  if (retired_.size() < archive_limit()) {
    retired_.append(parent);
  } else if (retired_.size() > 0) {
    retired_.set(context_.random.below(retired_.size()), parent);
  }
}

void Shade::accept(const Rows& batch, const Scores& scores) {
  if (batch.size() < kFinalSize) return;
  const Ordering& ordering = context_.ordering;
  LehmerMean good_f;
  LehmerMean good_cr;
  for (std::size_t i = 0; i < std::min(f_.size(), batch.size()); ++i) {
    if (!ordering.better(scores[i], population_.scores[i])) continue;
    const double weight = gain(population_.scores[i], scores[i], ordering);
    good_f.add(f_[i], weight);
    good_cr.add(cr_[i], weight);
    retire(population_.points[i]);
  }
  population_.select(batch, scores, ordering);
  if (good_f.value() == 0) return;
  // Algorithm 1.
  const bool terminal = mean_cr_[next_slot_] == kTerminal || good_cr.value() == 0;
  mean_f_[next_slot_] = good_f.value();
  mean_cr_[next_slot_] = terminal ? kTerminal : good_cr.value();
  next_slot_ = (next_slot_ + 1) % settings_.memory;
}

void Shade::state(Serializer& serializer) {
  serializer.fields(population_, retired_, mean_f_, mean_cr_);
  serializer.bounded(settings_.size, std::max(settings_.size, largest_population(dim_)));
  serializer.bounded(next_slot_, settings_.memory - 1);
  list_state(serializer, f_);
  cr_.resize(f_.size());
  serializer.fields(cr_);
  const std::size_t size = population_.size();
  serializer.require(settings_.size >= kFinalSize && (size == 0 || size >= kFinalSize) &&
                     f_.size() <= size);
}

}  // namespace wolfcore::search
