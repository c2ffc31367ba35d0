"""The text of a job file, its entries, and errors that name the line to mend."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from wolfcore._support import checks
from wolfcore._support.files import PathLike, path_text
from wolfcore._tables import csv_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_SYNTAX_PLACE = re.compile(r" \(at line (\d+), column \d+\)")
# What a line that is not TOML often holds, and what to do about it.
_SYNTAX_ADVICE = {
    "[\u201c\u201d\u2018\u2019]": "Use plain quotation marks",
    r'"[^"]*\\': "Put text with a backslash in single quotation marks",
    r"=\s*[-+]?\d+,\d": "Write numbers with a decimal point",
    r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "Write a digit on each side of a decimal point",
    r"=\s*[-+]?[\d.]+ ?(?![eE][-+]?\d)[^\W\d]": "Write numbers without a unit, as 4700 or 4.7e3",
    r"\b(True|False)\b": "Write true and false in small letters",
    r"=\s*\[?\s*(?!true|false|inf)[^\W\d]": "Put text in quotation marks",
}


class JobFileError(ValueError):
    """A mistake in a job file, whose message already says where it is."""


@dataclass(frozen=True)
class Entry:
    """A value of the file, which knows where it stands."""

    value: Any
    path: str
    lines: tuple[str, ...]
    line: int = 0  # counts from 1; 0 is the whole file
    name: str = "the file"

    def error(self, cause: str) -> JobFileError:
        place = f", line {self.line}" if self.line else ""
        return JobFileError(f"{self.path}{place}: {cause}")

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """Gives this entry's line to the errors of checks that know nothing of files."""
        try:
            yield
        except JobFileError:
            raise
        except (ValueError, TypeError) as error:
            raise self.error(str(error)) from None

    def table(self, known: Iterable[str] | None = None) -> dict[str, Entry]:
        if not isinstance(self.value, dict):
            raise self.error(f"{self.name} must be a table, got {checks.show(self.value)}")
        entries = {
            key: self._child(value, key, rf"""(^|[{{,.\[])\s*["']?{re.escape(key)}["']?\s*[=.\]]""")
            for key, value in self.value.items()
        }
        for key, entry in entries.items():
            if known is not None and key not in known:
                raise entry.error(checks.unknown_name("key", key, known))
        return entries

    def listed(self) -> list[Entry]:
        """The members of a list. A single value stands for a list of one."""
        if not isinstance(self.value, list):
            return [self]
        return [
            self._child(one, f"each entry of {self.name}", re.escape(str(one)))
            for one in self.value
        ]

    def text(self) -> str:
        if not isinstance(self.value, str) or not self.value.strip() or "\0" in self.value:
            raise self.error(
                f"{self.name} must be text in quotation marks, got {checks.show(self.value)}"
            )
        return self.value

    def _child(self, value: Any, name: str, pattern: str) -> Entry:
        # tomllib keeps no positions, so the entry is looked for from its parent's line on.
        for number in range(max(self.line, 1), len(self.lines) + 1):
            line = self.lines[number - 1]
            if not line.lstrip().startswith("#") and re.search(pattern, line):
                return Entry(value, self.path, self.lines, number, name)
        return Entry(value, self.path, self.lines, self.line, name)


def read_source(path: PathLike) -> Entry:
    name = path_text("path", path)
    data = csv_text.read_bytes(name)
    try:
        text = csv_text.as_text(name, data)
    except ValueError:
        raise JobFileError(f"{name} is not a text file; save it as UTF-8 text") from None
    # Text that was copied from a web page may be indented with no-break spaces.
    lines = tuple(re.split(r"\r\n|\r|\n", text.replace("\u00a0", " ")))
    try:
        return Entry(tomllib.loads("\n".join(lines)), name, lines)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(name, lines, str(error)) from None


def _syntax_error(path: str, lines: tuple[str, ...], message: str) -> JobFileError:
    if (place := _SYNTAX_PLACE.search(message)) is None:
        return JobFileError(f"{path}: {message}; is a bracket or a quotation mark left open?")
    line = lines[int(place[1]) - 1].strip()
    advice = next((f". {one}" for sign, one in _SYNTAX_ADVICE.items() if re.search(sign, line)), "")
    cause = f"{message[: place.start()]} in `{line:.120}`{advice}"
    return Entry(None, path, lines, int(place[1])).error(cause)


def folder_of(entry: Entry) -> str:
    """Relative paths in a job file start from its own folder."""
    return os.path.dirname(os.path.abspath(entry.path))
