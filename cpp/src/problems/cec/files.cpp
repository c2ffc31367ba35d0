#include "problems/cec/files.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <locale>
#include <map>
#include <mutex>
#include <numeric>
#include <sstream>
#include <tuple>

#include "support/text.hpp"

namespace wolfcore::cec {
namespace {

namespace fs = std::filesystem;

// The organisers' largest file has 2.5 MB.
constexpr std::uintmax_t kMostBytes = 16'000'000;

template <class... Parts>
[[noreturn]] void refuse_damaged(const fs::path& path, const Parts&... parts) {
  refuse("the data file ", path.u8string(), " is damaged: ", parts...,
         ". Replace it with the original");
}

// Windows PowerShell writes UTF-16. Numbers need only its ASCII characters; the rest become '?'.
std::string without_byte_order_mark(const std::string& bytes) {
  const auto starts_with = [&](const char* mark) { return bytes.rfind(mark, 0) == 0; };
  if (starts_with("\xEF\xBB\xBF")) return bytes.substr(3);
  const bool big_endian = starts_with("\xFE\xFF");
  if (!(big_endian || starts_with("\xFF\xFE")) || bytes.size() % 2 != 0) return bytes;
  std::string narrow;
  for (std::size_t low = big_endian ? 3 : 2; low < bytes.size(); low += 2) {
    narrow += bytes[low ^ 1] == '\0' ? bytes[low] : '?';
  }
  return narrow;
}

std::string read_text(const fs::path& path) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) refuse("cannot read the data file ", path.u8string(), ": ", error.message());
  if (size > kMostBytes) refuse_damaged(path, "it has more than ", kMostBytes, " bytes");
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary)
           .read(bytes.data(), static_cast<std::streamsize>(size))) {
    refuse("cannot read the data file ", path.u8string(), "; check its permissions");
  }
  bytes = without_byte_order_mark(bytes);
  if (bytes.find('\0') != std::string::npos) {
    refuse_damaged(path, "it is not text in ASCII, UTF-8, or UTF-16 with a byte-order mark");
  }
  return bytes;
}

// A word as a message may show it, whatever its encoding and length.
std::string printable(std::string word) {
  word.resize(std::min<std::size_t>(word.size(), 40));
  std::replace_if(word.begin(), word.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return word;
}

Rows parse(const fs::path& path, Shape shape) {
  const std::string bytes = read_text(path);
  std::istringstream reader;
  reader.imbue(std::locale::classic());
  Rows rows;
  for (std::size_t start = 0, line = 1; start < bytes.size(); ++line) {
    std::size_t end = start;
    while (end < bytes.size() && bytes[end] != '\n' && bytes[end] != '\r') ++end;
    std::istringstream words(bytes.substr(start, end - start));
    start = end + (bytes.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    Numbers row;
    for (std::string word; words >> word;) {
      reader.clear();
      reader.str(word);
      double number = 0;
      if (!(reader >> number) || !reader.eof() || !std::isfinite(number)) {
        refuse_damaged(path, "line ", line, " has '", printable(word),
                       "' where numbers such as -1.5e+001 must stand, with blanks between them");
      }
      row.push_back(number);
    }
    if (row.empty()) continue;
    if (row.size() != shape.numbers) {
      refuse_damaged(path, "line ", line, " has ", row.size(), " numbers instead of ",
                     shape.numbers);
    }
    if (shape.matrices && row == Numbers(row.size())) {
      refuse_damaged(path, "line ", line, " has only zeros");
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

void check_permutations(const fs::path& path, const Numbers& row, std::size_t length) {
  Numbers ordered(length);
  std::iota(ordered.begin(), ordered.end(), 1.0);
  for (std::size_t first = 0; first < row.size(); first += length) {
    if (!std::is_permutation(ordered.begin(), ordered.end(), &row[first])) {
      refuse_damaged(path, "numbers ", first + 1, " to ", first + length,
                     " are no permutation of 1 to ", length);
    }
  }
}

}  // namespace

std::optional<std::string> find_folder(const std::string& folder,
                                       const std::vector<std::string>& subfolders,
                                       const std::string& file) {
  const fs::path root = fs::u8path(folder);
  std::error_code error;
  if (!fs::is_directory(root, error)) refuse("data_dir must be a folder, got ", folder);
  for (const std::string& subfolder : subfolders) {
    if (fs::exists(root / subfolder / file, error)) return (root / subfolder).u8string();
  }
  if (fs::exists(root / file, error)) return folder;
  return std::nullopt;
}

const Rows& read_numbers(const std::string& folder, const std::string& file, Shape shape) {
  static std::mutex mutex;
  // The suites have files of one name and different shapes, and a user may mix them up.
  static std::map<std::tuple<fs::path, std::size_t, std::size_t>, Rows> kept;
  const fs::path path = fs::absolute(fs::u8path(folder) / file);
  const std::tuple key(path, shape.lines, shape.numbers);
  const std::lock_guard lock(mutex);
  if (const auto found = kept.find(key); found != kept.end()) return found->second;
  Rows rows = parse(path, shape);
  if (rows.size() != shape.lines) {
    refuse_damaged(path, "it has ", rows.size(), " lines of numbers instead of ", shape.lines);
  }
  if (shape.permutation > 0) check_permutations(path, rows.front(), shape.permutation);
  return kept.emplace(key, std::move(rows)).first->second;
}

}  // namespace wolfcore::cec
