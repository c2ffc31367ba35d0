"""A run's settings as the JSON header of a checkpoint, and back. See docs/formats/checkpoint.md."""

from __future__ import annotations

import contextlib
import enum
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from wolfcore._evaluation.scoring import Failures
from wolfcore._model.bounds import read_pairs, table_of
from wolfcore._model.conditions import Condition
from wolfcore._model.constraints import Constraint
from wolfcore._model.kinds import Block, Kind, labels_of, width_of
from wolfcore._model.plan import HISTORY_LEVELS, Method, Plan, Rules, read_history_level, read_rules
from wolfcore._model.space import Space
from wolfcore._model.variables import Fractions, Permutation
from wolfcore._support import checks
from wolfcore._support.checks import Array
from wolfcore._support.fingerprint import fingerprint
from wolfcore._support.inputs import changed_input, input_digests

_DEEPEST_OPTION = 8
_TERMS = ("lb", "ub", "tol", "keep_feasible")


def _checksum(value: object) -> str:
    """Empty if the user's own __repr__ or __array__ raises. The value then goes unchecked."""
    with contextlib.suppress(Exception):
        return f"{zlib.crc32(fingerprint(value).encode(errors='backslashreplace')):08x}"
    return ""


class Signature(NamedTuple):
    """What a file can hold of a run's constraints and functions."""

    limits: list[Any]
    digests: Mapping[str, str] = {}  # of the functions, by the name that a message gives each

    @classmethod
    def of(cls, constraints: Sequence[Constraint]) -> Signature:
        return cls([constraint.terms() for constraint in constraints])

    def with_functions(
        self, fun: object, args: object, constraints: Sequence[Constraint]
    ) -> Signature:
        parts = {"the objective": fun, "args": args}
        parts |= {
            f"constraints[{k}]": (one.function, one.args) for k, one in enumerate(constraints)
        }
        digests = {}
        for name, part in parts.items():
            if checksum := _checksum(part):
                digests[name] = checksum
        # These come last, as the first difference is the one that is named.
        for name, part in parts.items():
            digests |= {f"{name} ({what})": one for what, one in input_digests(part).items()}
        return self._replace(digests=digests)

    def changed_function(self, other: Signature) -> str | None:
        return changed_input(self.digests, other.digests)

    def facts(self) -> Iterator[tuple[str, object]]:
        yield "the number of constraints", len(self.limits)
        for k, limits in enumerate(self.limits):
            for key in _TERMS:
                yield f"constraints[{k}].{key}", limits[key]


@dataclass(frozen=True)
class UnsavedOption:
    """Stands in for an option of a Choice that JSON cannot hold."""

    label: str
    digest: str = field(default="", compare=False)

    def __repr__(self) -> str:
        return f"<{self.label}>"


class SavedError(Exception):
    """The text of an exception that a run skipped before it was saved."""

    def __repr__(self) -> str:
        return str(self)


def _label_of(option: object) -> str:
    """What tells objects apart and stays the same in another process, unlike a repr."""
    if isinstance(option, UnsavedOption):
        return option.label
    name = option.name if isinstance(option, enum.Enum) else getattr(option, "__name__", None)
    return name if isinstance(name, str) else type(option).__name__


def _encode_plain(value: Any, depth: int) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) is float:
        return value if math.isfinite(value) else {"float": repr(value)}
    if type(value) not in (list, tuple, dict) or depth == _DEEPEST_OPTION:
        raise TypeError
    items = value.items() if type(value) is dict else value
    return {type(value).__name__: [_encode_plain(item, depth + 1) for item in items]}


def encode(value: Any) -> Any:
    """JSON that keeps a value's type, or only its label and a digest."""
    try:
        return _encode_plain(value, 0)
    except TypeError:
        digest = value.digest if isinstance(value, UnsavedOption) else _checksum(value)
        return {"object": _label_of(value), "digest": digest}


def decode(saved: Any) -> Any:
    if not isinstance(saved, dict):
        return saved
    if "object" in saved:
        return UnsavedOption(checks.word("a label", saved["object"]), str(saved.get("digest", "")))
    ((kind, content),) = saved.items()
    if kind == "float":
        return float(content)
    return {"list": list, "tuple": tuple, "dict": dict}[kind](map(decode, content))


def _encode_kind(kind: Kind) -> Any:
    if isinstance(kind, Block):
        return "block"
    return kind if isinstance(kind, str) else list(map(encode, kind))


def _encode_block(first: int, block: Block) -> list[Any]:
    word = "permutation" if isinstance(block, Permutation) else "fractions"
    return [first, word, list(map(encode, labels_of(block))) or len(block)]


def _decode_block(table: Array, first: int, word: str, saved: Any) -> Block:
    labels = list(map(decode, saved)) if isinstance(saved, list) else saved
    count = len(labels) if isinstance(saved, list) else checks.whole("a block's size", saved)
    rows = table[checks.whole("a block's place", first, 0) :][:count]
    block = Permutation(labels) if word == "permutation" else Fractions(labels, *rows.T[:2])
    if len(rows) != count or not np.array_equal(rows, table_of([(first, block)])[0]):
        raise ValueError(f"the {word} at {first} does not fit its bounds")
    return block


def header_of(plan: Plan, signature: Signature, failures: Failures) -> dict[str, Any]:
    space = plan.space
    box = space.table[:, :2].tolist()
    return {
        "algorithm": plan.algorithm,
        "parameters": {name: encode(value) for name, value in plan.parameters.items()},
        "problem": plan.problem,
        "needs_problem": plan.needs_problem,
        "bounds": [[None if math.isinf(end) else end for end in pair] for pair in box],
        "step": space.table[:, 2].tolist(),
        "log": (space.table[:, 3] != 0).tolist(),
        "names": space.names,
        "kinds": list(map(_encode_kind, space.kinds)),
        "by_name": space.by_name,
        "levels": list(space.levels.items()),
        "blocks": [_encode_block(first, block) for first, block in space.blocks],
        "conditions": space.conditions,
        "constraints": signature.limits,
        "digests": signature.digests,
        "penalty": plan.penalty,
        "cache": plan.cache,
        "maximize": plan.maximize,
        "jac": plan.jac,
        "x0": plan.x0,
        "history": HISTORY_LEVELS[plan.history],
        "seed": plan.seed,
        "stop": {name: encode(limit) for name, limit in plan.rules._asdict().items()},
        "nfail": failures.count,
        "first_error": None if failures.first is None else repr(failures.first),
    }


def _space_in(header: Any) -> Space:
    columns = (checks.real_array(key, header[key]) for key in ("step", "log"))
    table = np.column_stack([read_pairs(header["bounds"]), *columns])
    blocks = {saved[0]: _decode_block(table, *saved) for saved in header.get("blocks", ())}
    names = tuple(header["names"])
    kinds: list[Kind] = []
    width = 0
    for name, saved in zip(names, header["kinds"], strict=False):
        checks.word("a name", name)
        kind = blocks[width] if saved == "block" else saved
        if saved not in ("real", "integer", "block"):
            kind = tuple(map(decode, saved))
            if table[width : width + 1].tolist() != [[0, len(kind) - 1, 1, 0]]:
                raise ValueError(f"the options of {name!r} do not fit its bounds")
        kinds.append(kind)
        width += width_of(kind)
    by_name = checks.flag("by_name", header["by_name"])
    if len(names) != len(header["kinds"]) or width != (len(table) if names or by_name else 0):
        raise ValueError("names and variables differ in number")
    levels = {j: tuple(map(float, options)) for j, options in header["levels"]}
    conditions = tuple(
        Condition(variable, parent, tuple(map(float, values)))
        for variable, parent, values in header.get("conditions", ())
    )
    if any(k not in range(len(names)) or type(k) is not int for one in conditions for k in one[:2]):
        raise ValueError("a condition is of no variable")
    return Space(table, names, tuple(kinds), by_name, levels, tuple(blocks.items()), conditions)


def _text_or_none(header: Any, key: str) -> str | None:
    text: str | None = header[key]
    if text is not None:
        checks.word(key, text)
    return text


def plan_in(header: Any) -> Plan:
    """The core checks the algorithm, its parameters, the bounds, the seed and x0."""
    stop: Any = {name: decode(header["stop"][name]) for name in Rules._fields}
    parameters = {name: decode(value) for name, value in header["parameters"].items()}
    return Plan(
        Method(header["algorithm"], parameters),
        _space_in(header),
        read_rules(stop),
        header["seed"],
        header["x0"],
        header["penalty"],
        header["cache"],
        checks.flag("maximize", header["maximize"]),
        read_history_level(header["history"]),
        _text_or_none(header, "problem"),
        checks.flag("needs_problem", header["needs_problem"]),
        len(header["constraints"]),
        _text_or_none(header, "jac") if "jac" in header else None,
    )


def signature_in(header: Any) -> Signature:
    limits = [{key: one[key] for key in _TERMS} for one in header["constraints"]]
    return Signature(limits, dict(header.get("digests", {})))


def failures_in(header: Any) -> Failures:
    first = _text_or_none(header, "first_error")
    count = checks.whole("nfail", header["nfail"], 0)
    return Failures(count, {} if first is None else {-1: SavedError(first)})
