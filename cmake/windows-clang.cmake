# A toolchain file that builds for 64-bit Windows on Linux, with Clang and the headers and libraries
# of mingw-w64. The programs are linked statically, and their tests run under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(target x86_64-w64-mingw32)

find_program(CMAKE_CXX_COMPILER NAMES clang++-19 clang++ REQUIRED)
set(CMAKE_CXX_COMPILER_TARGET ${target})
set(CMAKE_CROSSCOMPILING_EMULATOR wine)

# Clang cannot tell Debian's libraries with threads from those without, so GCC is asked.
execute_process(COMMAND ${target}-g++-posix -print-libgcc-file-name
  OUTPUT_VARIABLE libgcc OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
get_filename_component(gcc_dir "${libgcc}" DIRECTORY)
set(CMAKE_CXX_FLAGS_INIT
  "-nostdinc++ -isystem ${gcc_dir}/include/c++ -isystem ${gcc_dir}/include/c++/${target}")
# GCC 12's own std::stable_sort would draw this warning.
string(APPEND CMAKE_CXX_FLAGS_INIT " -Wno-deprecated-declarations")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-fuse-ld=lld -static -pthread -L${gcc_dir}")
