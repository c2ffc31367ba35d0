"""What each column of a dispatch table means, and what to say of those that are not read."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence

from wolfcore._support.checks import show, unknown_name
from wolfcore._support.warn import warn_user
from wolfcore._tables.sheets import Row
from wolfcore._tables.table import Heading, Table, heading, is_number, text_of
from wolfcore._tables.workbook import Unreadable
from wolfcore.problems._load_dispatch.emissions import EMISSION_COLUMNS
from wolfcore.problems._load_dispatch.measures import fits
from wolfcore.problems._load_dispatch.notes import OUT_OF_SERVICE

COSTS = ("cost_quadratic", "cost_linear", "cost_constant")
REQUIRED = ("p_min", "p_max", *COSTS)
VALVES = ("valve_amplitude", "valve_frequency")
RAMPS = ("ramp_up", "ramp_down")
OPTIONAL = (*VALVES, "p_previous", *RAMPS)
IGNORED = "(ignored)"  # no heading has this key

_ZONE = re.compile(r"zone([0-9]+)(?:low|high)")
_OTHER_NAMES = {
    "p_min": "pgmin pimin min minp minoutput minpower",
    "p_max": "pgmax pimax max maxp maxoutput maxpower",
    "cost_quadratic": "c2 quadratic quadraticcost",
    "cost_linear": "c1 linear linearcost",
    "cost_constant": "c0 constant constantcost noloadcost",
    "p_previous": "p0 pi0 pg0 pprev pinit pinitial",
    "ramp_up": "ur uri ru upramp",
    "ramp_down": "dr dri rd downramp",
    "status": "inservice online available committed onoff genstatus unitstatus",
}
_NAMES = ("name", "unitname", "generator", "plant", "unit", "gen", "id", "unitid", "unitno", "no")
# These cannot change the cheapest dispatch, whatever they hold.
_HARMLESS = re.compile(
    r"index|unnamed\d+|bus(no|id)?|node|year|age|built|commissioned|lat(itude)?|lon(gitude)?"
    r"|zone|area|region|emission.*|" + "|".join(_NAMES)
)
_ON = "1|on|yes|y|true|online|inservice|in|available|active|running|operating|committed"
_OFF = "0|off|no|n|false|offline|outofservice|out|unavailable|inactive|retired|maintenance|outage"
_LIKE_DATA = re.compile(rf"^\W*\d[\d.,]*\W*(?:\d|$|[kmg]w)|^(?:{_OFF})$|{OUT_OF_SERVICE}", re.I)

ADVICE = (
    "; name yours with columns=. Authors order a, b and c differently: for a cost of "
    "a*P^2 + b*P + c, pass columns={'a': 'cost_quadratic', 'b': 'cost_linear', "
    "'c': 'cost_constant'}"
)


def read_meanings(given: object) -> dict[str, str | None]:
    """From the user's `columns`: each of their headings with our name, or None to ignore it."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError(f"columns must map your headings to our names, got {show(given)}")
    known = (*REQUIRED, *OPTIONAL, *EMISSION_COLUMNS, "status", "name")

    def is_ours(name: object) -> bool:
        return name in known or _ZONE.fullmatch(heading(name).key) is not None

    if all(map(is_ours, given)) and not any(v is None or is_ours(v) for v in given.values()):
        given = {theirs: ours for ours, theirs in given.items()}
    for ours in given.values():
        if ours is not None and not is_ours(ours):
            raise ValueError(f"columns: {unknown_name('name', ours, known)}")
    return {str(theirs): ours for theirs, ours in given.items()}


def _refers_to(theirs: str, one: Heading) -> bool:
    return theirs == one.text or heading(theirs).key == heading(one.text).key != ""


def renamed(meanings: dict[str, str | None], header: Sequence[Heading]) -> list[Heading]:
    """The headings, each with the key of our name for it."""
    keys = [one.key for one in header]
    for theirs, ours in meanings.items():
        exact = [k for k, one in enumerate(header) if one.text == theirs]
        for k in exact or [k for k, one in enumerate(header) if _refers_to(theirs, one)]:
            keys[k] = IGNORED if ours is None else heading(ours).key
    present = set(keys)
    usual = {
        other: name
        for name, others in _OTHER_NAMES.items()
        for other in others.split()
        if heading(name).key not in present
    }
    # Beside a column d, the letters are ordered otherwise, or belong to emissions.
    if {"e", "f"} <= present and not present & {"d", "valveamplitude", "valvefrequency"}:
        usual |= dict(zip("ef", VALVES, strict=True))
    for k, one in enumerate(header):
        if keys[k] in ("a", "b", "c") and one.measure:
            keys[k] = next((name for name in COSTS if fits(name, one.measure)), keys[k])
    return [
        one._replace(key=key if key == IGNORED else heading(usual.get(key, key)).key)
        for one, key in zip(header, keys, strict=True)
    ]


def check_meanings(table: Table, meanings: dict[str, str | None]) -> None:
    for theirs in meanings:
        if not any(_refers_to(theirs, one) for one in table.header):
            texts = [one.text for one in table.header if one.text]
            raise table.error(None, None, f"columns: {unknown_name('column', theirs, texts)}")


def zone_names(table: Table) -> list[tuple[str, str]]:
    found = (_ZONE.fullmatch(one.key) for one in table.header)
    numbers = dict.fromkeys(match[1] for match in found if match)
    return [(f"zone{number}_low", f"zone{number}_high") for number in numbers]


def unit_names(table: Table, read: set[int]) -> list[str]:
    """From a column that is called so, or else the first one, or else the units' places."""
    keys = [one.key for one in table.header]
    places = [keys.index(key) for key in _NAMES if key in keys] + ([] if 0 in read else [0])
    cells = [row.cell(places[0]) if places else "" for row in table.rows]
    texts = ["" if isinstance(cell, Unreadable) else text_of(cell) for cell in cells]
    return [
        text.removesuffix(".0") if is_number(text) else text or str(place)
        for place, text in enumerate(texts, 1)
    ]


def in_service(table: Table, row: Row, column: int) -> bool:
    text = text_of(row.cell(column))
    word = re.sub(r"(?<=\d)[.,]0+$|(?<=[a-z])[ _-]", "", text.casefold())
    if re.fullmatch(f"{_ON}|{_OFF}", word) is None:
        raise table.error(
            row,
            column,
            f"{show(text)} does not say whether the unit runs; write 1 or 0, or ignore the column "
            f"with columns={{{table.header[column].text!r}: None}}",
        )
    return re.fullmatch(_ON, word) is not None


def check_unread(table: Table, others: list[int], absent: list[str]) -> None:
    """Refuses what seems to be a limit or a cost under a wrong name, or under none."""
    names = {heading(name).key: name for name in [*absent, "zone1_low", "zone1_high"]}
    for column in others:
        key = table.header[column].key
        meant = difflib.get_close_matches(key, names, n=1, cutoff=0.8)
        meant += [one for one in names for stem in ("ramp", "valve") if stem in key and stem in one]
        if re.search(r"zone.*(\d|low|high|min|max)|prohibit|^poz", key):
            meant.append("zone1low")
        if meant:
            raise table.error(
                None,
                column,
                f"this name is unknown, but close to {names[meant[0]]}; "
                "correct it, or rename or delete the column if it is not to be read",
            )
        short = [row for row in table.rows if len(row.cells) <= column]
        if short and _holds_numbers(table, column):
            raise table.error(short[0], column, "the row ends early, so its cells may be shifted")
    # Unnamed columns at the start are a DataFrame's index; any later one has lost its heading.
    first_named = next(k for k, one in enumerate(table.header) if one.text)
    for column in others:
        if column > first_named and not table.header[column].text and _holds_numbers(table, column):
            raise table.error(None, column, "it holds numbers, but has no heading")


def warn_of_unread(table: Table, others: list[int]) -> None:
    def could_matter(column: int) -> bool:
        label, cells = table.header[column], [text_of(row.cell(column)) for row in table.rows]
        if label.key == IGNORED:
            return False
        # The first column is an index or the names, if it has no heading or counts the rows.
        counts = [cell.removesuffix(".0") for cell in cells] == [
            str(k + 1) for k in range(len(cells))
        ]
        if _HARMLESS.fullmatch(label.key) or not label.text or (counts and column == 0):
            return any(re.search(OUT_OF_SERVICE, cell, re.IGNORECASE) for cell in cells)
        flags = all(re.fullmatch(f"{_ON}|{_OFF}|x|", cell.casefold()) for cell in cells)
        return (flags and any(cells)) or any(map(_LIKE_DATA.search, cells))

    if labels := [table.header[k].text for k in others if could_matter(k)]:
        warn_user(
            f"{table.source}: not read, though it may change the answer: "
            f"column {', '.join(map(show, labels))}. Say what a column is with columns=, as in "
            f"columns={{{labels[0]!r}: 'ramp_up'}}, or ignore it with "
            f"columns={{{labels[0]!r}: None}}"
        )


def _holds_numbers(table: Table, column: int) -> bool:
    return any(is_number(row.cell(column)) for row in table.rows)
