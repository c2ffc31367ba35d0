// Saving and restoring state. One list of fields serves both directions, so they cannot disagree.
// Every number is one little-endian word of eight bytes. The order of fields is the file format.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace wolfcore {

class Serializer {
 public:
  // For saving.
  Serializer() = default;
  // For restoring. A fault in the bytes throws std::invalid_argument.
  explicit Serializer(std::string_view bytes) : unread_(bytes), restoring_(true) {}

  [[nodiscard]] bool restoring() const { return restoring_; }
  [[nodiscard]] const std::string& bytes() const { return written_; }

  // Numbers, flags, containers of a size that both sides know, and objects with state(Serializer&).
  // A field that indexes or sizes memory must go through `bounded` instead.
  template <class... Fields>
  void fields(Fields&... each) {
    (field(each), ...);
  }

  // Vectors whose lengths are part of the state.
  template <class... Lists>
  void lists(Lists&... each) {
    (list(each), ...);
  }

  void text(std::string& characters);

  // A named, versioned and length-prefixed part of the state. `body` lists its fields, and gets the
  // version that is being read or written. When restoring, the next section may have another name:
  // then nothing is read and the result is false.
  using SectionBody = std::function<void(Serializer&, std::uint64_t version)>;
  bool section(std::string_view name, std::uint64_t latest_version, const SectionBody& body);
  // Passes over the rest of a section.
  void skip() { unread_ = {}; }

  // An index, count or enumerator that is refused if it is above `most`.
  template <class T>
  void bounded(T& value, std::size_t most) {
    auto word = static_cast<std::uint64_t>(value);
    words(&word, 1);
    require(word <= most);
    value = static_cast<T>(word);
  }

  // The length of a list of words, refused if the rest of the bytes could not hold it.
  void length(std::size_t& count) { bounded(count, restoring_ ? unread_.size() / 8 : count); }

  void words(void* data, std::size_t count);

  // For a condition that the restored fields must meet.
  void require(bool condition) const;
  // Refuses bytes that are left over.
  void finish() const { require(unread_.empty()); }

 private:
  void field(bool& flag) { bounded(flag, 1); }

  template <class T>
  void list(std::vector<T>& entries) {
    std::size_t count = entries.size();
    length(count);
    entries.resize(count);
    field(entries);
  }

  template <class T, class Allocator>
  void field(std::vector<T, Allocator>& entries) {
    items(entries.data(), entries.size());
  }

  template <class T, std::size_t N>
  void field(std::array<T, N>& entries) {
    items(entries.data(), N);
  }

  template <class T>
  void field(T& one) {
    items(&one, 1);
  }

  template <class T>
  void items(T* first, std::size_t count) {
    if constexpr (std::is_arithmetic_v<T>) {
      static_assert(sizeof(T) == 8, "saved numbers have eight bytes");
      words(first, count);
    } else {
      for (std::size_t k = 0; k < count; ++k) first[k].state(*this);
    }
  }

  std::string written_;
  std::string_view unread_;
  bool restoring_ = false;
};

}  // namespace wolfcore
