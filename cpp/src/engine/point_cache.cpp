#include "engine/point_cache.hpp"

#include <cstring>

#include "random/stream.hpp"

namespace wolfcore {
namespace {

constexpr std::size_t kMostEntries = 2'000'000;
constexpr std::uint64_t kMostOutputBytes = std::uint64_t{1} << 26;

}  // namespace

PointCache::Key PointCache::key_of(const Points& points, std::size_t point) {
  Key key{1, 2};
  const double* x = points.point(point);
  for (std::size_t j = 0; j < points.dim(); ++j) {
    const double value = x[j * points.step()] + 0.0;  // -0 is 0
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    key = {mix_bits((key[0] ^ bits) + kGoldenGamma), mix_bits(key[1] + bits + j)};
  }
  return key;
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
    output_bytes_ += 256 + 8 * (counts.inequalities + 2 * counts.equalities + counts.residuals) +
                     32 * outputs->parts.size() + outputs->info.size();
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
