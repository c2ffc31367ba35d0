"""Keeping two runs from writing to the same place."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

from wolfcore._support.files import PathLike, hidden_beside


@contextlib.contextmanager
def hold_lock(path: PathLike, refusal: str) -> Iterator[None]:
    """Holds the lock of the file `path`, or raises `OSError(refusal)` if another run does.

    The system frees the lock of a process that is killed. Where no lock can be made, as in a
    read-only folder or on a file system without locks, the block runs without one.
    """
    import filelock

    lock_path = hidden_beside(os.path.realpath(path)) + "lock"
    with contextlib.ExitStack() as stack:
        # filelock would create a folder that is missing.
        if os.path.isdir(os.path.dirname(lock_path)):
            try:
                stack.enter_context(filelock.FileLock(lock_path, timeout=0))
            except filelock.Timeout:
                raise OSError(refusal) from None
            except (OSError, NotImplementedError):
                pass
            else:
                # While it is held, or the file of the next holder might be removed.
                stack.callback(_remove, lock_path)
        yield


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)
