#pragma once

#include <algorithm>
#include <memory>

#include "support/serializer.hpp"

namespace wolfcore {

// A list that only grows. Growing moves to new storage and leaves the old to whoever shares it. So
// a copy costs nothing and keeps the entries so far, but it may only be read.
template <class T>
class GrowingList {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const T* data() const { return storage_.get(); }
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

  // Restores into an empty list only.
  void state(Serializer& serializer) {
    static_assert(sizeof(T) % 8 == 0, "saved entries are whole words");
    constexpr std::size_t kWords = sizeof(T) / 8;
    std::size_t words = size_ * kWords;
    serializer.length(words);
    serializer.require(words % kWords == 0);
    serializer.words(serializer.restoring() ? extend(words / kWords) : storage_.get(), words);
  }

 private:
  std::shared_ptr<T[]> storage_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace wolfcore
