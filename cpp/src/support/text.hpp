// Building error messages.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace wolfcore {

// The shortest digits that read back as the same number.
std::string number_text(double value);

template <class Part>
std::string part_text(const Part& part) {
  if constexpr (std::is_floating_point_v<Part>) {
    return number_text(part);
  } else if constexpr (std::is_integral_v<Part>) {
    return std::to_string(part);
  } else {
    return part;
  }
}

template <class... Parts>
std::string text(const Parts&... parts) {
  std::string out;
  ((out += part_text(parts)), ...);
  return out;
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::invalid_argument(text(parts...));
}

std::string join(const std::vector<std::string>& names);

// Lower case, with '_' for '-'.
std::string normal_name(std::string name);

// "unknown <kind> '<name>'; ..." with the nearest of the known names, or all if they are few.
std::string unknown_name(const std::string& kind, const std::string& name,
                         const std::vector<std::string>& known);

}  // namespace wolfcore
