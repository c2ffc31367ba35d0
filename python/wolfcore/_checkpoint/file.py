"""The container of a saved run: a JSON header and the core's state, under a checksum."""

from __future__ import annotations

import json
import os
import stat
import struct
import zlib
from typing import Any

from wolfcore._support.files import write_atomically

VERSION = 3
_MAGIC = b"WOLFCORE"
_PREFIX = struct.Struct("<8sIIQ")  # magic, version, bytes of header, bytes of state
_CHECKSUM = struct.Struct("<I")


def write(path: str, header: dict[str, Any], state: bytes | memoryview) -> None:
    text = json.dumps(header, allow_nan=False).encode()
    front = _PREFIX.pack(_MAGIC, VERSION, len(text), len(state)) + text
    write_atomically(path, front, state, _CHECKSUM.pack(zlib.crc32(state, zlib.crc32(front))))


def damaged(path: str, cause: object) -> ValueError:
    return ValueError(f"the checkpoint {path} is damaged: {cause}")


def read(path: str) -> tuple[int, Any, bytes]:
    """The format version, the header and the state."""
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise ValueError(f"{path} is not a regular file, so it cannot be a checkpoint")
    with open(path, "rb") as file:
        prefix = file.read(_PREFIX.size)
        if not prefix:
            raise ValueError(f"{path} is empty, so it is not a wolfcore checkpoint")
        if not prefix.startswith(_MAGIC):
            raise ValueError(f"{path} is not a wolfcore checkpoint")
        if len(prefix) < _PREFIX.size:
            raise damaged(path, "it is truncated")
        _, version, header_size, state_size = _PREFIX.unpack(prefix)
        if not 1 <= version <= VERSION:
            raise ValueError(
                f"the checkpoint {path} has format version {version}, but this wolfcore reads "
                f"versions up to {VERSION}; it is damaged or needs a later release"
            )
        size = os.fstat(file.fileno()).st_size
        expected = _PREFIX.size + header_size + state_size + _CHECKSUM.size
        if size != expected:
            cause = "truncated" if size < expected else "too long"
            raise damaged(path, f"it is {cause}, with {size} bytes where {expected} are declared")
        text, state, checksum = file.read(header_size), file.read(state_size), file.read()
    if checksum != _CHECKSUM.pack(zlib.crc32(state, zlib.crc32(prefix + text))):
        raise damaged(path, "its checksum does not match")
    try:
        return version, json.loads(text.decode()), state
    except (ValueError, RecursionError) as error:
        raise damaged(path, f"its header is not JSON ({error})") from None
