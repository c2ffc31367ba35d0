"""The algorithms and problems that a user hands to `compare`, and their labels."""

from __future__ import annotations

import contextlib
import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeGuard, TypeVar

import numpy as np

from wolfcore import problems
from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._model.problem import Problem
from wolfcore._study.identity import identify, name_of, public_attributes
from wolfcore._study.rival import Rival
from wolfcore._support.checks import unknown_name

Contender = Algorithm | Rival
Entry = TypeVar("Entry")

PROBLEM_KEYS = (
    "fun",
    "bounds",
    "args",
    "constraints",
    "integrality",
    "batched",
    "vectorized",
    "penalty",
    "x0",
    "on_error",
    "target",
    "patience",
)


@dataclasses.dataclass(frozen=True)
class Task:
    """A problem, as the arguments of `minimize` that define it."""

    fun: Any
    options: dict[str, Any]

    @property
    def built_in(self) -> Problem | None:
        return self.fun if isinstance(self.fun, Problem) else None

    @property
    def name(self) -> str:
        return self.built_in.name if self.built_in else name_of(self.fun)

    def identity(self) -> str:
        head = repr(self.fun) if self.built_in else identify(self.fun)
        return ", ".join([head, *(f"{k}={identify(v)}" for k, v in sorted(self.options.items()))])


def label_algorithms(algorithms: object) -> dict[str, Contender]:
    if isinstance(algorithms, Mapping):
        return _given_labels("algorithms", algorithms, _contender)
    single = isinstance(algorithms, str | type | Algorithm | Rival)
    contenders = [_contender(item) for item in _listed("algorithms", algorithms, single)]
    labels = [_algorithm_label(contender, contenders) for contender in contenders]
    _refuse_repeats("algorithms", labels)
    return dict(zip(labels, contenders, strict=True))


def label_problems(given: object) -> dict[str, Task]:
    if isinstance(given, Mapping) and not _is_one_problem(given):
        return _given_labels("problems", given, _task)
    tasks = [
        _task(member)
        for item in _listed("problems", given, _is_one_problem(given))
        for member in _members(item)
    ]
    _refuse_repeats("problems", [task.identity() for task in tasks])
    labels = [_problem_label(task, tasks) for task in tasks]
    counts = Counter(labels)
    return {
        label if counts[label] == 1 else f"{label} #{labels[: index + 1].count(label)}": task
        for index, (label, task) in enumerate(zip(labels, tasks, strict=True))
    }


def algorithm_identity(contender: Contender) -> str:
    return _call_text(type(contender).__name__, _settings(contender))


def _listed(what: str, given: object, single: bool) -> list[object]:
    if single:
        return [given]
    if not isinstance(given, Iterable):
        hint = "; give a function with its bounds, as (fun, bounds)" if callable(given) else ""
        raise TypeError(
            f"{what} must be a list, a dict of labels or one entry, got {given!r}{hint}"
        )
    items = list(given)
    if not items:
        raise ValueError(f"{what} is empty")
    return items


def _given_labels(
    what: str, given: Mapping[Any, object], convert: Callable[[object], Entry]
) -> dict[str, Entry]:
    for label in _listed(what, given, single=False):
        if not isinstance(label, str) or not label.strip():
            raise ValueError(
                f"each label in {what} must be a text that is not empty, got {label!r}"
            )
    return {label: convert(item) for label, item in given.items()}


def _refuse_repeats(what: str, texts: Sequence[str]) -> None:
    for text, count in Counter(texts).items():
        if count > 1:
            raise ValueError(
                f"{what} has {text} {count} times; only a dict of labels, in Python, can repeat it"
            )


def _contender(item: Any) -> Contender:
    if isinstance(item, type) and issubclass(item, Algorithm | Rival):
        item = item()
    if not isinstance(item, str | Algorithm | Rival):
        raise TypeError(f"an algorithm must be a name, an Algorithm or a Rival, got {item!r}")
    return item if isinstance(item, Rival) else resolve(item)


def _algorithm_name(contender: Contender) -> str:
    return contender.name if isinstance(contender, Rival) else type(contender).__name__


def _settings(contender: Contender) -> dict[str, str]:
    if isinstance(contender, Algorithm):
        return {f.name: repr(getattr(contender, f.name)) for f in dataclasses.fields(contender)}
    attributes = public_attributes(contender)
    if isinstance(options := attributes.get("options"), dict):
        del attributes["options"]
        attributes |= dict(sorted(options.items()))
    return {name: identify(value) for name, value in attributes.items()}


def _call_text(name: str, settings: Mapping[str, str]) -> str:
    return f"{name}({', '.join(f'{key}={value}' for key, value in settings.items())})"


def _algorithm_label(contender: Contender, everyone: Sequence[Contender]) -> str:
    """The name, with the settings that are not the defaults.

    The pack's size, and a rival's settings, are shown only where namesakes differ in them.
    """
    name = _algorithm_name(contender)
    namesakes = [_settings(other) for other in everyone if _algorithm_name(other) == name]
    defaults = _settings(type(contender)()) if isinstance(contender, Algorithm) else {}
    telling = {
        key: value
        for key, value in _settings(contender).items()
        if value != defaults.get(key)
        and (key in defaults.keys() - {"pop_size"} or any(o.get(key) != value for o in namesakes))
    }
    return _call_text(name, telling) if telling else name


def _is_function(value: object) -> bool:
    return callable(value) or hasattr(value, "ctypes")


def _is_pair(item: object) -> bool:
    return (
        isinstance(item, tuple | list)
        and len(item) == 2
        and _is_function(item[0])
        and not _is_one_problem(item[1])
    )


def _is_one_problem(item: object) -> bool:
    if isinstance(item, Mapping):
        return _is_function(item.get("fun"))
    return isinstance(item, str | Problem) or _is_pair(item)


def is_suite(item: object) -> TypeGuard[str]:
    return isinstance(item, str) and item.lower().replace("-", "_") in problems.suite_names()


@contextlib.contextmanager
def suggesting_suites(name: str) -> Iterator[None]:
    """Where a suite may stand for a problem, count suites among an unknown name's nearest."""
    try:
        yield
    except ValueError as error:
        if not str(error).startswith("unknown problem"):
            raise
        known = [*problems.names(), *problems.suite_names()]
        raise ValueError(unknown_name("problem or suite", name, known)) from None


def _members(item: object) -> Sequence[object]:
    if not isinstance(item, str):
        return [item]
    with suggesting_suites(item):
        return problems.suite(item) if is_suite(item) else [problems.get(item)]


def _task(item: Any) -> Task:
    if not _is_one_problem(item):
        raise TypeError(
            "a problem must be a name, a Problem, a pair (fun, bounds) or a dict of minimize's "
            f"arguments with the key 'fun', got {item!r}"
        )
    if isinstance(item, str | Problem):
        return Task(problems.get(item) if isinstance(item, str) else item, {})
    options = dict(item) if isinstance(item, Mapping) else {"fun": item[0], "bounds": item[1]}
    for key in options:
        if key not in PROBLEM_KEYS:
            raise ValueError(unknown_name("key of a problem", str(key), PROBLEM_KEYS))
    return Task(options.pop("fun"), options)


def _problem_label(task: Task, everyone: Sequence[Task]) -> str:
    """The name, with the dimension and shift if those set it apart from its namesakes."""
    problem = task.built_in
    if problem is None:
        return task.name
    namesakes = [other.built_in for other in everyone if other.built_in and other.name == task.name]
    details = []
    if any(other.dim != problem.dim for other in namesakes):
        details.append(f"{problem.dim}-D")
    if any(_shift_text(other) != _shift_text(problem) for other in namesakes):
        details += filter(None, [_shift_text(problem)])
    return f"{task.name} ({', '.join(details)})" if details else task.name


def _shift_text(problem: Problem) -> str:
    shifts = np.unique(0.0 if problem.shift is None else problem.shift)
    if not shifts.any():
        return ""
    return f"shift {shifts[0]:g}" if len(shifts) == 1 else "shifted"
