#include "report.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <set>

#include "support/text.hpp"

namespace wolfcore::bench {
namespace {

std::string quoted(const std::string& words, const char* escape, const std::string& special) {
  std::string out = "\"";
  for (const char letter : words) {
    if (special.find(letter) != std::string::npos) out += escape;
    out += letter;
  }
  return out + '"';
}

std::string json_number(double value) { return std::isfinite(value) ? number_text(value) : "null"; }

std::string cell_text(const Cell& cell, Format format) {
  if (const auto* count = std::get_if<std::uint64_t>(&cell)) return std::to_string(*count);
  if (const auto* words = std::get_if<std::string>(&cell)) {
    if (format == Format::json) return quoted(*words, "\\", "\"\\");
    const bool plain = format == Format::table || words->find_first_of(",\"") == std::string::npos;
    return plain ? *words : quoted(*words, "\"", "\"");
  }
  if (const auto* list = std::get_if<std::vector<double>>(&cell)) {
    std::vector<std::string> numbers(list->size());
    std::transform(list->begin(), list->end(), numbers.begin(), json_number);
    return "[" + join(numbers) + "]";
  }
  const double value = std::get<double>(cell);
  if (format != Format::table) return format == Format::json ? json_number(value) : text(value);
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.6g", value);
  return std::isnan(value) ? "-" : digits;
}

std::string as_json(const std::vector<Record>& records) {
  std::string out = "[";
  for (const Record& record : records) {
    std::vector<std::string> members;
    for (const auto& [name, cell] : record) {
      members.push_back(text("\"", name, "\": ", cell_text(cell, Format::json)));
    }
    out += text(&record == records.data() ? "" : ",", "\n  {", join(members), "}");
  }
  return out + "\n]\n";
}

using Grid = std::vector<std::vector<std::string>>;

Grid as_grid(const std::vector<Record>& records, Format format) {
  Grid grid(records.size() + 1);
  for (std::size_t row = 0; row < records.size(); ++row) {
    for (const auto& [name, cell] : records[row]) {
      if (std::holds_alternative<std::vector<double>>(cell)) continue;
      if (format == Format::table && name == "note") continue;
      if (row == 0) grid[0].push_back(name);
      grid[row + 1].push_back(cell_text(cell, format));
    }
  }
  return grid;
}

void align(Grid& grid) {
  for (std::size_t column = 0; column < grid[0].size(); ++column) {
    std::size_t width = 0;
    for (const auto& line : grid) width = std::max(width, line[column].size());
    for (auto& line : grid) line[column].insert(0, width - line[column].size(), ' ');
  }
}

std::string notes(const std::vector<Record>& records) {
  std::set<std::string> seen;
  std::string out;
  for (const Record& record : records) {
    std::string problem;
    for (const auto& [name, cell] : record) {
      if (name == "problem") problem = std::get<std::string>(cell);
      if (name != "note" || std::get<std::string>(cell).empty()) continue;
      if (seen.insert(problem).second)
        out += text(problem, ": ", std::get<std::string>(cell), "\n");
    }
  }
  return out;
}

}  // namespace

std::string render(const std::vector<Record>& records, Format format) {
  if (format == Format::json) return as_json(records);
  Grid grid = as_grid(records, format);
  if (format == Format::table) align(grid);
  std::string out;
  for (const auto& line : grid) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      if (column > 0) out += format == Format::csv ? "," : "  ";
      out += line[column];
    }
    out += '\n';
  }
  return format == Format::table ? out + notes(records) : out;
}

}  // namespace wolfcore::bench
