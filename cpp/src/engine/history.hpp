// One row for each iteration.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "support/serializer.hpp"

namespace wolfcore {

// A list that only grows. Growing moves to new storage and leaves the old to whoever shares it, so
// a callback can keep a view of the rows so far without a copy.
template <class T>
class Log {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::shared_ptr<T[]>& storage() const { return storage_; }

  // Adds `count` entries for the caller to fill.
  T* extend(std::size_t count) {
    if (size_ + count > capacity_) {
      capacity_ = std::max({size_ + count, 2 * capacity_, std::size_t{64}});
      std::shared_ptr<T[]> larger(new T[capacity_]);
      std::copy_n(storage_.get(), size_, larger.get());
      storage_ = std::move(larger);
    }
    size_ += count;
    return storage_.get() + (size_ - count);
  }

  void append(T value) { *extend(1) = value; }

  // Restores into an empty log only.
  void state(Serializer& serializer) {
    std::size_t count = size_;
    serializer.length(count);
    serializer.words(serializer.restoring() ? extend(count) : storage_.get(), count);
  }

 private:
  std::shared_ptr<T[]> storage_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

enum class HistoryLevel : std::uint8_t { none, summary, full };

struct HistoryRow {
  std::int64_t nfev;
  double best;
  double mean;
  double coefficient;
};

// Values are in the user's sign.
struct History {
  Log<std::int64_t> nfev;
  Log<double> best;
  Log<double> mean;
  Log<double> coefficient;  // empty if the algorithm has none
  Log<double> positions;    // every evaluated point, at the level `full`

  void state(Serializer& serializer) {
    serializer.fields(nfev, best, mean, coefficient, positions);
    serializer.require(best.size() == nfev.size() && mean.size() == nfev.size());
  }
};

}  // namespace wolfcore
