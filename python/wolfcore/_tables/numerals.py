"""Numbers as people write them, with a decimal point or a decimal comma."""

from __future__ import annotations

import re
import unicodedata

MARKS = (".", ",")
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "decimal point", ",": "decimal comma"}

_BLANKS = frozenset({"", "-", "--", "\u2014", "na", "n/a", "nan", "none", "null"})
_PLAIN_SIGNS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u200b": None, "\u200e": None, "\u200f": None}
)
# Only spaces and full-width forms: folding all would turn the 10 squared of a superscript into 102.
_FOLDED = re.compile("[\u00a0\u2000-\u200a\u202f\u3000\uff01-\uff5e]")


def _pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{OTHER_MARK[mark]} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}


def tidy(text: str) -> str:
    """The text without padding and typographic forms; empty if it stands for no value."""
    if not text.isascii():
        text = _FOLDED.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = text.translate(_PLAIN_SIGNS)
    text = text.strip()
    return "" if text.lower() in _BLANKS else text


def readings(text: str) -> dict[str, float]:
    """The value of tidy text under each decimal mark that makes it a number."""
    values = {}
    for mark, pattern in _PATTERNS.items():
        if found := pattern.fullmatch(text):
            digits = text.replace(found["gap"], "") if found["gap"] else text
            values[mark] = float(digits.replace(",", "."))
    return values
