// A set of points in one of the two layouts that lanes can load.
#pragma once

#include <algorithm>
#include <cstdint>

#include "support/memory.hpp"
#include "support/serializer.hpp"

namespace wolfcore {

// Points a block. It is the widest path's width and the same on all, as saved state then is.
inline constexpr std::size_t kBlock = 8;

// Blocks are moved and evaluated two at a time where the batch has them. On the widest path a block
// is a single vector, whose steps wait on each other; a second vector fills those waits.
inline constexpr std::size_t kBlockPair = 2 * kBlock;

constexpr std::size_t padded(std::size_t count) { return (count + kBlock - 1) / kBlock * kBlock; }

// Where point i starts when blocks are stored coordinate by coordinate.
constexpr std::size_t block_offset(std::size_t i, std::size_t dim) {
  return i / kBlock * kBlock * dim + i % kBlock;
}

enum class Layout : std::uint8_t {
  blocks,  // a lane is a point: kBlock points share each coordinate's cache line
  rows     // a lane is a coordinate: each point is contiguous and padded to whole blocks
};

// The points first .. last - 1.
struct Span {
  std::size_t first;
  std::size_t last;
  [[nodiscard]] std::size_t size() const { return last - first; }
};

// Calls work(block) for each block of a span that starts one.
template <class Work>
void for_each_block(Span points, Work work) {
  for (std::size_t first = points.first; first < points.last; first += kBlock) {
    work(Span{first, std::min(first + kBlock, points.last)});
  }
}

class Points {
 public:
  Points(std::size_t capacity, std::size_t dim, Layout layout = Layout::blocks)
      : size_(capacity),
        capacity_(capacity),
        dim_(dim),
        layout_(layout),
        // One block more lets a vector load start at any coordinate.
        data_(kBlock +
              (layout == Layout::blocks ? padded(capacity) * dim : capacity * padded(dim))) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] Layout layout() const { return layout_; }
  // At most the capacity; nothing is allocated.
  void resize(std::size_t size) { size_ = size; }

  // Coordinate j of point i is point(i)[j * step()].
  [[nodiscard]] std::size_t step() const { return layout_ == Layout::blocks ? kBlock : 1; }
  [[nodiscard]] std::size_t offset(std::size_t i) const {
    return layout_ == Layout::blocks ? block_offset(i, dim_) : i * padded(dim_);
  }
  double* point(std::size_t i) { return data_.data() + offset(i); }
  [[nodiscard]] const double* point(std::size_t i) const { return data_.data() + offset(i); }

  // Copies point i to, or from, `dim` contiguous numbers.
  void get(std::size_t i, double* row) const { copy(point(i), layout_, row, Layout::rows); }
  void set(std::size_t i, const double* row) { copy(row, Layout::rows, point(i), layout_); }
  void set(std::size_t i, const Points& from, std::size_t k) {
    copy(from.point(k), from.layout_, point(i), layout_);
  }

  void state(Serializer& serializer) {
    serializer.bounded(size_, capacity_);
    serializer.fields(data_);
  }

 private:
  void copy(const double* from, Layout from_layout, double* to, Layout to_layout) const;

  std::size_t size_;
  std::size_t capacity_;
  std::size_t dim_;
  Layout layout_;
  Aligned<double> data_;
};

}  // namespace wolfcore
