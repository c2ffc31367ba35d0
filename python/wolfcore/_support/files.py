"""Writing files so that a crash leaves the old one or the new one, whole."""

from __future__ import annotations

import contextlib
import errno
import glob
import os
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from typing import TypeAlias

from wolfcore._support.checks import show

PathLike: TypeAlias = "str | os.PathLike[str]"

_REPLACE_RETRIES = 40 if sys.platform == "win32" else 0
_SECONDS_BETWEEN_RETRIES = 0.025


def path_text(name: str, path: object) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"{name} must be a path, got {show(path)}")
    text = os.fsdecode(path)
    if not text:
        raise ValueError(f"{name} is an empty path")
    return os.path.expanduser(text)


def hidden_beside(target: str) -> str:
    """How the paths of a file's drafts and lock begin. A checksum tells cut names apart."""
    folder, name = os.path.split(target)
    return os.path.join(folder, f".{name[:40]}.{zlib.crc32(os.fsencode(name)):08x}.")


def _mode_to_keep(path: PathLike) -> int | None:
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise OSError(f"{os.fspath(path)} is not a regular file")
    # A rename would replace even a read-only file.
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    return stat.S_IMODE(mode)


@contextlib.contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """An error of a write or a flush has no path of its own."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def write_atomically(path: PathLike, *parts: bytes | memoryview) -> None:
    """Replaces the file, or the one that it links to, with the parts joined."""
    mode = _mode_to_keep(path)
    target = os.path.realpath(path)
    draft = f"{hidden_beside(target)}{os.urandom(4).hex()}.tmp"
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                # Some file systems have no modes to set.
                with contextlib.suppress(OSError):
                    os.chmod(draft, mode)
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        with naming(path):
            raise
    _sync_folder(os.path.dirname(target))


def _replace(draft: str, target: str) -> None:
    """Windows refuses while a reader, such as a virus scanner, has either file open."""
    for _ in range(_REPLACE_RETRIES):
        with contextlib.suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(_SECONDS_BETWEEN_RETRIES)
    return os.replace(draft, target)


def _sync_folder(folder: str) -> None:
    """Makes a rename outlast a power cut. Windows and some file systems cannot do this."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_drafts(path: PathLike) -> None:
    """Deletes what processes that were killed inside `write_atomically(path)` left behind."""
    for draft in glob.glob(glob.escape(hidden_beside(os.path.realpath(path))) + "????????.tmp"):
        with contextlib.suppress(OSError):
            os.unlink(draft)
