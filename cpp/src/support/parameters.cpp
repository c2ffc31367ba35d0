#include "support/parameters.hpp"

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace wolfcore {

ParameterReader::ParameterReader(std::string owner, Parameters given)
    : owner_(std::move(owner)), given_(std::move(given)) {}

template <class Value>
Value ParameterReader::take(const std::string& name, Value fallback, const char* kind) {
  const auto found = given_.find(name);
  if (found == given_.end()) return fallback;
  const Value* value = std::get_if<Value>(&found->second);
  if (value == nullptr) refuse(owner_, ": ", name, " must be ", kind);
  return *value;
}

void ParameterReader::check(const std::string& name, double value, Range range) const {
  const bool inside = range.open ? value > range.low && value < range.high
                                 : value >= range.low && value <= range.high;
  if (inside && std::isfinite(value)) return;
  refuse(owner_, ": ", name, " must be a finite number in ", range.open ? "(" : "[", range.low,
         ", ", range.high, range.open ? ")" : "]", ", got ", value);
}

double ParameterReader::real(const std::string& name, double fallback, Range range) {
  const double value = take(name, fallback, "a number");
  check(name, value, range);
  read_.emplace_back(name, value);
  return value;
}

std::size_t ParameterReader::count(const std::string& name, std::size_t fallback,
                                   std::size_t least) {
  const double value = take(name, static_cast<double>(fallback), "a whole number");
  if (value > 0x1p53) refuse(owner_, ": ", name, " is ", value, ", above the limit of 2^53");
  if (value != std::floor(value) || value < static_cast<double>(least)) {
    refuse(owner_, ": ", name, " must be a whole number of at least ", least, ", got ", value);
  }
  read_.emplace_back(name, static_cast<std::size_t>(value));
  return static_cast<std::size_t>(value);
}

bool ParameterReader::flag(const std::string& name, bool fallback) {
  const double value = take(name, fallback ? 1.0 : 0.0, "true or false (1 or 0)");
  if (value != 0 && value != 1) refuse(owner_, ": ", name, " must be 1 or 0, got ", value);
  read_.emplace_back(name, value == 1);
  return value == 1;
}

Ramp ParameterReader::pair(const std::string& name, Ramp fallback, Range range) {
  const auto [start, end] =
      take(name, std::pair(fallback.start, fallback.end), "a pair of numbers");
  check(name + "[0]", start, range);
  check(name + "[1]", end, range);
  read_.emplace_back(name, std::pair(start, end));
  return {start, end};
}

std::size_t ParameterReader::choice(const std::string& name,
                                    const std::vector<std::string>& words) {
  const std::string word = take(name, words.front(), "a word");
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) refuse(owner_, ": ", unknown_name(name, word, words));
  read_.emplace_back(name, word);
  return static_cast<std::size_t>(found - words.begin());
}

ParameterValues ParameterReader::finish() {
  std::vector<std::string> known(read_.size());
  for (std::size_t k = 0; k < known.size(); ++k) known[k] = read_[k].first;
  for (const auto& entry : given_) {
    if (std::find(known.begin(), known.end(), entry.first) == known.end()) {
      refuse(owner_, ": ", unknown_name("parameter", entry.first, known));
    }
  }
  return std::move(read_);
}

}  // namespace wolfcore
