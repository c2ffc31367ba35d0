"""What shows only in a process of its own: output, imports, memory and the SIMD path."""

import os
import subprocess
import sys

import pytest

from wolfcore import _core


def python(code, folder, **environment):
    return subprocess.run(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )


def test_importing_and_running_print_write_and_load_nothing_unasked(tmp_path):
    code = """
import sys, wolfcore
from wolfcore import *
for algorithm in wolfcore._algorithms.registry.ALGORITHMS.values():
    algorithm.minimize(lambda x: x @ x, [(-1, 1)] * 2, max_evals=200)
BGWO().minimize(sum, [Binary()] * 9)
minimize(problems.get("sphere"), method="gwo", max_time=2.2, history=False)
optional = "scipy pandas matplotlib numba dask distributed joblib tqdm minionpy jinja2".split()
assert not set(optional) & set(sys.modules), set(optional) & set(sys.modules)
"""
    done = python(code, tmp_path, HOME=str(tmp_path))
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert list(tmp_path.iterdir()) == []


def test_a_forced_progress_bar_goes_to_standard_error(tmp_path):
    done = python("from wolfcore import *; GWO().minimize(sum, [(0, 1)], progress=True)", tmp_path)
    assert done.stdout == ""
    assert "100%" in done.stderr


def test_another_extension_does_not_change_the_type_of_an_error(tmp_path):
    pytest.importorskip("minionpy")
    done = python("import wolfcore, minionpy; wolfcore.GWO(schedule='none')", tmp_path)
    assert done.stderr.splitlines()[-1].startswith("ValueError: ")


@pytest.mark.parametrize("path", _core.usable_simd_levels())
def test_a_path_can_be_forced(tmp_path, path):
    done = python("import wolfcore; print(wolfcore.simd_level())", tmp_path, WOLFCORE_SIMD=path)
    assert done.stdout == f"{path}\n"


def test_a_path_that_the_processor_lacks_is_a_clear_error(tmp_path):
    lacking = "avx2" if "neon" in _core.usable_simd_levels() else "neon"
    done = python("import wolfcore", tmp_path, WOLFCORE_SIMD=lacking)
    assert done.returncode == 1
    assert f"WOLFCORE_SIMD is '{lacking}', but this processor and build offer only" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("name", ["GWO", "VAGWO", "AGWO", "FSGWO", "GBO", "IGBO"])
def test_memory_is_a_few_packs(tmp_path, name):
    code = f"""
import re, wolfcore
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
problem, before = wolfcore.problems.get("sphere", 4000), peak()
wolfcore.{name}(pop_size=200).minimize(problem, max_iter=20)
print((peak() - before) / (8 * 200 * 4000))
"""
    assert 1 < float(python(code, tmp_path).stdout) < 10
