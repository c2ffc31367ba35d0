"""The checkpoint file, read and written as docs/formats/checkpoint.md describes it."""

import json
import struct
import zlib


def split(data):
    magic, version, header_size, state_size = struct.unpack_from("<8sIIQ", data)
    assert (magic, version, len(data)) == (b"WOLFCORE", 3, 28 + header_size + state_size)
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    return json.loads(data[24 : 24 + header_size]), data[24 + header_size : -4]


def join(header, state, version=3):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    body = struct.pack("<8sIIQ", b"WOLFCORE", version, len(text), len(state)) + text + state
    return body + struct.pack("<I", zlib.crc32(body))
