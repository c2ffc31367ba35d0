#include "engine/point_cache.hpp"

#include <cstring>

#include "random/stream.hpp"

namespace wolfcore {
namespace {

constexpr std::size_t kMostEntries = 2'000'000;
constexpr std::uint64_t kMostOutputBytes = std::uint64_t{1} << 26;

PointCache::Key hash_of(const double* x, std::size_t dim, std::size_t step) {
  PointCache::Key key{1, 2};
  for (std::size_t j = 0; j < dim; ++j) {
    const double value = x[j * step] + 0.0;  // -0 is 0
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    key = {mix_bits((key[0] ^ bits) + kGoldenGamma), mix_bits(key[1] + bits + j)};
  }
  return key;
}

}  // namespace

PointCache::Key PointCache::key_of(const Points& points, std::size_t point) {
  return hash_of(points.point(point), points.dim(), points.step());
}

PointCache::Key PointCache::key_of(const std::vector<double>& x) {
  return hash_of(x.data(), x.size(), 1);
}

bool PointCache::find(const Key& key, Score& score, Outputs& outputs) const {
  const auto found = places_.find(key);
  if (found == places_.end()) return false;
  score = entries_[found->second].score;
  if (found->second < outputs_.size()) outputs = outputs_[found->second];
  return true;
}

void PointCache::add(const Key& key, const Score& score, const Outputs* outputs) {
  if (size() >= kMostEntries || !places_.emplace(key, size()).second) return;
  if (outputs != nullptr && outputs_.size() == size() && output_bytes_ < kMostOutputBytes) {
    const OutputCounts counts = outputs->counts();
    const std::size_t numbers = counts.inequalities + 2 * counts.equalities + counts.residuals +
                                outputs->unweighted.size() + outputs->derivatives.size();
    output_bytes_ += 256 + 8 * numbers + 32 * (outputs->parts.size() + outputs->names.size()) +
                     outputs->info.size();
    outputs_.push_back(*outputs);
  }
  entries_.push_back({key, score});
}

void PointCache::state(Serializer& serializer) {
  serializer.lists(entries_, outputs_);
  serializer.fields(output_bytes_);
  if (!serializer.restoring()) return;
  for (std::size_t k = 0; k < entries_.size(); ++k) places_.emplace(entries_[k].key, k);
}

}  // namespace wolfcore
