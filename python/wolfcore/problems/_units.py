"""The generators of a dispatch table, checked row by row."""

from __future__ import annotations

import difflib
import itertools
import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from wolfcore._support.checks import show
from wolfcore.problems._table import Expected, Row, Table, heading, is_number, read_table, text_of

MOST_UNITS = 2000

Interval: TypeAlias = tuple[float, float]
_Fault: TypeAlias = Callable[[str, str], ValueError]

_REQUIRED = ("p_min", "p_max", "cost_quadratic", "cost_linear", "cost_constant")
_VALVES = ("valve_amplitude", "valve_frequency")
_RAMPS = ("ramp_up", "ramp_down")
_OPTIONAL = (*_VALVES, "p_previous", *_RAMPS)

# What may stand in brackets after a column's name, by the start of that name.
_MONEY = r"(?:[^\w%]|us\$|rs\.?|[a-z]{3})"
_MEASURES = {
    "cost_quadratic": (rf"{_MONEY}/(?:mw2h?|mwh2)", "$/MW^2h"),
    "cost_linear": (rf"{_MONEY}/mwh?", "$/MWh"),
    "cost_constant": (rf"{_MONEY}(?:/hr?)?", "$/h"),
    "valve_amplitude": (rf"{_MONEY}(?:/hr?)?", "$/h"),
    "valve_frequency": (r"(?:rad|1)/mw", "rad/MW"),
    "ramp": (r"mw(?:/hr?)?", "MW"),
    "": (r"mw", "MW"),
}
_SUMMARY_LABELS = frozenset({"total", "totals", "grandtotal", "subtotal", "sum", "average", "mean"})


class Unit(NamedTuple):
    p_min: float
    p_max: float
    low: float  # what the ramp limits leave of the range
    high: float
    cost: tuple[float, float, float]
    valves: tuple[float, float]
    zones: tuple[Interval, ...]  # rising and disjoint

    def allowed(self) -> list[Interval]:
        """The closed intervals in which the unit may run, rising."""
        edges = [-math.inf, *itertools.chain(*self.zones), math.inf]
        pieces = [
            (max(start, self.low), min(end, self.high))
            for start, end in zip(edges[::2], edges[1::2], strict=True)
        ]
        return [(start, end) for start, end in pieces if start <= end]


class Units(NamedTuple):
    units: tuple[Unit, ...]
    table: Table
    unread: list[str]  # the headings of the other columns


def read_units(given: object, decimal: str | None) -> Units:
    table = read_table("table", given, Expected(_REQUIRED, MOST_UNITS))
    zones = _zone_names(table)
    columns = table.columns([*_REQUIRED, *_OPTIONAL, *itertools.chain(*zones)])
    others = [k for k in range(len(table.header)) if k not in columns.values()]
    _check_measures(table, columns)
    _check_other_columns(table, others, [name for name in _OPTIONAL if name not in columns])
    _check_summary_labels(table)
    _check_notes(table)
    values = table.numbers(columns, decimal)
    units = tuple(
        _unit(numbers, zones, _fault_in(table, row, columns))
        for row, numbers in zip(table.rows, values, strict=True)
    )
    _check_sum_row(table, values)
    return Units(units, table, [table.header[k].text for k in others if table.header[k].text])


def _zone_names(table: Table) -> list[tuple[str, str]]:
    found = (re.fullmatch(r"zone([0-9]+)(?:low|high)", one.key) for one in table.header)
    numbers = dict.fromkeys(match[1] for match in found if match)
    return [(f"zone{number}_low", f"zone{number}_high") for number in numbers]


def _check_measures(table: Table, columns: dict[str, int]) -> None:
    for name, column in columns.items():
        measure = re.sub(r"[\s^*()\u00b7]", "", table.header[column].measure)
        pattern, usual = next(rule for start, rule in _MEASURES.items() if name.startswith(start))
        if measure and not re.fullmatch(pattern, measure):
            raise table.error(
                None, column, f"{name} must be in {usual}; convert it and correct its heading"
            )


def _check_other_columns(table: Table, others: list[int], absent: list[str]) -> None:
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


def _holds_numbers(table: Table, column: int) -> bool:
    return any(column < len(row.cells) and is_number(row.cells[column]) for row in table.rows)


def _check_summary_labels(table: Table) -> None:
    for row in table.rows:
        column, label = next(pair for pair in enumerate(map(text_of, row.cells)) if pair[1])
        if heading(label).key in _SUMMARY_LABELS:
            raise table.error(
                row, column, f"{show(label)} marks a summary and no unit; delete the row"
            )


def _check_notes(table: Table) -> None:
    for row in table.rows if table.separator else ():
        if not any(map(is_number, row.cells)):
            raise table.error(
                row,
                None,
                "it holds no number; if it is a note, a header or a row of units of measure, "
                "delete it or start it with '#'",
            )


def _check_sum_row(table: Table, values: list[dict[str, float]]) -> None:
    """Finds a row of totals whatever its label: no real unit equals the others put together."""
    if len(values) < 4:
        return
    totals = {name: math.fsum(numbers[name] for numbers in values) for name in _REQUIRED}
    for row, numbers in ((table.rows[0], values[0]), (table.rows[-1], values[-1])):
        if all(math.isclose(2 * numbers[name], totals[name], rel_tol=1e-2) for name in _REQUIRED):
            raise table.error(row, None, "it is the sum of the other rows; delete it")


def _fault_in(table: Table, row: Row, columns: dict[str, int]) -> _Fault:
    def fault(name: str, cause: str) -> ValueError:
        if name in columns:
            return table.error(row, columns[name], cause)
        return table.error(row, None, f"the column {name} is missing, and {cause}")

    return fault


def _unit(numbers: dict[str, float], zone_names: list[tuple[str, str]], fault: _Fault) -> Unit:
    for name in _REQUIRED:
        if name not in numbers:
            raise fault(name, "a number is required")
    for pair in (_VALVES, *zone_names):
        for name, partner in (pair, pair[::-1]):
            if partner in numbers and name not in numbers:
                raise fault(name, f"a number is required, as {partner} is given")
    p_min, p_max, quadratic, linear, constant = (numbers[name] for name in _REQUIRED)
    if p_min > p_max:
        raise fault("p_min", f"{p_min:.15g} is above p_max, which is {p_max:.15g}")
    amplitude, frequency = (numbers.get(name, 0.0) for name in _VALVES)
    unit = Unit(
        p_min,
        p_max,
        *_ramp_range(numbers, fault),
        (quadratic, linear, constant),
        (amplitude, frequency) if amplitude and frequency else (0.0, 0.0),
        _zones(numbers, zone_names, fault),
    )
    if not unit.allowed():
        name = next(
            low
            for low, high in zone_names
            if low in numbers and numbers[low] < unit.low < numbers[high]
        )
        raise fault(
            name, f"the zone covers all of the unit's range, {unit.low:.15g} to {unit.high:.15g}"
        )
    return unit


def _ramp_range(numbers: dict[str, float], fault: _Fault) -> Interval:
    for name in _RAMPS:
        if name in numbers and "p_previous" not in numbers:
            raise fault("p_previous", f"a number is required, as {name} is given")
        if numbers.get(name, 0) < 0:
            raise fault(name, f"{numbers[name]:.15g} is negative; give the size of the change")
    p_min, p_max, previous = numbers["p_min"], numbers["p_max"], numbers.get("p_previous", 0)
    lowest = previous - numbers.get("ramp_down", math.inf)
    highest = previous + numbers.get("ramp_up", math.inf)
    if highest < p_min and not math.isclose(highest, p_min, rel_tol=1e-12):
        raise fault("ramp_up", f"from {previous:.15g} the unit cannot rise to p_min, {p_min:.15g}")
    if lowest > p_max and not math.isclose(lowest, p_max, rel_tol=1e-12):
        raise fault(
            "ramp_down", f"from {previous:.15g} the unit cannot fall to p_max, {p_max:.15g}"
        )
    return min(max(lowest, p_min), p_max), max(min(highest, p_max), p_min)


def _zones(
    numbers: dict[str, float], names: list[tuple[str, str]], fault: _Fault
) -> tuple[Interval, ...]:
    zones = []
    for low_name, high_name in names:
        low, high = numbers.get(low_name, 0.0), numbers.get(high_name, 0.0)
        if low > high:
            raise fault(low_name, f"{low:.15g} is above {high_name}, which is {high:.15g}")
        if low < high:
            zones.append((low, high, low_name))
    zones.sort()
    for (start, end, _), (low, _, name) in itertools.pairwise(zones):
        if low < end:
            raise fault(name, f"the zone overlaps that from {start:.15g} to {end:.15g}")
    return tuple((low, high) for low, high, _ in zones)


def check_numbering(table: Table) -> None:
    """Losses go by the order of the rows, so the table must not number its units otherwise."""
    column = table.find("unit")
    if column is None or not all(column < len(row.cells) for row in table.rows):
        return
    labels = [text_of(row.cells[column]).removesuffix(".0").lstrip("0") for row in table.rows]
    places = [str(place) for place in range(1, len(labels) + 1)]
    if sorted(labels) != sorted(places):
        return
    for row, label, place in zip(table.rows, labels, places, strict=True):
        if label != place:
            raise table.error(
                row,
                column,
                f"unit {label} stands in place {place}, but losses go by the order of the rows; "
                "sort the table by unit",
            )
