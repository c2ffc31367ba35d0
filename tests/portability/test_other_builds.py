"""Other compilers, processors and sanitizers. Each build is kept in build/, and takes minutes."""

import os
import shutil

import pytest
from seeded_runs import output_of, values_of_binary

import wolfcore

pytestmark = pytest.mark.slow


def compiled(root, name, compiler, *settings):
    assert shutil.which(compiler), f"{compiler} is missing; docs/platforms.md lists the packages"
    folder = root / "build" / name
    settings = (f"CMAKE_CXX_COMPILER={compiler}", "WOLFCORE_WERROR=ON", *settings)
    output_of("cmake", "-S", root, "-B", folder, *(f"-D{setting}" for setting in settings))
    output_of("cmake", "--build", folder, "--parallel", os.cpu_count())
    return folder


def check_tests_pass(folder):
    assert "100% tests passed" in output_of("ctest", "--test-dir", folder, "--output-on-failure")


def test_clang(root, native_values):
    folder = compiled(root, "clang", "clang++")
    check_tests_pass(folder)
    for path in wolfcore._core.usable_simd_levels():
        command = "env", f"WOLFCORE_SIMD={path}", folder / "wolfcore-bench"
        assert values_of_binary(*command, path=path) == native_values


def test_plain_array_lanes(root, native_values):
    folder = compiled(root, "plain", "g++", "WOLFCORE_VECTOR_TYPES=OFF")
    check_tests_pass(folder)
    assert values_of_binary(folder / "wolfcore-bench", path="portable") == native_values


def test_aarch64(root, native_values):
    emulator = "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"
    settings = "CMAKE_SYSTEM_NAME=Linux", "CMAKE_SYSTEM_PROCESSOR=aarch64"
    runner = f"CMAKE_CROSSCOMPILING_EMULATOR={';'.join(emulator)}"
    folder = compiled(root, "aarch64", "aarch64-linux-gnu-g++", *settings, runner)
    check_tests_pass(folder)
    assert values_of_binary(*emulator, folder / "wolfcore-bench", path="neon") == native_values


def test_windows(root, native_values, monkeypatch):
    monkeypatch.setenv("WINEPREFIX", str(root / "build" / "wine"))
    monkeypatch.setenv("WINEDEBUG", "-all")
    toolchain = f"CMAKE_TOOLCHAIN_FILE={root / 'cmake' / 'windows-clang.cmake'}"
    folder = compiled(root, "windows", "clang++-19", toolchain)
    check_tests_pass(folder)
    for path in wolfcore._core.usable_simd_levels():
        command = "env", f"WOLFCORE_SIMD={path}", "wine", folder / "wolfcore-bench.exe"
        assert values_of_binary(*command, path=path) == native_values


@pytest.mark.parametrize("sanitizers", ["address,undefined", "thread"])
def test_sanitizers(root, native_values, sanitizers):
    path = wolfcore.simd_level()
    folder = compiled(
        root,
        sanitizers.partition(",")[0],
        "clang++",
        f"WOLFCORE_PATHS={path}",
        f"CMAKE_CXX_FLAGS=-fsanitize={sanitizers} -fno-sanitize-recover=all",
        "CMAKE_CXX_FLAGS_RELEASE=-O1 -D_GLIBCXX_ASSERTIONS",
    )
    check_tests_pass(folder)
    threads = ["--threads=2"] if sanitizers == "thread" else []
    assert values_of_binary(folder / "wolfcore-bench", *threads, path=path) == native_values
