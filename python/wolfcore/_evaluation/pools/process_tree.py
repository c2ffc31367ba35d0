"""Ending a worker process together with the programs that it has started.

A program is found by its ancestors, or by the worker's process group once its parent has gone.
"""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
from multiprocessing.connection import Connection

from wolfcore._evaluation.pools.windows_job import confine


def kill_tree(pid: int) -> None:
    """Kills a child of this process, or this process itself, with all its programs."""
    import psutil

    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        if pid != os.getpid():
            # Or it would start the next program when the first one dies.
            root.suspend()
        for process in root.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                process.kill()
    kill_group(pid)
    with contextlib.suppress(psutil.Error):
        psutil.Process(pid).kill()


def kill_group(pid: int) -> None:
    """Kills the worker's process group, which outlasts a worker that has crashed."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def end_with_parent(lifeline: Connection) -> None:
    """Starts a process group, which is killed when the other end of `lifeline` closes."""
    if sys.platform == "win32":
        confine(os.getpid())  # Windows closes it when this process ends.
    else:
        os.setsid()
        os.set_inheritable(lifeline.fileno(), False)
    if sys.platform == "linux":
        kill_group_on_close(lifeline.fileno(), os.getpid())
    else:
        threading.Thread(target=_watch, args=(lifeline,), daemon=True).start()


def kill_group_on_close(pipe: int, group: int) -> None:
    """The kernel sends the signal, so this also ends C code that never releases the GIL."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETOWN, -group)
        fcntl.fcntl(pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


def _watch(lifeline: Connection) -> None:
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv_bytes()
    kill_tree(os.getpid())
