"""The evaluations that have ended since a checkpoint was saved. See docs/formats/checkpoint.md."""

from __future__ import annotations

import contextlib
import math
import os
import struct
import time
import zlib
from collections.abc import Iterator
from typing import BinaryIO

_MAGIC = b"WOLFJRN1"
_FRAME = struct.Struct("<QQI")  # evaluations, bytes, checksum of the bytes
_CHECKSUM_BYTES = 4
_SECONDS_BETWEEN_SYNCS = 1.0


def _path_of(checkpoint: str) -> str:
    return f"{checkpoint}.journal"


def _opening(checkpoint: str) -> bytes:
    """It ends with the checkpoint's own checksum, so it fits no other state of the run."""
    with open(checkpoint, "rb") as file:
        file.seek(-_CHECKSUM_BYTES, os.SEEK_END)
        return _MAGIC + file.read()


def _is_journal(path: str) -> bool:
    """A kill may have left only the start of one."""
    with open(path, "rb") as file:
        return _MAGIC.startswith(file.read(len(_MAGIC)))


def read(checkpoint: str) -> tuple[bytes, int]:
    """The evaluations as bytes, and their count."""
    frames = list(_frames(checkpoint))
    return b"".join(entries for _, entries in frames), sum(count for count, _ in frames)


def _frames(checkpoint: str) -> Iterator[tuple[int, bytes]]:
    """Up to one that is torn."""
    with contextlib.suppress(OSError), open(_path_of(checkpoint), "rb") as file:
        opening, size = _opening(checkpoint), os.fstat(file.fileno()).st_size
        if file.read(len(opening)) != opening:
            return
        while len(front := file.read(_FRAME.size)) == _FRAME.size:
            count, length, checksum = _FRAME.unpack(front)
            if length > size or zlib.crc32(entries := file.read(length)) != checksum:
                return
            yield count, entries


def remove(checkpoint: str) -> None:
    with contextlib.suppress(OSError):
        if _is_journal(_path_of(checkpoint)):
            os.unlink(_path_of(checkpoint))


class Journal:
    """Appends to the journal of the checkpoint as it is now. Close it before the next save."""

    def __init__(self, checkpoint: str) -> None:
        self._checkpoint = checkpoint
        self._file: BinaryIO | None = None
        self._synced = -math.inf
        self.size = 0

    def append(self, count: int, entries: bytes) -> None:
        if self._file is None:
            opening = _opening(self._checkpoint)
            self._file = open(_path_of(self._checkpoint), "xb")  # noqa: SIM115
            self._file.write(opening)
        frame = _FRAME.pack(count, len(entries), zlib.crc32(entries))
        self.size += self._file.write(frame + entries)
        self._file.flush()
        if (now := time.monotonic()) - self._synced >= _SECONDS_BETWEEN_SYNCS:
            self._synced = now
            os.fsync(self._file.fileno())

    def close(self) -> None:
        file, self._file, self.size = self._file, None, 0
        if file is not None:
            with contextlib.suppress(OSError):
                file.close()
