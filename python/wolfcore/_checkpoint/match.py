"""Whether a saved run is the one that the user means, and if not, where they differ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from wolfcore._checkpoint.header import decode, encode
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
    for j, (low, high, step, log) in enumerate(space.table.tolist()):
        name, kind = (space.names[j], space.kinds[j]) if space.by_name else (None, "")
        yield f"the name of variable {j}", name
        place = f"bounds[{j if name is None else name!r}]"
        if isinstance(kind, str):
            word = "integer" if step == 1 else "logarithmic" if log else "real"
            yield f"the kind of {place}", word
            yield place, (low, high)
            yield f"the step of {place}", step
            yield f"the options of {place}", space.levels.get(j)
        else:
            yield f"the kind of {place}", "choice"
            yield f"the number of options of {place}", len(kind)
            stored = [decode(encode(option)) for option in kind]
            for k, option in enumerate(stored):
                # As text, 1 differs from True and NaN equals itself.
                yield f"option {k} of {place}", _Text(repr(option))
            yield f"the options of {place}", _Digests(getattr(one, "digest", "") for one in stored)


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
