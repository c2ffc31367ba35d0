"""Titles and footnotes that may change what a dispatch table means."""

from __future__ import annotations

import re
from collections.abc import Iterable

from wolfcore._support.checks import show
from wolfcore._support.warn import warn_user
from wolfcore._tables.sheets import Row
from wolfcore._tables.table import texts_of

_OTHER_SCALE = (
    r"\b[kg]wh?\b|\bp\.u\b|\bper[ -]unit\b|\bcents?\b|\u00a2|thousand|million|\b[km]\$"
    r"|[x\u00d7*] ?10\b|\b1e-?\d"
)
OUT_OF_SERVICE = (
    r"out of service|off-?line|outage|retired|decommission|mothball|maintenance|unavailable"
    r"|not (?:available|in service)|must[ -]run"
)
_MATTERS = re.compile(f"{_OTHER_SCALE}|{OUT_OF_SERVICE}", re.IGNORECASE)


def warn_of_notes(source: str, rows: Iterable[Row]) -> None:
    for row in rows:
        if _MATTERS.search(text := " ".join(texts_of(row))):
            warn_user(
                f"{source}, row {row.number}: the note {show(text)} is not read. If it changes the "
                "meaning of the numbers, correct the table"
            )
