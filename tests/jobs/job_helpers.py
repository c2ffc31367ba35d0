"""Small programs in the shell's language, which start much faster than Python."""

import os
import sys
import time

import psutil
import pytest

from wolfcore import problems

needs_a_shell = pytest.mark.skipif(sys.platform == "win32", reason="the programs are shell scripts")

# The least area of a box with x * y >= 6 is 5, at x = 2 and y = 3 or the other way round.
BOX = """echo "$1 $2" >> "$CALLS"
awk -v x="$1" -v y="$2" 'BEGIN {
    printf "size = %.17g m\\nvolume = %.17g\\ngap = %.17g\\n", x + y, x * y, y - x
}'
"""
GRID = "x = { low = 1, high = 6, integer = true }\ny = { options = [1, 3, 4, 6, 8] }"
REALS = "x = { low = 1, high = 6 }\ny = { low = 1, high = 8 }"


def write_job(folder, script=BOX, top='minimize = "size"', variables=GRID, outputs=""):
    """A job whose program is `script`. Each call of BOX adds a line to calls.txt."""
    (folder / "sim.sh").write_text(f"CALLS='{folder}/calls.txt'\n{script}", encoding="utf-8")
    head = 'command = ["sh", "sim.sh", "{{x}}", "{{y}}"]\nfiles = ["sim.sh"]'
    text = f"{head}\n{top}\n\n[variables]\n{variables}\n\n[outputs]\n{outputs}\n"
    (folder / "box.toml").write_text(text, encoding="utf-8")
    return folder / "box.toml"


def job_of(folder, *parts, **named):
    return problems.job(write_job(folder, *parts, **named))


def calls(folder):
    path = folder / "calls.txt"
    lines = path.read_text().splitlines() if path.exists() else []
    return [tuple(map(float, line.split())) for line in lines]


def kept(folder):
    runs = folder / "box.runs"
    return sorted(os.listdir(runs)) if runs.exists() else []


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def pids_in(folder):
    path = folder / "calls.txt"
    return [int(word) for word in path.read_text().split()] if path.exists() else []


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_all_end(pids):
    assert pids
    wait_until(lambda: all(map(has_ended, pids)), seconds=10)
