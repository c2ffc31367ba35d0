// The scores of the points seen so far, found by a 128-bit hash of each point.
#pragma once

#include <array>
#include <unordered_map>

#include "engine/outputs.hpp"
#include "engine/points.hpp"

namespace wolfcore {

class PointCache {
 public:
  using Key = std::array<std::uint64_t, 2>;
  struct KeyHash {
    std::size_t operator()(const Key& key) const { return static_cast<std::size_t>(key[0]); }
  };

  static Key key_of(const Points& points, std::size_t point);
  static Key key_of(const std::vector<double>& x);

  // False if the point is unknown. The outputs are empty if they were not kept.
  bool find(const Key& key, Score& score, Outputs& outputs) const;
  // Keeps the first answer for a point. Past a limit on memory, it keeps no more.
  void add(const Key& key, const Score& score, const Outputs* outputs);
  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  void state(Serializer& serializer);

 private:
  struct Entry {
    Key key{};
    Score score;
    void state(Serializer& serializer) { serializer.fields(key, score); }
  };

  std::vector<Entry> entries_;
  std::vector<Outputs> outputs_;  // of the first entries
  std::uint64_t output_bytes_ = 0;
  std::unordered_map<Key, std::size_t, KeyHash> places_;
};

}  // namespace wolfcore
