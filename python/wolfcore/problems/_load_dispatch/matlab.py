"""The statements of a MATLAB or Octave file, as far as a reader of data needs them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_SPECIAL = re.compile(r"""\.\.\..*\n?|[%#].*|['"()\[\]{};,\n]|[=~!<>]=|=""")
_TEXT = {"'": re.compile(r"'(?:[^'\n]|'')*'"), '"': re.compile(r'"(?:[^"\n]|"")*"')}
_END_OF_A_VALUE = re.compile(r"""[\w)\]}.'"]""")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Statement(NamedTuple):
    """Without comments, and with every quoted text emptied."""

    target: str  # what stands before `=`, with any operator such as the * of `*=`; may be empty
    value: str


def statements(path: str, text: str) -> Iterator[Statement]:
    code = "".join(_without_block_comments(text))
    parts: list[str] = []
    brackets: list[str] = []
    target, place = "", 0

    def fault(cause: str) -> ValueError:
        line = code.count("\n", 0, place - 1) + 1
        return ValueError(f"{path}, line {line}: {cause}")

    while found := _SPECIAL.search(code, place):
        parts.append(code[place : found.start()])
        mark, place = found[0], found.end()
        if mark.startswith(("%", "#", "...")):
            parts.append(" ")
        elif mark == '"' or (mark == "'" and not _is_transpose(parts, brackets)):
            if (quoted := _TEXT[mark].match(code, found.start())) is None:
                raise fault("a quotation mark is left open")
            parts.append('""')
            place = quoted.end()
        elif mark == "=" and not brackets and not target:
            target, parts = "".join(parts).strip(), []
        elif mark in (";", ",", "\n") and not brackets:
            if (value := "".join(parts).strip()) or target:
                yield Statement(target, value)
            target, parts = "", []
        else:
            if mark in _CLOSING:
                brackets.append(mark)
            elif mark in ")]}" and (not brackets or _CLOSING[brackets.pop()] != mark):
                raise fault(f"{mark} closes no bracket")
            parts.append(mark)
    if brackets:
        raise fault(f"{brackets[-1]} is left open; the file may be cut short")


def _without_block_comments(text: str) -> Iterator[str]:
    """The lines, each with its end. Block comments may be nested."""
    depth = 0
    for line in re.split(r"\r\n?|\n", text):
        depth += line.strip() in ("%{", "#{")
        yield "%\n" if depth else line + "\n"
        depth -= depth > 0 and line.strip() in ("%}", "#}")


def _is_transpose(before: list[str], brackets: list[str]) -> bool:
    """It follows a value. In a matrix, a space before it starts a new entry, which is a text."""
    last = "".join(before[-3:])
    if not brackets or brackets[-1] == "(":
        last = last.rstrip()
    return _END_OF_A_VALUE.fullmatch(last[-1:]) is not None
