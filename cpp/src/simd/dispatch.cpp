#include <cstdlib>
#include <stdexcept>

#include "simd/path.hpp"
#include "simd/processor.hpp"
#include "support/text.hpp"
#include "wolfcore/wolfcore.hpp"

namespace wolfcore {

// clang-format off
namespace avx512 { extern const Path kPath; }
namespace avx2 { extern const Path kPath; }
namespace neon { extern const Path kPath; }
namespace portable { extern const Path kPath; }
// clang-format on

namespace {

const char* forced_path() {
  const char* wanted = std::getenv("WOLFCORE_SIMD");
  return wanted == nullptr || *wanted == '\0' ? nullptr : wanted;
}

const Path& choose_path() {
  const std::vector<const Path*> paths = usable_paths();
  const char* wanted = forced_path();
  if (wanted == nullptr) return *paths.front();
  std::vector<std::string> names;
  for (const Path* path : paths) {
    if (normal_name(wanted) == path->name) return *path;
    names.emplace_back(path->name);
  }
  throw std::runtime_error(text("WOLFCORE_SIMD is '", wanted,
                                "', but this processor and build offer only: ", join(names)));
}

}  // namespace

std::vector<const Path*> usable_paths() {
  std::vector<const Path*> paths;
  [[maybe_unused]] static const Processor processor = detect_processor();
#if defined(WOLFCORE_HAS_avx512)
  if (processor.avx512) paths.push_back(&avx512::kPath);
#endif
#if defined(WOLFCORE_HAS_avx2)
  if (processor.avx2) paths.push_back(&avx2::kPath);
#endif
#if defined(WOLFCORE_HAS_neon)
  paths.push_back(&neon::kPath);
#endif
#if defined(WOLFCORE_HAS_portable)
  paths.push_back(&portable::kPath);
#endif
  return paths;
}

const Path& active_path() {
  static const Path& path = choose_path();
  return path;
}

const Path& light_path() {
#if defined(WOLFCORE_HAS_avx512) && defined(WOLFCORE_HAS_avx2)
  static const Path& path = &active_path() == &avx512::kPath && forced_path() == nullptr &&
                                    detect_processor().slows_after_avx512
                                ? avx2::kPath
                                : active_path();
  return path;
#else
  return active_path();
#endif
}

std::string simd_level() { return active_path().name; }

}  // namespace wolfcore
