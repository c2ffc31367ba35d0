# The library target, its compiler settings, and the functions that give it sources.
include(${CMAKE_CURRENT_LIST_DIR}/Eigen.cmake)
find_package(Threads REQUIRED)

# MSVC is also true for clang-cl, whose compiler ID is Clang.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set(vector_types ON)
else()
  set(vector_types OFF)
endif()
option(WOLFCORE_VECTOR_TYPES "Use GCC and Clang vector types; OFF gives plain arrays" ${vector_types})

set(processor "${CMAKE_SYSTEM_PROCESSOR}")
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()
set(paths portable)
if(processor MATCHES "^(x86_64|AMD64|amd64)$")
  # On Windows, GCC misaligns wide registers on the stack, and clang-cl before 19 declares the wide
  # instructions only under a flag that would enable them everywhere.
  if(WIN32 AND (NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang
      OR (MSVC AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 19)))
    message(WARNING "With this compiler wolfcore has only its slower, portable path. For AVX2 and "
      "AVX-512, install Visual Studio's C++ Clang tools (Clang 19 or later) and give CMake "
      "`-T ClangCL`, or pip `-Ccmake.args=-TClangCL`.")
  elseif(WOLFCORE_VECTOR_TYPES AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    list(APPEND paths avx2 avx512)
  endif()
elseif(WOLFCORE_VECTOR_TYPES AND processor MATCHES "^(aarch64|arm64|ARM64)$")
  list(APPEND paths neon)
endif()
set(WOLFCORE_PATHS "${paths}" CACHE STRING "The SIMD paths to build")
set(WOLFCORE_PORTABLE_WIDTH 2 CACHE STRING "Lanes of the portable path: 2, 4 or 8")

# What everything that sees the internal headers is compiled with.
add_library(wolfcore_internal INTERFACE)
target_include_directories(wolfcore_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/cpp/include ${PROJECT_SOURCE_DIR}/cpp/src)
target_include_directories(wolfcore_internal SYSTEM INTERFACE ${WOLFCORE_EIGEN_DIR})
# Eigen's vector code, and its blocking by cache size, would order sums differently on each machine.
target_compile_definitions(wolfcore_internal INTERFACE
  EIGEN_DONT_VECTORIZE EIGEN_DONT_PARALLELIZE EIGEN_NO_CPUID EIGEN_MPL2_ONLY
  EIGEN_DEFAULT_L1_CACHE_SIZE=32768 EIGEN_DEFAULT_L2_CACHE_SIZE=524288
  EIGEN_DEFAULT_L3_CACHE_SIZE=4194304 EIGEN_ARCH_DEFAULT_NUMBER_OF_REGISTERS=16)
if(WOLFCORE_CHECKS)
  target_compile_definitions(wolfcore_internal INTERFACE _GLIBCXX_ASSERTIONS
    _LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST)
endif()
if(WIN32)
  target_compile_definitions(wolfcore_internal INTERFACE NOMINMAX _CRT_SECURE_NO_WARNINGS)
endif()
# Without contraction, a fused multiply-add happens only where the source asks for one.
set(arithmetic -ffp-contract=off -fno-math-errno)
if(MSVC AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  list(TRANSFORM arithmetic PREPEND /clang:)
elseif(MSVC)
  set(arithmetic /fp:precise)
  target_compile_options(wolfcore_internal INTERFACE /Zc:externConstexpr)
endif()
if(MSVC)
  # Without /permissive-, clang-cl reads templates at the end of a file, outside the lanes' region.
  target_compile_options(wolfcore_internal INTERFACE
    ${arithmetic} /permissive- /bigobj /utf-8 /W3 $<$<BOOL:${WOLFCORE_WERROR}>:/WX>)
else()
  target_compile_options(wolfcore_internal INTERFACE
    ${arithmetic} -Wall -Wextra -Wpedantic -Wno-psabi $<$<BOOL:${WOLFCORE_WERROR}>:-Werror>)
endif()

# Parsing these takes longer than compiling most of the files that use them.
set(common_headers
  <algorithm> <array> <cmath> <functional> <map> <memory> <optional> <string> <variant> <vector>)

add_library(wolfcore STATIC)
target_precompile_headers(wolfcore PRIVATE ${common_headers})
add_library(wolfcore::wolfcore ALIAS wolfcore)
target_compile_features(wolfcore PUBLIC cxx_std_17)
target_include_directories(wolfcore PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wolfcore PRIVATE Threads::Threads $<BUILD_INTERFACE:wolfcore_internal>)

foreach(path IN LISTS WOLFCORE_PATHS)
  add_library(wolfcore_${path} OBJECT)
  target_link_libraries(wolfcore_${path} PRIVATE wolfcore_internal)
  target_compile_definitions(wolfcore_${path} PRIVATE WOLFCORE_PATH_${path}
    WOLFCORE_PORTABLE_WIDTH=${WOLFCORE_PORTABLE_WIDTH}
    $<$<NOT:$<BOOL:${WOLFCORE_VECTOR_TYPES}>>:WOLFCORE_PLAIN_LANES>)
  target_precompile_headers(wolfcore_${path} PRIVATE ${common_headers})
  if(path MATCHES "^avx")
    target_precompile_headers(wolfcore_${path} PRIVATE <immintrin.h>)
  endif()
  target_sources(wolfcore PRIVATE $<TARGET_OBJECTS:wolfcore_${path}>)
  set_property(SOURCE cpp/src/simd/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS WOLFCORE_HAS_${path})
endforeach()
set_property(SOURCE cpp/src/simd/dispatch.cpp PROPERTY SKIP_PRECOMPILE_HEADERS ON)

# Files that are compiled once.
function(wolfcore_sources)
  target_sources(wolfcore PRIVATE ${ARGN})
endfunction()

# Files that are compiled once for each SIMD path.
function(wolfcore_lane_sources)
  foreach(path IN LISTS WOLFCORE_PATHS)
    target_sources(wolfcore_${path} PRIVATE ${ARGN})
  endforeach()
endfunction()

# The lane files that a registry names.
function(wolfcore_registry registry)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${registry})
  file(STRINGS ${registry} files REGEX "^WOLFCORE_")
  list(TRANSFORM files REPLACE "^WOLFCORE_[A-Z]+\\(([a-z0-9_/]+).*" "\\1.cpp")
  list(REMOVE_DUPLICATES files)
  wolfcore_lane_sources(${files})
endfunction()
