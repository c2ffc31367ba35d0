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

void Serializer::text(std::string& characters) {
  std::size_t size = characters.size();
  bounded(size, restoring_ ? unread_.size() : size);
  const std::size_t count = (size + 7) / 8;
  characters.resize(8 * count);
  words(characters.data(), count);
  characters.resize(size);
}

bool Serializer::section(std::string_view name, std::uint64_t latest_version,
                         const SectionBody& body) {
  std::array<char, 16> tag{};
  name.copy(tag.data(), tag.size());
  if (restoring_ && unread_.substr(0, tag.size()) != std::string_view(tag.data(), tag.size())) {
    return false;
  }
  std::uint64_t version = latest_version;
  std::uint64_t size = 0;
  words(tag.data(), tag.size() / 8);
  fields(version, size);
  if (!restoring_) {
    const std::size_t start = written_.size();
    body(*this, version);
    size = written_.size() - start;
    std::memcpy(&written_[start - 8], &size, 8);
    return true;
  }
  if (version > latest_version) {
    refuse("its section '", std::string(name), "' has version ", version,
           ", which needs a later release");
  }
  require(version > 0 && size <= unread_.size());
  Serializer inner(unread_.substr(0, size));
  unread_.remove_prefix(size);
  body(inner, version);
  inner.finish();
  return true;
}

void Serializer::require(bool condition) const {
  if (restoring_ && !condition) refuse("the saved state does not fit the run's settings");
}

}  // namespace wolfcore
