"""The lock that checkpoints and study folders share."""

import os
import signal
import subprocess
import sys

import pytest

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
    link.symlink_to(path)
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
