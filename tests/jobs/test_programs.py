"""A program that fails in any way costs one evaluation, and leaves nothing behind."""

import os
import shutil
import signal
import subprocess
import sys
import tracemalloc

import pytest
from job_helpers import (
    assert_all_end,
    job_of,
    kept,
    needs_a_shell,
    pids_in,
    wait_until,
    write_job,
)

import wolfcore
from wolfcore._job import process

pytestmark = needs_a_shell

POINT = {"x": 2, "y": 3}
# A child, an orphan, and an orphan that has left the process group.
CHILDREN = """sleep 600 & echo $! >> "$CALLS"
(sleep 600 & echo $! >> "$CALLS")
(setsid sleep 600 > /dev/null 2>&1 & echo $! >> "$CALLS")
""".replace("setsid", "setsid" if shutil.which("setsid") else "")


@pytest.mark.parametrize(
    "script, message",
    [
        ("echo 'ERROR: no mesh'; echo at 5; exit 3", "status 3. It said 'ERROR: no mesh at 5'"),
        ("echo bye >&2; kill -SEGV $$", "killed by signal 11.*It said 'bye'"),
        ("echo size = 1; exit 1", r"gave every output.*exit_codes = \[0, 1\]"),
        ("echo size = NaN", "'size = NaN' is not a number"),
        ("read answer; echo size = $answer", "is not a number"),
    ],
)
def test_a_failure_has_the_programs_message_and_its_folder(script, message, tmp_path):
    with pytest.raises(RuntimeError, match=message) as caught:
        job_of(tmp_path, script)(POINT)
    (name,) = kept(tmp_path)
    assert str(caught.value).endswith(name)
    assert (tmp_path / "box.runs" / name / "sim.sh").exists()


def test_other_exit_codes_can_be_normal(tmp_path):
    job = job_of(tmp_path, "echo size = 4; exit 1", 'minimize = "size"\nexit_codes = [0, 1]')
    assert job(POINT).value == 4
    assert kept(tmp_path) == []


def test_a_time_limit_ends_the_program_and_its_children(tmp_path):
    script = f"trap '' TERM; {CHILDREN} echo step 7; sleep 600"
    with pytest.raises(TimeoutError, match=r"ended after 1 s. It said 'step 7'"):
        job_of(tmp_path, script, 'minimize = "size"\ntimeout = 1')(POINT)
    assert_all_end(pids_in(tmp_path))


def test_children_of_a_program_that_succeeds_are_ended_and_not_awaited(tmp_path):
    assert job_of(tmp_path, f"{CHILDREN} sleep 0.1; echo size = 5")(POINT).value == 5
    assert_all_end(pids_in(tmp_path))


def test_a_long_print_takes_little_memory_and_is_kept_short(tmp_path):
    script = "echo size = 5; yes 'residual 0.001 of a long line of progress' | head -c 40000000"
    job = job_of(tmp_path, script)
    tracemalloc.start()
    try:
        assert job(POINT).value == 5
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
    with pytest.raises(RuntimeError, match="status 2"):
        job_of(tmp_path, f"{script}; echo the end; exit 2".replace("size", "other"))(POINT)
    (printed,) = tmp_path.glob("box.runs/*/program-stdout.txt")
    assert printed.stat().st_size < 3e6
    assert printed.read_text().startswith("other = 5")
    assert printed.read_text().endswith("the end\n")


def test_a_program_that_never_stops_printing_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "MOST_PRINTED_BYTES", 10**6)
    with pytest.raises(RuntimeError, match="ended after it printed"):
        job_of(tmp_path, "yes")(POINT)


def start_hanging(folder, script, count, *words):
    command = [sys.executable, "-m", "wolfcore", "solve", write_job(folder, script), *words]
    running = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        wait_until(lambda: len(pids_in(folder)) >= count)
    except AssertionError:
        running.kill()
        raise
    return running


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_leaves_no_process_and_no_folder(workers, tmp_path):
    script = f'{CHILDREN} echo $$ >> "$CALLS"; sleep 600'
    with start_hanging(tmp_path, script, 4 * workers, f"--workers={workers}") as running:
        running.send_signal(signal.SIGINT)
        assert running.wait(30) == 130
    assert_all_end(pids_in(tmp_path))
    assert kept(tmp_path) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can signal a closed pipe")
def test_the_program_ends_when_wolfcore_is_killed_and_the_next_run_tidies_up(tmp_path):
    script = 'sleep 0.2; sleep 600 & echo $! $$ >> "$CALLS"; wait'
    with start_hanging(tmp_path, script, 2) as running:
        os.kill(running.pid, signal.SIGKILL)
    assert_all_end(pids_in(tmp_path))
    assert len(kept(tmp_path)) == 1
    wolfcore.minimize(job_of(tmp_path), max_evals=2)
    assert kept(tmp_path) == ["best"]
