"""Running one program so that nothing of it is left afterwards."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import IO

import psutil

from wolfcore._evaluation.pools.process_tree import kill_group, kill_group_on_close
from wolfcore._evaluation.pools.windows_job import confine

# Children inherit it, so it finds those that have left the program's process group.
MARK = "WOLFCORE_EVALUATION"
MOST_PRINTED_BYTES = 2 * 10**9
_LOOK_EVERY_SECONDS = 0.1


class TooMuchOutput(Exception):
    pass


def run_program(
    arguments: Sequence[str],
    folder: str,
    streams: tuple[IO[bytes], IO[bytes], IO[bytes]],
    mark: str,
    deadline: float,
) -> int:
    """Returns its exit status. At `deadline`, by `time.monotonic`, it raises `TimeoutError`."""
    earlier = set(psutil.pids())
    stdin, stdout, stderr = streams
    with _lifeline() as inherited:
        process = subprocess.Popen(
            arguments,
            cwd=folder,
            env=os.environ | {MARK: mark, "PWD": folder},
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            pass_fds=inherited,
            # Each keeps Ctrl-C from the program, whose death would be logged as a failure.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

        def kill() -> None:
            kill_group(process.pid)
            process.kill()

        try:
            for descriptor in inherited:
                kill_group_on_close(descriptor, process.pid)
            with confine(process.pid), _watched(deadline, [stdout, stderr], kill):
                return _wait(process)
        finally:
            kill()
            kill_marked(mark, earlier)
            process.wait()


def _wait(process: subprocess.Popen[bytes]) -> int:
    """On Windows, Ctrl-C does not end a wait, so it is cut into short ones."""
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.wait(_LOOK_EVERY_SECONDS if sys.platform == "win32" else None)


@contextlib.contextmanager
def _lifeline() -> Iterator[tuple[int, ...]]:
    """The far end of a pipe that closes when this process dies, even by SIGKILL."""
    ends = os.pipe() if sys.platform == "linux" else ()
    try:
        yield ends[:1]
    finally:
        for end in ends:
            os.close(end)


@contextlib.contextmanager
def _watched(deadline: float, files: list[IO[bytes]], kill: Callable[[], None]) -> Iterator[None]:
    """A thread keeps the limits, as `Popen.wait(timeout)` polls and would notice the end late."""
    ended = threading.Event()
    faults: list[Exception] = []

    def watch() -> None:
        while not ended.wait(min(_LOOK_EVERY_SECONDS, deadline - time.monotonic())):
            if time.monotonic() >= deadline:
                faults.append(TimeoutError())
            elif sum(os.fstat(file.fileno()).st_size for file in files) > MOST_PRINTED_BYTES:
                faults.append(TooMuchOutput())
            if faults:
                kill()
                return

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
    if faults:
        raise faults[0]


def kill_marked(start_of_mark: str, spared: set[int] | None = None) -> None:
    """Kills the processes whose mark begins so. Only those not in `spared` are looked at."""
    seen, found = set(spared or ()), True
    while found:  # One of them may have started another meanwhile.
        new, found = set(psutil.pids()) - seen, False
        seen |= new
        for pid in new:
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if process.environ().get(MARK, "").startswith(start_of_mark):
                    process.kill()
                    found = True
