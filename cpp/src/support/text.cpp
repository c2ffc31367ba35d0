#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace wolfcore {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string number_text(double value) {
  if (std::isnan(value)) return "nan";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string join(const std::vector<std::string>& names) {
  std::string out;
  for (const std::string& name : names) out += (out.empty() ? "" : ", ") + name;
  return out;
}

std::string normal_name(std::string name) {
  for (char& letter : name) {
    if (letter == '-') letter = '_';
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return name;
}

std::string unknown_name(const std::string& kind, const std::string& name,
                         const std::vector<std::string>& known) {
  constexpr std::size_t kListedWhole = 16;
  constexpr std::size_t kSuggested = 3;
  const std::string wanted = normal_name(name.substr(0, 100));
  std::vector<std::pair<std::size_t, std::string>> ranked;
  for (const std::string& candidate : known) {
    const std::string normal = normal_name(candidate);
    const bool contains = wanted.size() > 2 && normal.find(wanted) != std::string::npos;
    ranked.emplace_back(contains ? 0 : edit_distance(wanted, normal), candidate);
  }
  std::sort(ranked.begin(), ranked.end());
  const bool whole = known.size() <= kListedWhole;
  std::vector<std::string> nearest(whole ? known.size() : kSuggested);
  for (std::size_t k = 0; k < nearest.size(); ++k) nearest[k] = ranked[k].second;
  const std::string opening = text("unknown ", kind, " '", name, "'; ");
  if (known.empty()) return opening + "there are none";
  return opening + (whole ? "choose from: " : "the nearest names are: ") + join(nearest);
}

}  // namespace wolfcore
