"""The generators of a dispatch table, checked row by row."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from wolfcore._support.checks import show
from wolfcore._tables.sheets import Row, Sheet
from wolfcore._tables.table import Expected, Table, is_number, read_table, text_of
from wolfcore.problems._load_dispatch import columns as _columns
from wolfcore.problems._load_dispatch import emissions as _emissions
from wolfcore.problems._load_dispatch import summaries
from wolfcore.problems._load_dispatch.columns import OPTIONAL, RAMPS, REQUIRED, VALVES
from wolfcore.problems._load_dispatch.measures import without_measures
from wolfcore.problems._load_dispatch.notes import warn_of_notes

MOST_UNITS = 2000

Interval: TypeAlias = tuple[float, float]
_Fault: TypeAlias = Callable[[str, str], ValueError]


class Unit(NamedTuple):
    p_min: float
    p_max: float
    low: float  # what the ramp limits leave of the range
    high: float
    cost: tuple[float, float, float]
    valves: tuple[float, float]
    zones: tuple[Interval, ...]  # rising and disjoint
    higher: tuple[float, ...] = ()  # the cost's coefficients of P^3, P^4 and so on
    kinks: tuple[tuple[float, float], ...] = ()  # an output, and the change of slope there

    def allowed(self) -> list[Interval]:
        """The closed intervals in which the unit may run, rising."""
        edges = [-math.inf, *itertools.chain(*self.zones), math.inf]
        pieces = [
            (max(start, self.low), min(end, self.high))
            for start, end in zip(edges[::2], edges[1::2], strict=True)
        ]
        return [(start, end) for start, end in pieces if start <= end]


# A unit that is out of service keeps its place, as losses and results go by the order of the rows.
OFF = Unit(0.0, 0.0, 0.0, 0.0, (0.0, 0.0, 0.0), (0.0, 0.0), ())


class Units(NamedTuple):
    source: str
    units: tuple[Unit, ...]
    names: tuple[str, ...]
    note: str
    demand: float | None = None  # if the file states one
    table: Table | None = None
    emissions: tuple[_emissions.Curve, ...] = ()


def read_units(
    sheets: list[Sheet], decimal: str | None, given_columns: object, emissions: bool = False
) -> Units:
    meanings = _columns.read_meanings(given_columns)
    rename = functools.partial(_columns.renamed, meanings)
    table = read_table(sheets, Expected(REQUIRED, MOST_UNITS, _columns.ADVICE, rename))
    warn_of_notes(table.source, table.notes)
    _columns.check_meanings(table, meanings)
    zones, status = _columns.zone_names(table), table.find("status")
    columns = table.columns([*REQUIRED, *OPTIONAL, *itertools.chain(*zones)])
    emitting = _emissions.emission_columns(table) if emissions else {}
    read = {*columns.values(), *emitting.values(), *([] if status is None else [status])}
    others = [k for k in range(len(table.header)) if k not in read]
    table, divisors = without_measures(table, columns)
    _columns.check_unread(table, others, [name for name in OPTIONAL if name not in columns])
    summaries.check_labels(table)
    _check_notes(table, status)
    values = table.numbers(columns | emitting, decimal)
    units = []
    for row, numbers in zip(table.rows, values, strict=True):
        for name in numbers:
            numbers[name] /= divisors.get((row.number, name)) or divisors.get((None, name), 1)
        running = status is None or _columns.in_service(table, row, status)
        units.append(_unit(numbers, zones, _fault_in(table, row, columns)) if running else OFF)
    _check_valve_letters(table, columns, units, meanings)
    whole = [k for k, numbers in enumerate(values) if numbers.keys() >= set(REQUIRED)]
    required = np.array([[values[k][name] for name in REQUIRED] for k in whole])
    summaries.check_numbers(table, [table.rows[k] for k in whole], required, status is not None)
    _columns.warn_of_unread(table, others)
    unread = ", ".join(show(table.header[k].text) for k in others if table.header[k].text)
    names, note = _columns.unit_names(table, read), f"Columns not read: {unread}." * bool(unread)
    curves = [
        _emissions.NONE if unit is OFF else _emissions.read_curve(table, row, emitting, numbers)
        for row, numbers, unit in zip(table.rows, values, units, strict=True)
        if emissions
    ]
    return Units(table.source, tuple(units), tuple(names), note, None, table, tuple(curves))


def _check_valve_letters(
    table: Table, columns: dict[str, int], units: list[Unit], meanings: dict[str, str | None]
) -> None:
    """Some authors swap e and f. A real frequency is far below a real amplitude."""
    column = columns.get("valve_frequency")
    if (
        column is None
        or "valve" in table.header[column].text.lower()
        or VALVES[1] in meanings.values()
    ):
        return
    for row, (amplitude, frequency) in zip(table.rows, (one.valves for one in units), strict=True):
        if abs(frequency) > abs(amplitude):
            raise table.error(
                row,
                column,
                "it is too large for a valve frequency; say what e and f are, as in "
                "columns={'e': 'valve_frequency', 'f': 'valve_amplitude'}",
            )


def _check_notes(table: Table, status: int | None) -> None:
    for row in table.rows:
        has_status = status is not None and text_of(row.cell(status))
        if not has_status and not any(map(is_number, row.cells)):
            raise table.error(
                row,
                None,
                "it holds no number; if it is a note, a header or a row of units of measure, "
                "delete it or start it with '#'",
            )


def _fault_in(table: Table, row: Row, columns: dict[str, int]) -> _Fault:
    def fault(name: str, cause: str) -> ValueError:
        if name in columns:
            return table.error(row, columns[name], cause)
        return table.error(row, None, f"the column {name} is missing, and {cause}")

    return fault


def _unit(numbers: dict[str, float], zone_names: list[tuple[str, str]], fault: _Fault) -> Unit:
    for name in REQUIRED:
        if name not in numbers:
            raise fault(name, "a number is required")
    for pair in (VALVES, *zone_names):
        for name, partner in (pair, pair[::-1]):
            if partner in numbers and name not in numbers:
                raise fault(name, f"a number is required, as {partner} is given")
    p_min, p_max, quadratic, linear, constant = (numbers[name] for name in REQUIRED)
    if p_min > p_max:
        raise fault("p_min", f"{p_min:.15g} is above p_max, which is {p_max:.15g}")
    amplitude, frequency = (numbers.get(name, 0.0) for name in VALVES)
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
    for name in RAMPS:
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
