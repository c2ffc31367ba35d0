"""Whether a saved run is the one that the user means, and if not, where they differ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from wolfcore._checkpoint.header import decode, encode
from wolfcore._model.kinds import labels_of
from wolfcore._model.plan import HISTORY_LEVELS, Plan
from wolfcore._model.space import Space
from wolfcore._support.warn import warn_user

# Settings with their names. A count goes before the things that it counts, so that the facts of
# two runs line up as far as their first difference.
Facts: TypeAlias = Iterable[tuple[str, object]]


class _Text(str):
    """Appears in a message without quotes."""

    __repr__ = str.__str__


class _Digests(tuple[str, ...]):
    """Of objects that a file cannot hold, and whose labels may be alike. Older files have none."""


def space_facts(space: Space) -> Iterator[tuple[str, object]]:
    yield "the number of variables", len(space.table)
    named = {span.start: (name, kind) for name, kind, span in space.variables() if space.by_name}
    blocks = dict(space.blocks)
    for j, (low, high, step, log) in enumerate(space.table.tolist()):
        name, kind = named.get(j, (None, ""))
        yield f"the name of variable {j}", name
        place = f"bounds[{j if name is None else name!r}]"
        if j in blocks:
            word = type(blocks[j]).__name__
            yield f"the kind of {place}", _Text(f"{word}({len(blocks[j])})")
            yield from _label_facts("item", place, labels_of(blocks[j]))
        if isinstance(kind, tuple):
            yield f"the kind of {place}", "choice"
            yield from _label_facts("option", place, kind)
        else:
            words = ["logarithmic"] * bool(log) + ["integer"] * (step == 1)
            yield f"the kind of {place}", " ".join(words) or "real"
            yield place, (low, high)
            yield f"the step of {place}", step
            yield f"the options of {place}", space.levels.get(j)
    yield "the number of conditions in when=", len(space.conditions)
    for k, parent, values in space.conditions:
        condition = f"{space.names[k]!r} while {space.names[parent]!r} is among {values}"
        yield "a condition in when=", _Text(condition)


def _label_facts(word: str, place: str, labels: tuple[object, ...]) -> Iterator[tuple[str, object]]:
    yield f"the number of {word}s of {place}", len(labels)
    stored = [decode(encode(label)) for label in labels]
    for k, label in enumerate(stored):
        # As text, 1 differs from True and NaN equals itself.
        yield f"{word} {k} of {place}", _Text(repr(label))
    yield f"the {word}s of {place}", _Digests(getattr(one, "digest", "") for one in stored)


def plan_facts(plan: Plan, other: Plan) -> Iterator[tuple[str, object]]:
    """All but the constraints and the stop rules. A parameter may be set in only one of the two."""
    yield "algorithm", plan.algorithm
    for name in sorted({*plan.parameters, *other.parameters}):
        yield name, plan.parameters.get(name)
    yield "problem", plan.problem
    yield from space_facts(plan.space)
    yield "penalty", plan.penalty
    yield "cache", plan.cache
    yield "maximize", plan.maximize
    yield "jac", plan.jac and _Text(plan.jac)
    yield "the number of points in x0", len(plan.x0)
    for i, point in enumerate(plan.x0):
        for j, number in enumerate(point):
            yield f"x0[{j}]" if len(plan.x0) == 1 else f"x0[{i}][{j}]", number
    yield "history", HISTORY_LEVELS[plan.history]
    yield "seed", plan.seed


def refuse_difference(path: str, saved: Facts, given: Facts) -> None:
    for (name, there), (_, here) in zip(saved, given, strict=True):
        if isinstance(there, _Digests) and isinstance(here, _Digests):
            _compare_objects(path, name, there, here)
        elif there != here:
            raise ValueError(
                f"the checkpoint {path} is of another run: {name} is {there!r:.200} there and "
                f"{here!r:.200} here. To start anew, choose another path or delete the file"
            )


def _compare_objects(path: str, name: str, there: _Digests, here: _Digests) -> None:
    """A moved object is beyond doubt. A changed one may only have counted its calls."""
    changed = [k for k, (a, b) in enumerate(zip(there, here, strict=True)) if a and b and a != b]
    if any(here[k] in there and there[k] in here for k in changed):
        raise ValueError(
            f"the checkpoint {path} is of another run: {name} are in another order there. "
            "Restore the order, or to start anew, choose another path or delete the file"
        )
    if changed:
        warn_user(
            f"{name} seem to have changed since the checkpoint {path} was saved, the first being "
            f"option {changed[0]}, and the run goes on with the values in that file. If they no "
            "longer hold, choose another path or delete the file"
        )
