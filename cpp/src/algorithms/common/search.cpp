#include "algorithms/common/search.hpp"

#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace wolfcore::search {

void Rows::state(Serializer& serializer) {
  list_state(serializer, data_);
  serializer.require(data_.size() % dim_ == 0);
}

Context::Context(Vector grid_steps, std::uint64_t seed)
    : dim(grid_steps.size()),
      grid(std::move(grid_steps)),
      kinds(dim, VariableKind::real),
      zero(dim),
      random(seed, Purpose::control),
      best(dim),
      record(dim) {}

void Context::note(const double* point, const Score& score, const Outputs& its_outputs) {
  spent += 1;
  if (std::isfinite(score.value) && score.violation + score.imbalance > 0) constrained = true;
  if (wants_outputs) outputs.push_back(its_outputs);
  if (spent == 1) best.assign(point, point + dim);
  offer(point, score, its_outputs);
  if (spent == 1 || ordering.better(score, record_score)) {
    record.assign(point, point + dim);
    record_score = score;
    record_outputs = its_outputs;
    ties = 0;
  }
  if (!ordering.better(record_score, score)) ties += 1;
  if (score.violation + score.imbalance == 0)
    least_feasible = std::min(least_feasible, score.value);
}

void Context::offer(const double* point, const Score& score, const Outputs& its_outputs) {
  if (!ordering.better(score, best_score)) return;
  best.assign(point, point + dim);
  best_score = score;
  best_outputs = its_outputs;
}

void Context::learn_from(const Context& other) {
  constrained = other.constrained;
  repaired = other.repaired;
  noisy_constraints = other.noisy_constraints;
  least_feasible = other.least_feasible;
  if (!ordering.better(other.record_score, record_score)) return;
  record = other.record;
  record_score = other.record_score;
  record_outputs = other.record_outputs;
}

void Context::close_batch() {
  repeats = 0;
  outputs.clear();
  wants_outputs = false;
}

void Context::forget_best() {
  best = record;
  best_score = {};
  best_outputs.clear();
}

bool Context::clearly_better(Score score, const Score& other) const {
  if (std::isfinite(score.value)) score.value += 1e-9 * std::fabs(score.value);
  return ordering.better(score, other);
}

void Context::state(Serializer& serializer) {
  serializer.fields(random, ordering.slack, best, best_score, record, record_score, budget, spent,
                    constrained, repaired, best_outputs, record_outputs, ties, least_feasible,
                    wants_outputs, noisy, noise, repeats, noisy_constraints);
  serializer.lists(outputs);
  serializer.require(spent >= 0 && spent < 0x1p53);
}

double dot(const double* a, const double* b, std::size_t count) {
  if (count >= kLongVector) return light_path().long_dot(a, b, count);
  // Four running sums let the additions overlap, in an order that is still fixed.
  std::array<double, 4> sums{};
  std::size_t j = 0;
  for (; j + 4 <= count; j += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += a[j + k] * b[j + k];
  }
  for (; j < count; ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

double largest_magnitude(const Vector& v) {
  double largest = 0;
  for (const double x : v) largest = std::max(largest, std::fabs(x));
  return largest;
}

bool all_finite(const double* numbers, std::size_t count) {
  return std::all_of(numbers, numbers + count, [](double x) { return std::isfinite(x); });
}

Sample vertex(const Sample& a, const Sample& b, const Sample& c) {
  const double left = (b.height - a.height) / (b.t - a.t);
  const double bend = ((c.height - b.height) / (c.t - b.t) - left) / (c.t - a.t);
  if (!(bend > 0) || std::isinf(bend)) return {kNaN, kNaN};
  const double slope = left + bend * (b.t - a.t);
  const double shift = -slope / (2 * bend);
  return {b.t + shift, b.height + slope * shift / 2};
}

std::vector<std::size_t> ranking(const Scores& scores, const Ordering& ordering) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return ordering.better(scores[a], scores[b]);
  });
  return order;
}

void append_uniform(Rows& batch, std::size_t count, Stream& random) {
  const std::size_t first = batch.size();
  batch.resize(first + count);
  std::generate_n(batch[first], count * batch.dim(), [&] { return random.uniform(); });
}

double log_uniform(Stream& random, double low, double high) {
  return low * math::pow(high / low, random.uniform());
}

Vector random_point(Context& context) {
  Vector point(context.dim);
  for (double& x : point) x = context.random.uniform();
  return point;
}

// Marsaglia's polar method, which gives two numbers for one logarithm. Most of a long vector
// is made in lanes instead.
void fill_normal(double* to, std::size_t count, Stream& random) {
  const std::size_t in_lanes = count >= kLongVector ? count - count % (2 * kBlock) : 0;
  std::generate_n(to, in_lanes, [&] { return random.uniform(); });
  if (in_lanes > 0) light_path().make_normal(to, in_lanes / 2);
  for (std::size_t j = in_lanes; j < count; j += 2) {
    double u = 0;
    double v = 0;
    double square = 0;
    for (int attempt = 0; attempt < 64 && !(square > 0 && square < 1); ++attempt) {
      u = 2 * random.uniform() - 1;
      v = 2 * random.uniform() - 1;
      square = u * u + v * v;
    }
    const double scale = std::sqrt(-2 * math::log(square) / square);
    to[j] = u * scale;
    if (j + 1 < count) to[j + 1] = v * scale;
  }
}

}  // namespace wolfcore::search
