"""The emission curves in a dispatch table, and the problem of cost against emissions."""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Sequence
from typing import TypeAlias

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._tables.sheets import Row
from wolfcore._tables.table import Table
from wolfcore.problems._fronts import ParetoProblem

Curve: TypeAlias = tuple[float, ...]

_POLYNOMIAL = ("emission_quadratic", "emission_linear", "emission_constant")
_EXPONENTIAL = ("emission_amplitude", "emission_exponent")
EMISSION_COLUMNS = (*_POLYNOMIAL, *_EXPONENTIAL)
NONE = (0.0,) * len(EMISSION_COLUMNS)
# A larger power of e shows a coefficient for outputs per unit, and not in MW.
_LARGEST_EXPONENT = 50


def emission_columns(table: Table) -> dict[str, int]:
    """Their places. The unit of mass is free, but must be one, and power must be in MW."""
    columns = table.columns(EMISSION_COLUMNS)
    for place, one in enumerate(table.header):
        if one.key.startswith("emission") and place not in columns.values():
            names = ", ".join(EMISSION_COLUMNS)
            raise table.error(None, place, f"this name is unknown; emissions are read from {names}")
    if missing := [name for name in _POLYNOMIAL if name not in columns]:
        raise table.error(None, None, f"emissions need the columns {', '.join(missing)}")
    masses = set()
    for name, place in columns.items():
        mass, _, rest = table.header[place].measure.partition("/")
        if re.search(r"[kg]w|p\.?u", rest):
            raise table.error(None, place, f"{name} must be for outputs in MW; convert it")
        if mass and name != "emission_exponent":
            masses.add(mass.strip())
        if len(masses) > 1:
            raise table.error(None, place, "all emission columns must have one unit of mass")
    return columns


def read_curve(table: Table, row: Row, columns: dict[str, int], numbers: dict[str, float]) -> Curve:
    wanted = _POLYNOMIAL + (_EXPONENTIAL if numbers.keys() & set(_EXPONENTIAL) else ())
    for name in wanted:
        if name not in numbers:
            raise table.error(row, columns.get(name), f"a number is required for {name}")
    if numbers.get("emission_exponent", 0) * numbers["p_max"] > _LARGEST_EXPONENT:
        raise table.error(
            row,
            columns["emission_exponent"],
            "it is too large to be per MW; divide a coefficient per unit by its base",
        )
    return tuple(numbers.get(name, 0.0) for name in EMISSION_COLUMNS)


def with_emissions(cost: Problem, curves: Sequence[Curve]) -> ParetoProblem:
    digest = hashlib.sha256(repr(list(curves)).encode()).hexdigest()[:16]
    return ParetoProblem(
        _core.with_emissions(cost._spec().compiled, curves),
        f"{repr(cost).removesuffix(')')}, emissions=<{digest}>)",
        functools.partial(with_emissions, cost, curves),
    )
