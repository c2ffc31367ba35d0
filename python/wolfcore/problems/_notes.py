"""Titles and footnotes around a table."""

from __future__ import annotations

import re

from wolfcore._support.checks import show
from wolfcore._support.warn import warn_user

_MARKER = re.compile(r"[*\u2020\u2021]|(?:sources?|notes?|remarks?|n\.?b\.?)\b", re.IGNORECASE)
_OTHER_SCALE = (
    r"\b[kg]wh?\b|\bp\.u\b|\bper[ -]unit\b|\bcents?\b|\u00a2|thousand|million|\b[km]\$"
    r"|[x\u00d7*] ?10\b|\b1e-?\d"
)
OUT_OF_SERVICE = (
    r"out of service|off-?line|outage|retired|decommission|mothball|maintenance|unavailable"
    r"|not (?:available|in service)|must[ -]run"
)
_MATTERS = re.compile(f"{_OTHER_SCALE}|{OUT_OF_SERVICE}", re.IGNORECASE)


def is_footnote(texts: list[str], numbers: int) -> bool:
    """A name alone is none: it may be a unit whose numbers are missing."""
    if _MARKER.match(texts[0]):
        return numbers < 3
    return numbers == 0 and len(texts) < 5 and (len(texts[0].split()) > 3 or ":" in texts[0])


def warn_if_it_matters(source: str, row: int, text: str) -> None:
    if _MATTERS.search(text):
        warn_user(
            f"{source}, row {row}: the note {show(text)} is not read. If it changes the meaning of "
            "the numbers, correct the table"
        )
