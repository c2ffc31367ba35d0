// Reading named parameters, with one form of message for every mistake.
#pragma once

#include <string>
#include <vector>

#include "simd/math.hpp"
#include "wolfcore/problem.hpp"

namespace wolfcore {

// The finite numbers that a parameter may take.
struct Range {
  double low = -kInfinity;
  double high = kInfinity;
  bool open = false;  // the ends themselves are excluded
};

inline constexpr Range kPositive{0, kInfinity, true};
inline constexpr Range kNotNegative{0, kInfinity};
inline constexpr Range kProbability{0, 1};
inline constexpr Range kProperFraction{0, 1, true};

// The two ends of a linear schedule.
struct Ramp {
  double start;
  double end;
  [[nodiscard]] double at(double fraction) const { return start + (end - start) * fraction; }
};

// Named values in their own types: a flag, a count, a number, a word or a pair.
using ParameterValues = std::vector<std::pair<
    std::string, std::variant<bool, std::size_t, double, std::string, std::pair<double, double>>>>;

class ParameterReader {
 public:
  ParameterReader(std::string owner, Parameters given);

  [[nodiscard]] bool has(const std::string& name) const { return given_.count(name) != 0; }
  double real(const std::string& name, double fallback, Range range = {});
  std::size_t count(const std::string& name, std::size_t fallback, std::size_t least);
  bool flag(const std::string& name, bool fallback);
  Ramp pair(const std::string& name, Ramp fallback, Range range = {});
  // The position of the given word among `words`; the first is the default.
  std::size_t choice(const std::string& name, const std::vector<std::string>& words);

  // Refuses any parameter that nothing has read. Returns those read, defaults included.
  ParameterValues finish();

 private:
  template <class Value>
  Value take(const std::string& name, Value fallback, const char* kind);
  void check(const std::string& name, double value, Range range) const;

  std::string owner_;
  Parameters given_;
  ParameterValues read_;
};

}  // namespace wolfcore
