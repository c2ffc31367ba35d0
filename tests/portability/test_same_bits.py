"""The build under test gives the same bits on each path and each processor."""

import json
import platform
import re
import shutil
import sys

import pytest
import seeded_runs
from seeded_runs import output_of, values_of_binary

from wolfcore import _core

x86_linux = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="needs Linux on x86-64"
)


@pytest.mark.parametrize("path", _core.usable_simd_levels())
def test_the_binary_on_each_path_agrees_with_python(build, native_values, path):
    command = "env", f"WOLFCORE_SIMD={path}", build / "wolfcore-bench"
    assert values_of_binary(*command, path=path) == native_values


@x86_linux
@pytest.mark.skipif(not shutil.which("qemu-x86_64"), reason="needs qemu-user")
@pytest.mark.parametrize(("cpu", "path"), [("Nehalem", "portable"), ("Haswell", "avx2")])
def test_the_extension_on_an_older_processor(native_values, cpu, path):
    command = "qemu-x86_64", "-cpu", cpu, sys.executable, seeded_runs.__file__
    # NumPy would crash if the environment had tied its BLAS to the real processor.
    found = json.loads(output_of(*command, WOLFCORE_SIMD="", OPENBLAS_CORETYPE=cpu))
    assert found == {"path": path, "values": native_values}


@x86_linux
def test_wide_instructions_stay_in_their_own_namespace(build):
    listing = output_of("objdump", "-d", "--no-show-raw-insn", build / "wolfcore-bench")
    functions = re.findall(r"<(\S+)>:\n(.*?)\n\n", listing, flags=re.DOTALL)
    wide = {name: set(re.findall(r":\t(v\w+) ", code)) for name, code in functions}
    # The portable path uses this one, after it has asked the processor.
    allowed = {name: {"vfmadd231pd"} if "8portable" in name else set() for name in wide}
    with_avx = [name for name in wide if wide[name] - allowed[name]]
    with_avx512 = [name for name, code in functions if "%zmm" in code]
    assert with_avx512
    assert [name for name in with_avx512 if "6avx512" not in name] == []
    assert [name for name in with_avx if "6avx512" not in name and "4avx2" not in name] == []
