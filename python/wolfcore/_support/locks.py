"""Keeping two runs from writing to the same place."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

from wolfcore._support.files import PathLike, hidden_beside, remove_drafts


@contextlib.contextmanager
def hold_lock(path: PathLike, refusal: str) -> Iterator[None]:
    """Holds the lock of the file `path`, or raises `OSError(refusal)` if another run does.

    The system frees the lock of a process that is killed. Where no lock can be made, as in a
    read-only folder or on a file system without locks, the block runs without one. Drafts of the
    file that a killed holder left are removed.
    """
    import filelock

    lock_path = hidden_beside(os.path.realpath(path)) + "lock"
    with contextlib.ExitStack() as stack:
        # filelock would create a folder that is missing.
        if os.path.isdir(os.path.dirname(lock_path)):
            try:
                # A soft lock is a mere file, which a job that is killed leaves behind for good.
                stack.enter_context(filelock.FileLock(lock_path, timeout=0, fallback_to_soft=False))
            except filelock.Timeout:
                raise OSError(refusal) from None
            except (OSError, NotImplementedError):
                pass
            else:
                # While it is held, or the file of the next holder might be removed.
                stack.callback(_remove, lock_path)
        remove_drafts(path)
        yield


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)
