"""From a CSV file as people save it to rows of text."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
from collections.abc import Iterator

MOST_BYTES = 10_000_000
SEPARATORS = (",", ";", "\t", "|")

# The mark of little-endian UTF-32 starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WORKBOOK = b"PK\x03\x04"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read_bytes(path: str) -> bytes:
    size = os.stat(path).st_size
    if size <= MOST_BYTES:
        # A pipe states no size.
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
        size = len(data)
    if size > MOST_BYTES:
        raise ValueError(f"{path} is larger than the limit of {MOST_BYTES // 10**6} MB")
    return data


def as_text(path: str, data: bytes) -> str:
    if data.startswith(_OLD_WORKBOOK):
        raise ValueError(
            f"{path} is an old or a locked workbook; save it as a plain .xlsx or as CSV"
        )
    text = _decode(path, data)
    if "\0" in text:
        raise ValueError(f"{path} is not a text file; save it as CSV")
    # Old Windows tools end a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def _decode(path: str, data: bytes) -> str:
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                f"{path} is not valid {encoding.upper()} text at byte {error.start}; "
                "save it as CSV again"
            ) from None
    # Headers and numbers are the same in every Windows code page, though names are not.
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def split_rows(path: str, text: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise ValueError(
            f"{path}, line {reader.line_num}: {error}; is a quotation mark left open above?"
        ) from None


def holds_rows(cell: str, separator: str) -> bool:
    """Whether a quotation mark that was left open has drawn later rows into the cell."""
    lines = re.split("[\r\n]", cell)
    return len(lines) > 1 and any(
        sum(part.strip(' "')[:1].isdigit() for part in line.split(separator)) >= 2
        and line.count(separator) >= 3
        for line in lines
    )
