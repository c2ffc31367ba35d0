"""The generators of a MATPOWER case file, which is read as data and never run."""

from __future__ import annotations

import itertools
import math
import re

from wolfcore._support.checks import show
from wolfcore._tables.table import LARGEST_NUMBER
from wolfcore.problems._load_dispatch.units import MOST_UNITS, OFF, Unit, Units

_MOST_COST_TERMS = 100
_HIGHEST_DEGREE = 8
_ISOLATED = 4  # a type of bus
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?(?:^[ \t]*[%#]\}[ \t]*$|\Z)", re.M | re.S)
_TEXT_OR_COMMENT = re.compile(r"(?<![\w\])])'[^'\n]*'|[%#].*|(\.\.\..*\n)")
_NUMBER = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf|nan)", re.I | re.A)
_NOTE = "The network, its losses and the start-up costs of the case are not read."


def is_case(path: str, text: str) -> bool:
    return (
        path.lower().endswith(".m") or re.search(r"^\s{0,80}mpc\.gen\s*=", text, re.M) is not None
    )


def read_case(path: str, text: str, with_demand: bool) -> Units:
    code = _BLOCK_COMMENT.sub("", re.sub(r"\r\n?", "\n", text))
    code = _TEXT_OR_COMMENT.sub(" ", code)
    code = re.sub(r"^[ \t]*function\b.*", "", code, count=1, flags=re.M)
    if found := re.search(r"\b(?:if|for|while|switch|eval)\b|\bmpc[ \t]*=(?![ \t]*struct\b)", code):
        raise _computed(path, found[0].strip(" \t="), "the case")
    generators, costs = _matrix(path, code, "gen", 10), _matrix(path, code, "gencost", 5)
    if len(generators) > MOST_UNITS:
        raise ValueError(f"{path} has more than the limit of {MOST_UNITS:,} generators")
    # The second half, if there is one, prices reactive power.
    if len(costs) not in (len(generators), 2 * len(generators)):
        raise ValueError(f"{path} has {len(generators)} rows of gen, but {len(costs)} of gencost")
    buses = _matrix(path, code, "bus", 3, exact=with_demand)
    isolated = {bus[0] for bus in buses if bus[1] == _ISOLATED}
    units = tuple(
        _unit(path, place, row, cost) if row[7] > 0 and row[0] not in isolated else OFF
        for place, (row, cost) in enumerate(zip(generators, costs, strict=False), 1)
    )
    names = tuple(f"gen {place} at bus {row[0]:.0f}" for place, row in enumerate(generators, 1))
    demand = sum(bus[2] for bus in buses if bus[1] != _ISOLATED) if with_demand else None
    return Units(path, units, names, _NOTE, demand)


def _computed(path: str, word: str, what: str) -> ValueError:
    return ValueError(
        f"{path} computes {what} with {show(word)}, but it is read as data and never run; "
        "save it again with MATPOWER's savecase"
    )


def _matrix(path: str, code: str, name: str, width: int, exact: bool = True) -> list[list[float]]:
    """Unless it must be `exact`, a matrix that is missing or computed has no rows."""
    literal = re.search(rf"\b{name}\s*=\s*\[([^\[\]]*)\][ \t]*(?:[;,\n]|\Z)", code)
    if literal is None:
        if not exact:
            return []
        advice = ", or pass demand" if name == "bus" else ""
        raise ValueError(f"{path} needs a plain matrix mpc.{name} = [...];{advice}")
    rest = code[: literal.start()] + code[literal.end() :]
    if exact and (change := re.search(rf"\b{name}[ \t]*(?:\([^=\n]{{0,200}}\)[ \t]*)?=", rest)):
        raise _computed(path, change[0], name)
    rows = [line.replace(",", " ").split() for line in re.split("[;\n]", literal[1])]
    numbers = []
    for place, row in enumerate(filter(None, rows), 1):
        wrong = [entry for entry in row if not _NUMBER.fullmatch(entry)]
        if wrong and not exact:
            return []
        if wrong:
            raise ValueError(f"{path}, {name} row {place}: {show(wrong[0])} is not a number")
        numbers.append(list(map(float, row)))
        # Cost rows of different models are often written without their padding.
        if len(row) < width or (name != "gencost" and len(row) != len(numbers[0])):
            expected = max(width, len(numbers[0]))
            raise ValueError(
                f"{path}, {name} row {place}: it has {len(row)} entries, not {expected}"
            )
    if exact and not numbers:
        raise ValueError(f"{path}: {name} has no rows")
    return numbers


def _unit(path: str, place: int, generator: list[float], cost: list[float]) -> Unit:
    p_max, p_min = generator[8:10]
    if not -LARGEST_NUMBER <= p_min <= p_max <= LARGEST_NUMBER:
        raise ValueError(
            f"{path}, gen row {place}: Pmin is {p_min} and Pmax is {p_max}; both must be finite, "
            "and Pmin at most Pmax"
        )
    unit = Unit(p_min, p_max, p_min, p_max, (0.0, 0.0, 0.0), (0.0, 0.0), ())
    try:
        return _with_cost(unit, cost)
    except ValueError as error:
        raise ValueError(f"{path}, gencost row {place}: {error}") from None


def _with_cost(unit: Unit, row: list[float]) -> Unit:
    model, _, _, count, *terms = row
    if model not in (1, 2):
        raise ValueError(f"the model is {model:g}, not 1 (piecewise linear) or 2 (polynomial)")
    least, most = (2, _MOST_COST_TERMS) if model == 1 else (1, _HIGHEST_DEGREE + 1)
    if count not in range(least, most + 1):
        raise ValueError(f"n is {count:g}, but must be from {least} to {most}")
    needed = int(count) * (2 if model == 1 else 1)
    if len(terms) < needed or any(terms[needed:]):
        raise ValueError(f"n is {count:g}, so exactly {needed} numbers must follow it")
    terms = terms[:needed]
    if not all(abs(term) <= LARGEST_NUMBER for term in terms):
        raise ValueError("its numbers must be finite and at most 1e15 in size")
    if model == 2:
        constant, linear, quadratic, *higher = [*terms[::-1], *[0.0] * (3 - needed)]
        return unit._replace(cost=(quadratic, linear, constant), higher=tuple(higher) * any(higher))
    points = list(zip(terms[::2], terms[1::2], strict=True))
    if any(b[0] <= a[0] for a, b in itertools.pairwise(points)):
        raise ValueError("the outputs of a piecewise linear cost must rise")
    slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in itertools.pairwise(points)]
    if not all(map(math.isfinite, slopes)):
        raise ValueError("two outputs of the piecewise linear cost are too close together")
    changes = (after - before for before, after in itertools.pairwise(slopes))
    return unit._replace(
        cost=(0.0, slopes[0], points[0][1] - slopes[0] * points[0][0]),
        kinks=tuple(zip(terms[2:-2:2], changes, strict=True)),
    )
