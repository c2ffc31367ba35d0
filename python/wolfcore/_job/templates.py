"""Text with placeholders such as `{{R1}}`, and the files that each evaluation gets."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from wolfcore._support import checks

# Other text between double braces, such as the matrix {{1, 0}}, is the program's own.
_PLACEHOLDER = re.compile(r"\{\{[ \t]*([^\W\d][\w .()\[\]-]*?)[ \t]*(?::([^{}\r\n]*))?\}\}")
_FORMAT = re.compile(r"[<>^]?[-+ ]?#?0?\d{0,3}(\.\d\d?)?[deEfFgGs]?")
# Solvers in the tradition of punched cards read no more of a number, and drop its exponent.
_LONGEST_NUMBER = 20
_WIDE_ENCODINGS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def encoding_of(start: bytes) -> str:
    """That of a file with these first bytes. Other code pages pass through UTF-8 unchanged."""
    return _WIDE_ENCODINGS.get(start[:2], "utf-8")


def can_be_placeholder(name: str) -> bool:
    found = _PLACEHOLDER.fullmatch("{{" + name + "}}")
    return found is not None and found[1] == name


class Placeholder(NamedTuple):
    name: str
    format: str
    line: int


def placeholders(text: str) -> Iterator[Placeholder]:
    line, counted = 1, 0
    for found in _PLACEHOLDER.finditer(text):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        yield Placeholder(found[1], (found[2] or "").rstrip(), line)


def fill(text: str, values: Mapping[str, Any]) -> str:
    """In one pass, so that a value is never read as a placeholder."""
    return _PLACEHOLDER.sub(lambda one: written(values[one[1]], (one[2] or "").rstrip()), text)


def written(value: Any, form: str = "") -> str:
    if isinstance(value, list):
        return " ".join(written(one, form) for one in value)
    if isinstance(value, bool) and not form:
        return str(value).lower()
    if isinstance(value, float) and not form:
        texts = (repr(value), f"{value:.13e}", f"{value:.12e}")
        return next(text for text in texts if len(text) <= _LONGEST_NUMBER)
    if not _FORMAT.fullmatch(form):
        raise ValueError(f"{form!r} is no format; write one like .6g, 10.4f or 5d")
    try:
        return format(value, form)
    except ValueError:
        raise ValueError(f"the format {form!r} does not fit {checks.show(value)}") from None


class InputFile(NamedTuple):
    """It is read once, so that it can travel to a cluster and an edit cannot disturb a run."""

    name: str  # inside an evaluation's folder, with forward slashes
    data: bytes
    executable: bool
    is_template: bool

    @property
    def text(self) -> str:
        return self.data.decode(encoding_of(self.data), "surrogateescape")

    def write(self, folder: str, values: Mapping[str, Any]) -> None:
        path, data = os.path.join(folder, self.name), self.data
        if self.is_template:
            data = fill(self.text, values).encode(encoding_of(data), "surrogateescape")
        if "/" in self.name:
            os.makedirs(os.path.dirname(path), exist_ok=True)
        mode = 0o777 if self.executable else 0o666
        with open(path, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
