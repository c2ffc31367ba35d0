"""The lock that checkpoints and study folders share."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest

import wolfcore
from wolfcore._support.locks import hold_lock

FORKING_HOLDER = """
import os, sys
from wolfcore._support.locks import hold_lock
with hold_lock(sys.argv[1], "busy"):
    if os.fork() == 0:
        print("held", flush=True)
    sys.stdin.read()
"""


def test_a_lock_keeps_out_this_process_and_other_names_of_the_file(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    with contextlib.suppress(OSError):
        link.symlink_to(path)
    if not link.is_symlink():
        pytest.skip("Windows needs a privilege to make a link, and Wine makes none")
    with hold_lock(path, "first"), hold_lock(tmp_path / "other", "other"):
        for name in (path, link, path):
            with pytest.raises(OSError, match="second"), hold_lock(name, "second"):
                pass
    assert os.listdir(tmp_path) == ["link"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_kill_frees_the_lock_although_a_forked_child_lives_on(tmp_path):
    command = [sys.executable, "-c", FORKING_HOLDER, str(tmp_path / "file")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"held\n"
        with pytest.raises(OSError, match="busy"), hold_lock(tmp_path / "file", "busy"):
            pass
        holder.send_signal(signal.SIGKILL)
        holder.wait()
        with hold_lock(tmp_path / "file", "busy"):
            pass


def test_a_missing_folder_is_not_created(tmp_path):
    with hold_lock(tmp_path / "missing" / "file", "busy"):
        assert not os.listdir(tmp_path)


KILLED_ON_A_NODE = """
import errno, fcntl, os, socket, sys
from wolfcore._support.locks import hold_lock
def flock(*arguments):
    raise OSError(errno.ENOSYS, "Function not implemented")
fcntl.flock, socket.gethostname = flock, lambda: sys.argv[1]
with hold_lock("file", "busy"):
    os._exit(9)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs fcntl")
def test_without_locks_a_killed_job_restarts_on_another_node(tmp_path):
    for node in ("first", "second"):
        job = subprocess.run([sys.executable, "-c", KILLED_ON_A_NODE, node], cwd=tmp_path)
        assert job.returncode == 9


def test_saving_a_run_removes_the_draft_of_a_save_that_was_killed(tmp_path):
    code = """import os, wolfcore
os.replace = lambda *paths: os._exit(9)
wolfcore.GWO().start([(0, 1)]).save("run.wolf")"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 9
    assert list(tmp_path.glob(".*.tmp"))
    wolfcore.GWO().start([(0, 1)]).save(tmp_path / "run.wolf")
    assert os.listdir(tmp_path) == ["run.wolf"]
