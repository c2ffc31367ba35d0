#include "support/serializer.hpp"

#include <algorithm>
#include <cstring>

#include "support/text.hpp"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "wolfcore's saved state needs a little-endian processor"
#endif

namespace wolfcore {

void Serializer::words(void* data, std::size_t count) {
  if (count == 0) return;
  if (!restoring_) {
    // A long list is a column of the history. Room for the others saves copying it for each.
    constexpr std::size_t kMostSpareBytes = std::size_t{1} << 26;
    const std::size_t needed = written_.size() + 8 * count;
    if (needed > written_.capacity()) {
      written_.reserve(needed + std::min(4 * needed, kMostSpareBytes));
    }
    written_.append(static_cast<const char*>(data), 8 * count);
    return;
  }
  require(count <= unread_.size() / 8);
  std::memcpy(data, unread_.data(), 8 * count);
  unread_.remove_prefix(8 * count);
}

void Serializer::require(bool condition) const {
  if (restoring_ && !condition) refuse("the saved state does not fit the run's settings");
}

}  // namespace wolfcore
