"""Units of measure in a dispatch table's headings and cells."""

from __future__ import annotations

import dataclasses
import re
import unicodedata
from typing import NamedTuple

from wolfcore._support.checks import show
from wolfcore._tables.sheets import Row
from wolfcore._tables.table import Table, is_number, text_of

_MONEY = r"(?P<money>[^\w%]|us\$|rs\.?|cents?|ct|c|euros?|[a-z]{3})"
# What a column may be measured in, by the start of its name.
_MEASURES = {
    "cost_quadratic": (rf"{_MONEY}/(?:mw2/?h?r?|mwh2)", "$/MW^2h"),
    "cost_linear": (rf"{_MONEY}/mwh?r?", "$/MWh"),
    "cost_constant": (rf"{_MONEY}(?:/hr?)?", "$/h"),
    "valve_amplitude": (rf"{_MONEY}(?:/hr?)?", "$/h"),
    "valve_frequency": (r"(?:rad|1)/mw|mw[-\u2212]1", "rad/MW"),
    "ramp": (r"mw(?:/hr?)?", "MW"),
    "": (r"mw", "MW"),
}
_SAME_MONEY = {
    **dict.fromkeys(("us$", "usd"), "$"),
    **dict.fromkeys(("eur", "euro", "euros"), "\u20ac"),
    **dict.fromkeys(("cent", "cents", "ct", "c"), "\u00a2"),
    **dict.fromkeys(("rs", "rs.", "inr"), "\u20b9"),
    "gbp": "\u00a3",
}
_CENT = "\u00a2"
_SIGN = "[$\u00a2-\u00a5\u20a0-\u20bf]"
_LOOKS_LIKE_A_MEASURE = re.compile(rf"{_SIGN}|w(?:h|2|\b)|/|^(?:p\.?u\.?|[a-z]{{3}})$")
_IN_CELL = re.compile(rf"(-?)({_SIGN}?)\s*([-+\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*(.{{0,20}})")


class _Stated(NamedTuple):
    name: str
    row: Row | None  # None if it holds for the whole column
    column: int
    measure: str


def _plain(measure: str) -> str:
    return re.sub(r"[\s^*()\[\]\u00b7]", "", unicodedata.normalize("NFKC", measure).casefold())


def _rule(name: str) -> tuple[str, str]:
    return next(rule for start, rule in _MEASURES.items() if name.startswith(start))


def fits(name: str, measure: str) -> bool:
    return re.fullmatch(_rule(name)[0], _plain(measure)) is not None


def without_measures(
    table: Table, columns: dict[str, int]
) -> tuple[Table, dict[tuple[int | None, str], float]]:
    """The table with bare numbers, and what to divide by, for a row number or None, and a name."""
    stated = [_Stated(name, None, k, table.header[k].measure) for name, k in columns.items()]
    rows = table.rows
    under_header = {name: text_of(rows[0].cell(k)) for name, k in columns.items()}
    texts = [text for text in under_header.values() if text]
    if len(rows) > 1 and texts and all(map(_is_measure, texts)):
        stated += [_Stated(name, None, columns[name], text) for name, text in under_header.items()]
        rows = rows[1:]
    bare = []
    for row in rows:
        cells = list(row.cells)
        for name, column in columns.items():
            found = _IN_CELL.fullmatch(text_of(row.cell(column)))
            if found and is_number(found[3]) and _is_measure(found[2] + found[4]):
                cells[column] = found[1] + found[3]
                stated.append(_Stated(name, row, column, found[2] + found[4]))
        bare.append(Row(row.number, cells))
    divisors = _check(table, [one for one in stated if one.measure])
    return dataclasses.replace(table, rows=bare), divisors


def _is_measure(text: str) -> bool:
    return _LOOKS_LIKE_A_MEASURE.search(_plain(text)) is not None and not text[0].isdigit()


def _check(table: Table, stated: list[_Stated]) -> dict[tuple[int | None, str], float]:
    money: dict[str, list[_Stated]] = {}
    for one in stated:
        pattern, usual = _rule(one.name)
        # "$6" in a cell names the money only.
        found = re.fullmatch(pattern, _plain(one.measure)) or (
            one.row and "money" in pattern and re.fullmatch(_MONEY, _plain(one.measure))
        )
        if not found:
            place = "its heading" if one.row is None else "the cell"
            cause = f"{one.name} must be in {usual}; convert it and correct {place}"
            raise table.error(one.row, one.column, cause)
        if kind := found.groupdict().get("money"):
            money.setdefault(_SAME_MONEY.get(kind, kind), []).append(one)
    cents = money.pop(_CENT, [])
    if len(money) > 1:
        first, second = (places[0] for places in list(money.values())[:2])
        raise table.error(second.row, second.column, _mixed(second, first))
    whole = next(iter(money.values()), [])
    in_cents = {one.name for one in cents if one.row is None}
    for one in whole:
        if one.name in in_cents or (one.row is None and any(c.name == one.name for c in cents)):
            raise table.error(one.row, one.column, _mixed(one, cents[0]))
    if cents and not whole and not in_cents >= {"cost_quadratic", "cost_linear", "cost_constant"}:
        cause = "it is in cents, but not every cost names its money; put that in each heading"
        raise table.error(cents[0].row, cents[0].column, cause)
    return {(one.row and one.row.number, one.name): 100.0 for one in cents if whole}


def _mixed(one: _Stated, other: _Stated) -> str:
    return (
        f"it is in {show(one.measure)}, but {other.name} has {show(other.measure)}; "
        "convert all costs to one currency"
    )
