"""Reading numbers from what a program has printed or written, in bounded memory."""

from __future__ import annotations

import difflib
import itertools
import json
import math
import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from wolfcore._job.templates import encoding_of
from wolfcore._support import checks

# Apart, or a line of one could land in the middle of a number of the other.
STDOUT, STDERR = "program-stdout.txt", "program-stderr.txt"
TAKES = ("last", "first", "min", "max")

_BLOCK_BYTES = 2**20
_OVERLAP_BYTES = 2**16  # the longest text that one match is sure to see
_MOST_JSON_BYTES = 2**24
_MOST_UNLISTED = 100
_LONGEST_QUOTE = 200
_SHOWN_AFTER = 15

_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_NUMBER = re.compile(
    r"""[\s"']*(?:
      (?P<digits>[-+]?(?:\d+\.?\d*|\.\d+))
      # Fortran has D and Q for E, and leaves out the letter before an exponent of three digits.
      (?:[edq](?P<exponent>[-+]?\d+)|(?<=\.\d|\d\d)(?P<bare>[-+]\d{3})(?!\d))?
      |(?P<word>[-+]?(?:nan|inf(?:inity)?))\b
    )""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
# After these the digits so far are not the number: 1,5 or 1.2.3 or 12:30 or 1/3 or 4.7k or 1.#INF.
_NUMBER_GOES_ON = re.compile(
    r"[,.:/'_\u00a0\u202f]\d|,-\d|[-+]\d|\#|[eEdD][-+]?$|x[\da-f]"
    r"|(?:k|(?i:meg)|[u\u00b5\u03bcnp])(?![^\W\d]|\u03a9)"
)
_THOUSANDS = re.compile(r"\s*[-+]?\d{1,3} \d{3}(?![\deE])")
_BEFORE_NAME = r"(?:^|[,;])[ \t]*"
# MATLAB prints the number on a later line.
_AFTER_NAME = r"[ \t]*=(?:\s*\n[ \t]*(?=\S+[ \t]*$)|[ \t]*)(?=([^\n]{0,80}))"
_LEADS_TO_NUMBER = r"(?: is| of| ?[(\[].{1,12}[)\]])?[^\w\n]{1,40}\d.*"
_ANY_LINE = re.compile(rf"{_BEFORE_NAME}((?:[^\W\d]|@)[\w.()\[\]@#-]{{0,60}}){_AFTER_NAME}", re.M)


class UnreadableOutput(Exception):
    pass


class Reading(NamedTuple):
    value: float
    source: str  # the text that it came from


def read_number(text: str) -> float:
    """The number at the start of the text. A unit after it is ignored."""
    text = text.replace("\u2212", "-")
    found = _NUMBER.match(text)
    if found is None:
        raise UnreadableOutput(f"{quote(text)} is not a number")
    if found["word"]:
        return float(found["word"])
    if _NUMBER_GOES_ON.match(text, found.end()) or _THOUSANDS.match(text):
        raise UnreadableOutput(
            f"{quote(text)} can be read in several ways; let the program print one plain number "
            "with a decimal point, or pick the digits with a pattern"
        )
    return float(f"{found['digits']}e{found['exponent'] or found['bare'] or 0}")


def quote(text: str) -> str:
    words = " ".join(text[: 10 * _LONGEST_QUOTE].split())
    return repr(words if len(words) <= _LONGEST_QUOTE else f"{words[:_LONGEST_QUOTE]}...")


def blocks_from_end(path: str) -> Iterator[str]:
    """A file's text in overlapping blocks of whole lines, the last block first."""
    with open(path, "rb") as file:
        encoding, size = encoding_of(file.read(2)), os.fstat(file.fileno()).st_size
        for end in range(size, 0, -_BLOCK_BYTES):
            start = max(end - _BLOCK_BYTES, 0)
            file.seek(start)
            text = _decode(file.read(end - start + _OVERLAP_BYTES), encoding)
            first = text.find("\n") + 1 if start else 0
            last = text.rfind("\n") + 1 if end + _OVERLAP_BYTES < size else len(text)
            yield text[first:last]


def _decode(data: bytes, encoding: str) -> str:
    text = data.decode(encoding, "replace").removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _COLOUR.sub("", text) if "\x1b" in text else text


def last_block(folder: str, file: str) -> str:
    try:
        return next(blocks_from_end(os.path.join(folder, file)), "")
    except OSError:
        return ""


class Output(NamedTuple):
    """Where one number is found."""

    name: str
    file: str | None = None  # None for what the program prints
    pattern: re.Pattern[str] | None = None
    key: str | None = None  # in JSON
    take: str = TAKES[0]

    def read(self, folder: str) -> Reading:
        if self.file is not None and not os.path.isfile(os.path.join(folder, self.file)):
            raise UnreadableOutput(f"the program wrote no file {self.file}")
        if self.key is not None:
            reading = self._taken(self._in_json(os.path.join(folder, self.file or STDOUT)))
        else:
            files = [STDOUT, STDERR] if self.file is None else [self.file]
            readings = (self._taken(self._in_text(os.path.join(folder, one))) for one in files)
            reading = next(filter(None, readings), None)
        if reading is None:
            raise UnreadableOutput(self._absence(folder))
        return reading

    def _taken(self, backwards: Iterator[tuple[str, str]]) -> Reading | None:
        """From each occurrence's number and context, the last one first."""
        if self.take == "last":
            backwards = itertools.islice(backwards, 1)
        taken = None
        for text, source in backwards:
            reading = Reading(read_number(text), source)
            if taken is None or self.take == "first" or math.isnan(reading.value):
                taken = reading
            else:
                taken = (min if self.take == "min" else max)(taken, reading, key=lambda r: r.value)
        return taken

    def _in_text(self, path: str) -> Iterator[tuple[str, str]]:
        for block in blocks_from_end(path):
            for found in reversed(self._matches(block)):
                # The text after the number shows if a pattern has cut it short.
                end = max(found.end(1), found.start())
                after = block[end : end + _SHOWN_AFTER].partition("\n")[0]
                yield found[1] or "", block[max(found.start(), end - _LONGEST_QUOTE) : end] + after

    def _matches(self, block: str) -> list[re.Match[str]]:
        if self.pattern is not None:
            return list(self.pattern.finditer(block))
        if "=" not in block or self.name.lower() not in block.lower():
            return []
        # SPICE and Fortran change the case of names.
        line = _BEFORE_NAME + re.escape(self.name) + _AFTER_NAME
        return list(re.finditer(line, block, re.M)) or list(re.finditer(line, block, re.M | re.I))

    def _in_json(self, path: str) -> Iterator[tuple[str, str]]:
        assert self.key is not None
        found = _member(_json_in(path, self.file or "what the program printed"), self.key)
        for one in [] if found is None else found[::-1] if isinstance(found, list) else [found]:
            text = str(int(one) if isinstance(one, bool) else one)
            yield text, f"{self.key}: {text}"

    def _absence(self, folder: str) -> str:
        place = self.file or "what the program printed"
        if self.key is not None:
            return f"{place} has no value under the key {self.key!r}"
        if self.pattern is not None:
            return f"nothing in {place} matches the pattern '{self.pattern.pattern}'"
        cause = f"{place} has no line `{self.name} = number`"
        text = last_block(folder, self.file or STDOUT)
        names = {found[1] for found in _ANY_LINE.finditer(text[-_OVERLAP_BYTES:])}
        if near := difflib.get_close_matches(self.name, names, 1):
            return f"{cause}; did you mean {near[0]!r}?"
        if line := re.search(rf"(?im)^.{{0,99}}\b{re.escape(self.name)}{_LEADS_TO_NUMBER}", text):
            return f"{cause}; to read {quote(line[0])}, give it a pattern in [outputs]"
        return cause


def _json_in(path: str, place: str) -> Any:
    if os.path.getsize(path) > _MOST_JSON_BYTES:
        raise UnreadableOutput(f"{place} is over {_MOST_JSON_BYTES >> 20} MB; read it by a pattern")
    with open(path, "rb") as file:
        data = file.read()
    text = _decode(data, encoding_of(data))
    # A program may print messages around its JSON, or one value on each line.
    starts = [found.end() for found in re.finditer(r"(?m)^(?=[{\[])", text)]
    for start in dict.fromkeys([0, *starts[:-_MOST_UNLISTED:-1]]):
        try:
            if start == 0 and len(starts) > 1:
                return json.loads(text)
            return json.JSONDecoder().raw_decode(text[start:].lstrip())[0]
        except (ValueError, RecursionError):
            continue
    raise UnreadableOutput(f"{place} is not JSON: {checks.show(text)}")


def _member(value: Any, key: str) -> Any:
    """`a.b.0` is the first entry of the member b of a. None if there is none."""
    if isinstance(value, dict) and key in value:
        return value[key]
    head, _, rest = key.partition(".")
    if isinstance(value, list) and re.fullmatch(r"-?\d+", head):
        inner = value[int(head)] if -len(value) <= int(head) < len(value) else None
    else:
        inner = value.get(head) if isinstance(value, dict) else None
    return _member(inner, rest) if rest and inner is not None else inner


def unlisted_outputs(folder: str, *taken: Iterable[str]) -> dict[str, Reading]:
    """The other `name = number` lines near the end of the print, which tomorrow's job may need."""
    skipped = {name.lower() for names in taken for name in names}
    text = last_block(folder, STDOUT)
    text = text if len(text) <= _OVERLAP_BYTES else text[-_OVERLAP_BYTES:].partition("\n")[2]
    latest = {found[1]: found[2] for found in _ANY_LINE.finditer(text)}
    readings: dict[str, Reading] = {}
    for name, rest in latest.items():
        if name.lower() not in skipped and len(readings) < _MOST_UNLISTED:
            try:
                readings[name] = Reading(read_number(rest), f"{name} = {rest}")
            except UnreadableOutput:
                continue
    return readings


def last_words(folder: str) -> str:
    """What the program itself said of its failure: its first line about an error, or its last."""
    texts = [last_block(folder, file)[-_OVERLAP_BYTES:].strip() for file in (STDERR, STDOUT)]
    for text in texts:
        if found := re.search(r"(?im)^.{0,99}(error|fatal)\b.*(\n.*){0,2}", text):
            return quote(found[0])
    return next((quote(text.rpartition("\n")[2]) for text in texts if text), "")
