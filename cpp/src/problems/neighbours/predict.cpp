#include "problems/neighbours/predict.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/points.hpp"
#include "problems/neighbours/nearest.hpp"
#include "simd/path.hpp"

namespace wolfcore {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

class FoldPredictor {
 public:
  FoldPredictor(const NeighbourFold& fold, Indices columns)
      : fold_(fold),
        columns_(columns),
        training_(padded(fold.training.size) * columns.size),
        training_norms_(padded(fold.training.size)),
        block_(kBlock * columns.size),
        keys_(kBlock * (fold.neighbours + 1)),
        votes_(fold.classes) {
    while (row_mask_ < fold.training.size) row_mask_ = 2 * row_mask_ + 1;
    for (std::size_t j = 0; j < columns.size; ++j) {
      offset_norm_ += fold.offsets[columns[j]] * fold.offsets[columns[j]];
    }
    for (std::size_t first = 0; first < fold.training.size; first += kBlock) {
      copy_block(fold.training, first, &training_[first * columns.size], &training_norms_[first]);
    }
  }

  bool predict(double* predictions) {
    for (std::size_t first = 0; first < fold_.test.size; first += kBlock) {
      const std::size_t size = std::min(kBlock, fold_.test.size - first);
      copy_block(fold_.test, first, block_.data(), block_norms_.data());
      active_path().find_nearest({training_.data(), training_norms_.data(), fold_.training.size,
                                  columns_.size, block_.data(), block_norms_.data(), row_mask_,
                                  fold_.neighbours + 1, keys_.data()});
      for (std::size_t i = 0; i < size; ++i) {
        const std::optional<double> prediction = predict_row(i);
        if (!prediction) return false;
        predictions[first + i] = *prediction;
      }
    }
    return true;
  }

 private:
  // The last row fills what is left of the last block.
  void copy_block(Indices rows, std::size_t first, double* to, double* norms) const {
    std::array<const double*, kBlock> from{};
    std::array<double, kBlock> sums{};
    for (std::size_t i = 0; i < kBlock; ++i) {
      from[i] = fold_.table + rows[std::min(first + i, rows.size - 1)] * fold_.width;
    }
    for (std::size_t j = 0; j < columns_.size; ++j) {
      const std::size_t column = columns_[j];
      const double scale = fold_.scales[column];
      const double offset = fold_.offsets[column];
      for (std::size_t i = 0; i < kBlock; ++i) {
        const double x = from[i][column] * scale + offset;
        to[j * kBlock + i] = x;
        sums[i] += x * x;
      }
    }
    std::copy(sums.begin(), sums.end(), norms);
  }

  [[nodiscard]] double key(std::size_t lane, std::size_t rank) const {
    return keys_[rank * kBlock + lane];
  }

  [[nodiscard]] double target(std::size_t lane, std::size_t rank) const {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &keys_[rank * kBlock + lane], sizeof bits);
    return fold_.targets[fold_.training[bits & row_mask_]];
  }

  // How far apart two computations of a squared distance can lie. The terms cover the cancellation
  // in |x|^2 + |y|^2 - 2 x.y; another order of scaling and shifting; and a key's lost bits.
  [[nodiscard]] double rounding(std::size_t lane, double distance) const {
    const double norm = block_norms_[lane];
    const double products = static_cast<double>(columns_.size + 4) * (norm + distance);
    const double shifts = std::sqrt(offset_norm_) * std::sqrt(distance) + kEpsilon * offset_norm_;
    return 16 * kEpsilon * (products + shifts + static_cast<double>(row_mask_) * distance);
  }

  std::optional<double> predict_row(std::size_t lane) {
    const std::size_t k = fold_.neighbours;
    const double last = key(lane, k - 1);
    const double margin = rounding(lane, last);
    const bool tied = key(lane, k) - last <= margin;
    if (fold_.classes == 0) {
      if (tied) return std::nullopt;
      double sum = 0;
      for (std::size_t rank = 0; rank < k; ++rank) sum += target(lane, rank);
      return sum / static_cast<double>(k);
    }
    std::fill(votes_.begin(), votes_.end(), 0);
    for (std::size_t rank = 0; rank < k; ++rank) {
      ++votes_[static_cast<std::size_t>(target(lane, rank))];
    }
    const auto winner =
        static_cast<std::size_t>(std::max_element(votes_.begin(), votes_.end()) - votes_.begin());
    if (tied && !wins_any_tie_break(winner, lane, last, margin)) return std::nullopt;
    return static_cast<double>(winner);
  }

  [[nodiscard]] bool wins_any_tie_break(std::size_t winner, std::size_t lane, double last,
                                        double margin) const {
    std::vector<std::size_t> nearer(fold_.classes);
    std::vector<std::size_t> tied(fold_.classes);
    for (std::size_t i = 0; i < fold_.training.size; ++i) {
      const double* row = &training_[block_offset(i, columns_.size)];
      double distance = 0;
      for (std::size_t j = 0; j < columns_.size; ++j) {
        const double gap = block_[j * kBlock + lane] - row[j * kBlock];
        distance += gap * gap;
      }
      if (distance > last + margin) continue;
      const auto label = static_cast<std::size_t>(fold_.targets[fold_.training[i]]);
      ++(distance < last - margin ? nearer : tied)[label];
    }
    const auto total = [](const auto& counts) {
      return std::accumulate(counts.begin(), counts.end(), std::size_t{0});
    };
    const std::size_t places = fold_.neighbours - std::min(fold_.neighbours, total(nearer));
    const std::size_t others = total(tied) - tied[winner];
    // At worst the open places go first to one rival, and last to the winner.
    const std::size_t least = nearer[winner] + places - std::min(places, others);
    for (std::size_t rival = 0; rival < fold_.classes; ++rival) {
      const std::size_t most = nearer[rival] + std::min(places, tied[rival]);
      if (rival != winner && (most > least || (most == least && rival < winner))) return false;
    }
    return true;
  }

  const NeighbourFold& fold_;
  Indices columns_;
  Aligned<double> training_;
  Aligned<double> training_norms_;
  Aligned<double> block_;
  std::array<double, kBlock> block_norms_{};
  Aligned<double> keys_;
  std::vector<std::size_t> votes_;
  std::uint64_t row_mask_ = 1;
  double offset_norm_ = 0;
};

}  // namespace

bool predict_fold(const NeighbourFold& fold, Indices columns, double* predictions) {
  return FoldPredictor(fold, columns).predict(predictions);
}

}  // namespace wolfcore
