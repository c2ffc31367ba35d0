# Finds Eigen's headers: those of the cmeel-eigen Python package, or else the system's.
find_package(Python QUIET COMPONENTS Interpreter)
if(Python_Interpreter_FOUND)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
      "import importlib.metadata as m; print(m.distribution('cmeel-eigen').locate_file('cmeel.prefix/include'))"
    OUTPUT_VARIABLE packaged_eigen OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
# An isolated Python build unpacks its requirements to a new folder each time.
if(NOT EXISTS "${WOLFCORE_EIGEN_DIR}")
  unset(WOLFCORE_EIGEN_DIR CACHE)
endif()
find_path(WOLFCORE_EIGEN_DIR Eigen/Core HINTS ${packaged_eigen} PATH_SUFFIXES eigen3
  NO_CMAKE_FIND_ROOT_PATH)

# The models call routines below Eigen's public interface, and seeded results follow the order of
# its sums. A later release may change either.
set(version_file "${WOLFCORE_EIGEN_DIR}/Eigen/src/Core/util/Macros.h")
set(eigen_version "")
if(EXISTS "${version_file}")
  file(STRINGS "${version_file}" eigen_version REGEX "^#define EIGEN_(WORLD|MAJOR)_VERSION")
endif()
if(NOT eigen_version MATCHES "WORLD_VERSION 3;.*MAJOR_VERSION 4$")
  set(found "${WOLFCORE_EIGEN_DIR}")
  unset(WOLFCORE_EIGEN_DIR CACHE)
  message(FATAL_ERROR "wolfcore needs Eigen 3.4, and did not find that version (${found}). Run "
    "`pip install \"cmeel-eigen==3.4.*\"`, or set WOLFCORE_EIGEN_DIR to a folder with its headers.")
endif()
