#include "algorithms/discrete/order.hpp"

#include <cmath>

#include "engine/blocks.hpp"

namespace wolfcore::search {
namespace {

// A longer order would need more evaluations to fill its tables than a run has.
constexpr std::size_t kMostLearntItems = 400;

// These were fitted on tours, routes, flow shops, tardiness and assignments of 20 to 100 items.
constexpr std::size_t kMostCandidates = 8;
constexpr double kMeanOptimism = 2;      // in standard errors of a prediction
constexpr double kModelVariance = 0.3;   // of what no table explains
constexpr double kLeastVariance = 0.15;  // so that an entry follows the rest of the order
constexpr double kErrorMemory = 0.02;

// In 0 .. count - 1, from the low `bits` of a word, which are then used up.
std::size_t take_below(std::uint64_t& word, std::size_t count, int bits) {
  const std::uint64_t part = word & ((std::uint64_t{1} << bits) - 1);
  word >>= bits;
  return part * count >> bits;
}

}  // namespace

void Order::Move::state(Serializer& serializer) {
  serializer.bounded(kind, kKinds.size() - 1);
  serializer.fields(first, middle, last, forward);
}

Order::Order(Span keys, bool learns)
    : keys_(keys),
      items_(size() + 2, static_cast<std::uint32_t>(size())),
      moved_(items_),
      key_at_(size() + 1),
      codes_(size()) {
  for (std::size_t k = 0; k < size(); ++k) {
    key_at_[k + 1] = permutation::key_at(k, size());
    codes_[k] = mix_bits((keys.first + k + 1) * kGoldenGamma);
  }
  if (!learns || size() > kMostLearntItems) return;
  for (std::vector<Cost>& table : costs_) table.resize((size() + 1) * (size() + 1));
}

void Order::move_at_random(const std::vector<Span>& orders, std::size_t coordinate, double* point,
                           Stream& random) {
  for (const Span keys : orders) {
    if (coordinate < keys.first || coordinate >= keys.last) continue;
    Order order(keys, false);
    order.read(point);
    const std::size_t kind = random.below(kKinds.size());
    order.write(order.draw(kind, random), point);
  }
}

void Order::forget() {
  for (std::vector<Cost>& table : costs_) std::fill(table.begin(), table.end(), Cost{});
  squared_errors_.fill(0);
}

bool Order::allows(const Move& move) const {
  return move.first >= 1 && move.first < move.middle && move.middle < move.last &&
         move.last <= size() + 1;
}

void Order::read(double* point) {
  double* const keys = point + keys_.first;
  permutation::decode(keys, size());
  for (std::size_t k = 0; k < size(); ++k) items_[k + 1] = static_cast<std::uint32_t>(keys[k]);
  for (std::size_t place = 1; place <= size(); ++place) keys[items_[place]] = key_at_[place];
}

inline Order::Move Order::draw(std::size_t kind, Stream& random) const {
  constexpr int kBits = 31;
  std::uint64_t word = random.word();
  const std::size_t a = take_below(word, size(), kBits);
  std::size_t b = take_below(word, size() - 1, kBits);
  b += b >= a ? 1 : 0;
  Move move{kind, std::min(a, b) + 1, 0, std::max(a, b) + 2, (word & 1) != 0};
  std::size_t length = 1;
  if (move.shape() == Shape::block || move.shape() == Shape::turned_block) {
    // Up to half of the range, and mostly short.
    const double share = random.uniform();
    const std::size_t reach = move.last - move.first - 1;
    const double longer = share * share * share * static_cast<double>(reach) / 2;
    length = std::min(reach, 2 + static_cast<std::size_t>(longer));
  }
  move.middle = move.forward ? move.first + length : move.last - length;
  return move;
}

inline Order::Change Order::change_of(const Move& move, Table table) const {
  const std::size_t side = size() + 1;
  const std::size_t first = move.first;
  const std::size_t end = move.last - 1;
  const Shape shape = move.shape();
  if (table == kPositions) {
    const auto at = [&](std::size_t from, std::size_t to) { return items_[from] * side + to; };
    if (shape == Shape::swap) {
      return {2, {at(first, end), at(end, first)}, {at(first, first), at(end, end)}};
    }
    if (shape != Shape::insertion) return {};
    const std::size_t from = move.forward ? first : end;
    return {1, {at(from, first + end - from)}, {at(from, from)}};
  }
  const auto pair = [&](std::size_t left, std::size_t right) -> std::size_t {
    const std::size_t a = items_[left];
    const std::size_t b = items_[right];
    return table == kSuccessors ? a * side + b : std::min(a, b) * side + std::max(a, b);
  };
  const std::size_t before = first - 1;
  const std::size_t after = end + 1;
  if (shape == Shape::swap && end > first + 2) {
    return {4,
            {pair(before, end), pair(end, first + 1), pair(end - 1, first), pair(first, after)},
            {pair(before, first), pair(first, first + 1), pair(end - 1, end), pair(end, after)}};
  }
  if (table == kSuccessors && shape != Shape::insertion && shape != Shape::block) return {};
  if (shape == Shape::reversal || shape == Shape::swap) {
    return {2, {pair(before, end), pair(first, after)}, {pair(before, first), pair(end, after)}};
  }
  std::array<std::size_t, 2> left{first, move.middle - 1};
  std::array<std::size_t, 2> right{move.middle, end};
  if (shape == Shape::turned_block) {
    std::array<std::size_t, 2>& turned = move.forward ? left : right;
    std::swap(turned[0], turned[1]);
  }
  return {3,
          {pair(before, right[0]), pair(right[1], left[0]), pair(left[1], after)},
          {pair(before, first), pair(move.middle - 1, move.middle), pair(end, after)}};
}

inline Order::Prediction Order::predict(const Change& change, Table table) const {
  Prediction prediction{0, kModelVariance};
  for (std::size_t k = 0; k < change.count; ++k) {
    const Cost& added = costs_[table][change.added[k]];
    const Cost& removed = costs_[table][change.removed[k]];
    prediction.rise += added.mean - removed.mean;
    prediction.variance += added.variance + removed.variance;
  }
  return prediction;
}

Order::Move Order::choose(std::size_t kind, double allowed, Stream& random) const {
  const Table table = kKinds[kind].table;
  if (costs_[table].empty()) return draw(kind, random);
  // Now and then it is large, so that no wrong entry bars a move for good.
  const double optimism =
      -kMeanOptimism * math::log(1 - random.uniform()) * std::sqrt(squared_errors_[kind]);
  Move best;
  double least = kInfinity;
  for (std::size_t k = 0; k < kMostCandidates && !(k > 0 && least <= allowed); ++k) {
    const Move move = draw(kind, random);
    const Prediction prediction = predict(change_of(move, table), table);
    const double hoped = prediction.rise - optimism * std::sqrt(prediction.variance);
    if (k > 0 && !(hoped < least)) continue;
    best = move;
    least = hoped;
  }
  return best;
}

// A Kalman filter that keeps only the diagonal of its covariance.
void Order::learn(const Move& move, double rise) {
  for (const Table table : {kNeighbours, kSuccessors, kPositions}) {
    if (costs_[table].empty()) return;
    const Change change = change_of(move, table);
    const Prediction prediction = predict(change, table);
    const double error = rise - prediction.rise;
    const double precision = 1 / prediction.variance;
    if (table == kKinds[move.kind].table) {
      double& mean = squared_errors_[move.kind];
      mean += kErrorMemory * (error * error * precision - mean);
    }
    const auto correct = [precision](Cost& cost, double its_error) {
      const double gain = cost.variance * precision;
      cost = {cost.mean + gain * its_error, std::max(cost.variance * (1 - gain), kLeastVariance)};
    };
    for (std::size_t k = 0; k < change.count; ++k) {
      correct(costs_[table][change.added[k]], error);
      correct(costs_[table][change.removed[k]], -error);
    }
  }
}

void Order::apply(const Move& move, std::uint32_t* items) {
  std::uint32_t* const first = items + move.first;
  std::uint32_t* const middle = items + move.middle;
  std::uint32_t* const last = items + move.last;
  if (move.shape() == Shape::swap) return std::iter_swap(first, last - 1);
  if (move.shape() == Shape::reversal) return std::reverse(first, last);
  if (move.shape() == Shape::turned_block) {
    move.forward ? std::reverse(first, middle) : std::reverse(middle, last);
  }
  std::rotate(first, middle, last);
}

std::uint64_t Order::write(const Move& move, double* point) {
  std::copy(&items_[move.first], &items_[move.last], &moved_[move.first]);
  apply(move, moved_.data());
  std::uint64_t hash = 0;
  const std::size_t step = move.shape() == Shape::swap ? move.last - 1 - move.first : 1;
  for (std::size_t place = move.first; place < move.last; place += step) {
    point[keys_.first + moved_[place]] = key_at_[place];
    hash += (codes_[moved_[place]] - codes_[items_[place]]) * place;
  }
  return hash;
}

void Order::exchange_at_random(double* point, Stream& random) const {
  const Move move = draw(0, random);
  std::swap(point[keys_.first + move.first - 1], point[keys_.first + move.last - 2]);
}

void Order::state(Serializer& serializer) {
  serializer.fields(costs_[0], costs_[1], costs_[2], squared_errors_);
}

}  // namespace wolfcore::search
