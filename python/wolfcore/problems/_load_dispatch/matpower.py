"""The generators of a MATPOWER case file, which is read as data and never run."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator

from wolfcore._support.checks import show
from wolfcore._tables.table import LARGEST_NUMBER
from wolfcore.problems._load_dispatch.matlab import Statement, statements
from wolfcore.problems._load_dispatch.units import MOST_UNITS, OFF, Unit, Units

_MOST_COST_TERMS = 100
_HIGHEST_DEGREE = 8
_ISOLATED = 4  # a type of bus
_MATRICES = ("bus", "gen", "gencost")
_BUS_TYPE, _LOAD, _SHUNT_LOAD = 1, 2, 4  # columns of bus
_PLAIN_MATRIX = re.compile(r"\[([^\[\]]*)\]")
# Whatever runs other code among the case's own variables, or runs a statement only sometimes.
_HIDDEN_CODE = re.compile(
    r"^(?:if|for|parfor|while|do|switch|try|unwind_protect|load|run|source)\b"
    r"|(?<![\w.])(?:eval|evalc|evalin|assignin)\b"
)
# Without brackets, any other word may be a script.
_HARMLESS_CALL = re.compile(r"\w+\s*\(.*\)|(?:define_constants|clc|clear|close|format)\b.*", re.S)
_LATER_COLUMN = r"(?:[3-9]|1\d|[PQ]D|[GB]S|BUS_AREA|V[MA]|BASE_KV|ZONE|VMAX|VMIN)\b"
_EDIT_OF_LATER_COLUMNS = re.compile(
    rf"[\w.]*bus\s*\([^,\[]*,[\s\[]*(?:{_LATER_COLUMN}[\s,:\]]*)+\)\W*"
)
_NUMBER = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf|nan)", re.I | re.A)
_NOTE = "The network, its losses and the start-up costs of the case are not read."


def is_case(path: str, text: str) -> bool:
    return (
        path.lower().endswith(".m") or re.search(r"^\s{0,80}mpc\.gen\s*=", text, re.M) is not None
    )


def read_case(path: str, text: str, with_demand: bool) -> Units:
    matrices = _read_matrices(path, list(statements(path, text)), with_demand)
    generators, costs = _rows(path, matrices, "gen", 10), _rows(path, matrices, "gencost", 5)
    if len(generators) > MOST_UNITS:
        raise ValueError(f"{path} has more than the limit of {MOST_UNITS:,} generators")
    # The second half, if there is one, prices reactive power.
    if len(costs) not in (len(generators), 2 * len(generators)):
        raise ValueError(f"{path} has {len(generators)} rows of gen, but {len(costs)} of gencost")
    buses = []
    if with_demand:
        buses = _rows(path, matrices, "bus", _LOAD + 1)
    elif "bus" in matrices:
        buses = _rows(path, matrices, "bus", _BUS_TYPE + 1, whole=False)
    isolated = {bus[0] for bus in buses if bus[_BUS_TYPE] == _ISOLATED}
    units = tuple(
        _unit(path, place, row, cost) if row[7] > 0 and row[0] not in isolated else OFF
        for place, (row, cost) in enumerate(zip(generators, costs, strict=False), 1)
    )
    names = tuple(f"gen {place} at bus {row[0]:.0f}" for place, row in enumerate(generators, 1))
    demand = sum(_load(bus) for bus in buses if bus[0] not in isolated) if with_demand else None
    return Units(path, units, names, _NOTE, demand)


def _load(bus: list[float]) -> float:
    """A shunt takes its Gs in MW at the nominal voltage, as in MATPOWER's DC model."""
    return bus[_LOAD] + (bus[_SHUNT_LOAD] if len(bus) > _SHUNT_LOAD else 0)


def _computed(path: str, what: str, statement: Statement) -> ValueError:
    code = " ".join(" = ".join(filter(None, statement)).split())
    return ValueError(
        f"{path} computes {what} with {code[:60]!r}, but it is read as data and never run; "
        "save it again with MATPOWER's savecase"
    )


def _read_matrices(path: str, code: list[Statement], with_loads: bool) -> dict[str, str]:
    """The text between the brackets of each matrix, as it stands at the end of the case."""
    prefix = _case_prefix(code)
    matrices: dict[str, str] = {}
    faults: dict[str, ValueError] = {}
    for statement in _main_body(code):
        target, value = statement
        is_harmless = target or _HARMLESS_CALL.fullmatch(value)
        if not is_harmless or any(map(_HIDDEN_CODE.search, statement)):
            raise _computed(path, "the case", statement)
        changed = _changed_matrices(target, prefix)
        plain = _PLAIN_MATRIX.fullmatch(value)
        for name in changed:
            if plain and "".join(target.split()) == prefix + name:
                matrices[name] = plain[1]
                faults.pop(name, None)
            elif with_loads or changed != ["bus"] or not _EDIT_OF_LATER_COLUMNS.fullmatch(target):
                what = "the case" if len(changed) == len(_MATRICES) else name
                faults[name] = _computed(path, what, statement)
    for name, fault in faults.items():
        if with_loads or name != "bus" or name in matrices:
            raise fault
    return matrices


def _is_function(statement: Statement) -> bool:
    return re.match(r"function\b", statement.target or statement.value) is not None


def _case_prefix(code: list[Statement]) -> str:
    """Usually "mpc.". In MATPOWER's first format, the matrices are variables of their own."""
    if code and (result := re.fullmatch(r"function[\s\[]+(\w+)[\s\]]*", code[0].target)):
        return f"{result[1]}."
    found = [one[1] for target, _ in code if (one := re.fullmatch(r"(\w+\.|)gen", target))]
    return found[0] if found and "mpc." not in found else "mpc."


def _main_body(code: list[Statement]) -> Iterator[Statement]:
    for place, statement in enumerate(code):
        if not statement.target and statement.value in ("end", "endfunction", "return"):
            return
        if not _is_function(statement):
            yield statement
        elif place > 0:
            return


def _changed_matrices(target: str, prefix: str) -> list[str]:
    """Those that an assignment to `target`, which may be a list of several, can change."""
    fields = set()
    # Without its indices, `mpc(1).gen(mpc.bus(:, 1), 9)` is `mpc.gen`.
    while (bare := re.sub(r"\([^()]*\)|\{[^{}]*\}", "", target)) != target:
        target = bare
    for name in re.findall(r"\w[\w.]*", re.sub(r"\s*\.\s*", ".", target)):
        if f"{name}.".startswith(prefix):
            fields.add(f"{name}.".removeprefix(prefix).partition(".")[0])
    # No field is named if the whole case is replaced, or the field's name is computed.
    return [name for name in _MATRICES if fields & {name, ""}]


def _rows(
    path: str, matrices: dict[str, str], name: str, width: int, whole: bool = True
) -> list[list[float]]:
    """Unless the `whole` is wanted, only the first `width` columns are read."""
    if name not in matrices:
        advice = ", or pass demand" if name == "bus" else ""
        raise ValueError(f"{path} needs a plain matrix mpc.{name} = [...];{advice}")
    rows = [line.replace(",", " ").split() for line in re.split("[;\n]", matrices[name])]
    numbers = []
    for place, entries in enumerate(filter(None, rows), 1):
        row = entries if whole else entries[:width]
        if wrong := [entry for entry in row if not _NUMBER.fullmatch(entry)]:
            raise ValueError(f"{path}, {name} row {place}: {show(wrong[0])} is not a number")
        numbers.append(list(map(float, row)))
        # Cost rows of different models are often written without their padding.
        if len(row) < width or (name != "gencost" and len(row) != len(numbers[0])):
            expected = max(width, len(numbers[0]))
            raise ValueError(
                f"{path}, {name} row {place}: it has {len(row)} entries, not {expected}"
            )
    if whole and not numbers:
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
    if len(terms) < needed:
        raise ValueError(f"n is {count:g}, so {needed} numbers must follow it")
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
