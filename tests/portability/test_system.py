"""What differs between operating systems. The programs are in Python, so these run on each."""

import json
import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

import wolfcore

BOX = [(-1, 1)] * 2
# Ctrl-C then reaches the child and what it starts, and nothing else.
OWN_CONSOLE = (
    {"creationflags": subprocess.CREATE_NO_WINDOW}
    if sys.platform == "win32"
    else {"start_new_session": True}
)
PRESS_CTRL_C = """
import os, signal, sys, threading, time
def press(when):
    while not os.path.exists(when):
        time.sleep(0.02)
    os.kill(0, signal.CTRL_C_EVENT if sys.platform == "win32" else signal.SIGINT)
def press_once_there_is(when):
    threading.Thread(target=press, args=(os.path.abspath(when),), daemon=True).start()
"""
STARTS_A_CHILD_AND_HANGS = """
import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(600)"])
with open("pids.tmp", "w") as file:
    print(os.getpid(), child.pid, file=file)
os.replace("pids.tmp", os.environ["PIDS"])
time.sleep(600)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    path = tmp_path / "my résumé Ж"
    path.mkdir()
    monkeypatch.chdir(path)
    monkeypatch.setenv("PIDS", str(path / "pids"))
    return path


def write_job(folder, program, more=""):
    (folder / "my sim.py").write_text(program, encoding="utf-8")
    command = json.dumps([sys.executable, "-S", "my sim.py", "{{x}}", "{{kind}}"])
    text = f"""command = {command}
files = ["my sim.py"]
minimize = "size"
max_evals = 4
{more}
[variables]
x = {{ low = 1, high = 2 }}
kind = {{ options = ["é Ω", "Ж ç"] }}
"""
    (folder / "café.toml").write_text(text, encoding="utf-8")
    return folder / "café.toml"


def python(*words, **environment):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    command = [sys.executable, *map(str, words)]
    return subprocess.Popen(command, env=os.environ | environment, **streams, **OWN_CONSOLE)


def ending_of(process):
    try:
        output, _ = process.communicate(timeout=120)
    finally:
        process.kill()
    return process.returncode, output.decode("cp1252", "replace")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_programs_end(folder):
    def has_ended(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    pids = [int(word) for word in (folder / "pids").read_text().split()]
    assert len(pids) == 2
    wait_until(lambda: all(map(has_ended, pids)))


def test_a_job_with_accents_runs_on_a_console_that_is_not_utf8(folder):
    job = write_job(
        folder, "import sys\nassert sys.argv[2] in 'é Ω Ж ç'\nprint('size =', sys.argv[1])"
    )
    status, output = ending_of(python("-m", "wolfcore", "solve", job, PYTHONIOENCODING="cp1252"))
    assert status == 0, output
    log = wolfcore.load_log(next(folder.glob("*.csv")))
    assert log["status"].tolist() == ["ok"] * 4
    assert set(log["kind"]) <= {"é Ω", "Ж ç"}
    assert (folder / "café.runs" / "best" / "my sim.py").exists()


def test_a_time_limit_ends_a_program_and_its_child(folder):
    job = wolfcore.problems.job(write_job(folder, STARTS_A_CHILD_AND_HANGS, "timeout = 3"))
    with pytest.raises(TimeoutError):
        job({"x": 1.0, "kind": "é Ω"})
    assert_programs_end(folder)


def test_ctrl_c_ends_a_job_and_its_programs(folder):
    job = write_job(folder, STARTS_A_CHILD_AND_HANGS, "workers = 1")
    solve = "press_once_there_is('pids'); from wolfcore._cli import main; sys.exit(main())"
    status, output = ending_of(python("-c", PRESS_CTRL_C + solve, "solve", job))
    assert status == 130, output
    assert_programs_end(folder)


def test_ctrl_c_saves_a_compiled_run():
    run = """import wolfcore
press_once_there_is("run.wolf")
try:
    wolfcore.GWO().minimize(wolfcore.problems.get("noisy_quartic", 200), max_evals=10**12,
        history=False, checkpoint="run.wolf")
except wolfcore.Interrupted as stop:
    print(stop.result.nfev)
"""
    status, output = ending_of(python("-c", PRESS_CTRL_C + run))
    assert (status, output.strip()) == (0, str(wolfcore.load("run.wolf").result().nfev))


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS cannot tie a program to its parent")
def test_a_killed_job_leaves_no_program_and_no_lock(folder):
    job = write_job(folder, STARTS_A_CHILD_AND_HANGS, "workers = 1")
    with python("-m", "wolfcore", "solve", job) as first:
        try:
            wait_until((folder / "pids").exists)
            status, output = ending_of(python("-m", "wolfcore", "solve", job))
        finally:
            first.kill()
    assert status == 2
    assert "another run" in output
    assert_programs_end(folder)
    write_job(folder, "print('size = 1')", "workers = 1")
    status, output = ending_of(python("-m", "wolfcore", "solve", job))
    assert status == 0, output


def test_a_crashed_worker_leaves_no_program(folder):
    def crash(x):
        subprocess.Popen([sys.executable, "-S", "-c", STARTS_A_CHILD_AND_HANGS])
        while not os.path.exists("pids"):
            time.sleep(0.02)
        os._exit(3)

    with pytest.raises(wolfcore.WorkerError, match="exited with code 3"):
        wolfcore.GWO().minimize(crash, BOX, max_evals=1, eval_timeout=100)
    assert_programs_end(folder)


def test_a_save_waits_for_a_brief_reader():
    wolfcore.GWO().start(BOX, seed=1).save("run.wolf")
    with open("run.wolf", "rb") as reader:
        threading.Timer(0.1, reader.close).start()
        wolfcore.GWO().start(BOX, seed=2).save("run.wolf")
    assert (
        wolfcore.load("run.wolf").ask().tolist() == wolfcore.GWO().start(BOX, seed=2).ask().tolist()
    )
