"""The algorithms and problems that a user hands to `compare`, and their labels."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import math
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeGuard, TypeVar

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.fronts import ParetoAlgorithm, resolve_pareto
from wolfcore._algorithms.generator import GeneratorAlgorithm
from wolfcore._algorithms.islands import Islands
from wolfcore._algorithms.papers import AGWO, FSGWO, GBO, GWO, IGBO, VAGWO
from wolfcore._algorithms.preset import Preset
from wolfcore._algorithms.registry import resolve
from wolfcore._model.problem import Problem
from wolfcore._study.fronts import INDICATORS, has_several_objectives
from wolfcore._study.rival import Rival
from wolfcore._support.checks import real, unknown_name
from wolfcore._support.fingerprint import fingerprint, name_of, public_attributes
from wolfcore._support.version import VERSION
from wolfcore.problems import _catalogue as catalogue

Contender = Algorithm | Rival
Item = TypeVar("Item")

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
    "cache",
    "directions",
    "true_front",
    "reference",
    "best_known",
)


@dataclasses.dataclass(frozen=True)
class Task:
    """A problem, as the arguments of `minimize` that define it."""

    fun: Any
    options: dict[str, Any]
    # The user's own. It changes no run, so it is no part of the identity.
    given_best: float | None = None
    # A budget of its own, and a value that ends a run.
    max_evals: int | None = None
    solved_at: float | None = None

    @property
    def built_in(self) -> Problem | None:
        return self.fun if isinstance(self.fun, Problem) else None

    @property
    def name(self) -> str:
        return self.built_in.name if self.built_in else name_of(self.fun)

    @property
    def several_objectives(self) -> bool:
        return has_several_objectives(self.fun, self.options)

    @property
    def best_known(self) -> float | None:
        redefined = self.options.keys() & {"bounds", "constraints", "integrality"}
        if self.given_best is not None or self.built_in is None or redefined:
            return self.given_best
        return self.built_in.best_known

    @property
    def limits(self) -> dict[str, float]:
        """The stop rules that the study adds for this problem."""
        limits = {"max_evals": self.max_evals, "target": self.solved_at}
        return {name: value for name, value in limits.items() if value is not None}

    def identity(self) -> str:
        head = repr(self.fun) if self.built_in else fingerprint(self.fun)
        options = sorted((self.limits | self.options).items())
        return ", ".join([head, *(f"{name}={fingerprint(value)}" for name, value in options)])


def label_algorithms(algorithms: object, several_objectives: bool = False) -> dict[str, Contender]:
    convert = functools.partial(_contender, several_objectives=several_objectives)
    if isinstance(algorithms, Mapping):
        return _given_labels("algorithms", algorithms, convert)
    single = isinstance(algorithms, str | type | Algorithm | Rival)
    contenders = [convert(item) for item in _listed("algorithms", algorithms, single)]
    labels = [_algorithm_label(contender, contenders) for contender in contenders]
    _refuse_repeats("algorithms", labels)
    return dict(zip(labels, contenders, strict=True))


def label_problems(given: object, left_out: Container[str] = ()) -> dict[str, Task]:
    """`left_out` names problems that a suite's name does not stand for."""
    if isinstance(given, Mapping) and not _is_one_problem(given):
        return _given_labels("problems", given, _task)
    tasks = [
        _task(member)
        for item in _listed("problems", given, _is_one_problem(given))
        for member in _members(item, left_out)
    ]
    _refuse_repeats("problems", [task.identity() for task in tasks])
    labels = [_problem_label(task, tasks) for task in tasks]
    counts = Counter(labels)
    return {
        label if counts[label] == 1 else f"{label} #{labels[: index + 1].count(label)}": task
        for index, (label, task) in enumerate(zip(labels, tasks, strict=True))
    }


def with_indicator(tasks: dict[str, Task], indicator: str | None) -> dict[str, Task]:
    """The indicator is part of each problem, as the values of its runs depend on it."""
    single = [label for label, task in tasks.items() if not task.several_objectives]
    if len(single) == len(tasks) and indicator is None:
        return tasks
    if single:
        raise ValueError(
            f"{single[0]} has one objective, so it cannot be in a study of fronts; a function with "
            "several needs a 'reference' point or a 'true_front' among its keys"
        )
    chosen = {"indicator": INDICATORS[0] if indicator is None else indicator}
    if given := [label for label, task in tasks.items() if task.given_best is not None]:
        raise ValueError(f"{given[0]} has several objectives; give 'true_front', not 'best_known'")
    return {label: Task(task.fun, task.options | chosen) for label, task in tasks.items()}


def automatic_labels(algorithms: object, problems: object) -> set[str]:
    """The names of the arguments that are no dicts of labels."""
    given = {"algorithms": algorithms, "problems": problems}
    return {k for k, v in given.items() if not isinstance(v, Mapping) or _is_one_problem(v)}


def algorithm_identity(contender: Contender, like: str | None = None) -> str:
    """All settings; or, to compare with a saved identity, not those added since if at defaults."""
    settings = _settings(contender)
    if like is not None:
        defaults = _default_settings(contender)
        settings = {
            name: value
            for name, value in settings.items()
            if value != defaults.get(name) or re.search(rf"[( ]{re.escape(name)}=", like)
        }
    code = (f" by {fingerprint(function)}" for function in _generators(contender))
    return _call_text(type(contender).__name__, settings) + "".join(code)


def _generators(contender: Contender) -> list[object]:
    """The user's own algorithms in it."""
    if isinstance(contender, Islands):
        return [function for pack in contender.packs for function in _generators(pack)]
    return [type(contender)._function] if isinstance(contender, GeneratorAlgorithm) else []


def release_of(contender: Contender) -> str:
    """The release to which an algorithm's seeded results belong; empty if they never change."""
    lasting = isinstance(contender, GWO | VAGWO | AGWO | FSGWO | GBO | IGBO | Rival)
    return "" if lasting else VERSION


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
    what: str, given: Mapping[Any, object], convert: Callable[[object], Item]
) -> dict[str, Item]:
    for label in _listed(what, given, single=False):
        if not isinstance(label, str) or not label.strip():
            raise ValueError(
                f"each label in {what} must be a text that is not empty, got {label!r}"
            )
    return {label: convert(item) for label, item in given.items()}


def _refuse_repeats(what: str, texts: Sequence[str]) -> None:
    for text, count in Counter(texts).items():
        if count > 1:
            raise ValueError(f"{what} has {text} {count} times; give each a label to repeat it")


def _contender(item: Any, several_objectives: bool) -> Contender:
    if isinstance(item, type) and issubclass(item, Algorithm | Rival):
        item = item()
    if not isinstance(item, str | Algorithm | Rival):
        raise TypeError(f"an algorithm must be a name, an Algorithm or a Rival, got {item!r}")
    if several_objectives:
        return resolve_pareto(item)
    if isinstance(item, ParetoAlgorithm):
        raise ValueError(
            f"{type(item).__name__} takes several objectives; for a function of your own, give "
            "the problem as a dict with a 'reference' point or a 'true_front'"
        )
    return item if isinstance(item, Rival) else resolve(item)


def _algorithm_name(contender: Contender) -> str:
    return contender.name if isinstance(contender, Rival) else type(contender).__name__


def _settings(contender: Contender) -> dict[str, str]:
    if isinstance(contender, Algorithm):
        # The repr of a function or an array is not enough to know it again.
        text = fingerprint if isinstance(contender, GeneratorAlgorithm) else repr
        return {f.name: text(getattr(contender, f.name)) for f in dataclasses.fields(contender)}
    attributes = public_attributes(contender)
    if isinstance(options := attributes.get("options"), dict):
        del attributes["options"]
        attributes |= dict(sorted(options.items()))
    return {name: fingerprint(value) for name, value in attributes.items()}


def _default_settings(contender: Contender) -> dict[str, str]:
    if isinstance(contender, Algorithm):
        with contextlib.suppress(TypeError):  # It has a setting without a default.
            return _settings(type(contender)())
    return {}


def _call_text(name: str, settings: Mapping[str, str]) -> str:
    return f"{name}({', '.join(f'{key}={value}' for key, value in settings.items())})"


def _algorithm_label(contender: Contender, everyone: Sequence[Contender]) -> str:
    """The name, with the settings that are not the defaults.

    The pack's size, and a rival's settings, are shown only where namesakes differ in them.
    """
    name = _algorithm_name(contender)
    namesakes = [_settings(other) for other in everyone if _algorithm_name(other) == name]
    defaults = _default_settings(contender)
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
    return isinstance(item, str | Problem | Preset) or _is_pair(item)


def is_suite(item: object) -> TypeGuard[str]:
    suites = catalogue.suite_names() + catalogue.suite_names(pareto=True)
    return isinstance(item, str) and item.lower().replace("-", "_") in suites


@contextlib.contextmanager
def suggesting_suites(name: str) -> Iterator[None]:
    """Where a suite may stand for a problem, count suites among an unknown name's nearest."""
    try:
        yield
    except ValueError as error:
        if not str(error).startswith("unknown problem"):
            raise
        known = [*catalogue.names(), *catalogue.suite_names()]
        raise ValueError(unknown_name("problem or suite", name, known)) from None


def _members(item: object, left_out: Container[str]) -> Sequence[object]:
    if not isinstance(item, str):
        return [item]
    if is_suite(item):
        return [member for member in catalogue.suite(item) if member.name not in left_out]
    with suggesting_suites(item):
        return [catalogue.get(item)]


def _task(item: Any) -> Task:
    if not _is_one_problem(item):
        raise TypeError(
            "a problem must be a name, a Problem, a pair (fun, bounds) or a dict of minimize's "
            f"arguments with the key 'fun', got {item!r}"
        )
    if isinstance(item, str | Problem):
        return Task(catalogue.get(item) if isinstance(item, str) else item, {})
    item = {"fun": item} if isinstance(item, Preset) else item
    options = dict(item) if isinstance(item, Mapping) else {"fun": item[0], "bounds": item[1]}
    if isinstance(options["fun"], Preset):
        options = options.pop("fun")._for_study() | options
    for key in options:
        if key not in PROBLEM_KEYS:
            raise ValueError(unknown_name("key of a problem", str(key), PROBLEM_KEYS))
    best_known = options.pop("best_known", None)
    if best_known is not None and not math.isfinite(best_known := real("best_known", best_known)):
        raise ValueError(f"best_known must be a finite number, got {best_known}")
    return Task(options.pop("fun"), options, best_known)


def _problem_label(task: Task, everyone: Sequence[Task]) -> str:
    """The name, with the dimension and shift if those set it apart from its namesakes."""
    problem = task.built_in
    if problem is None:
        return task.name
    namesakes = [other.built_in for other in everyone if other.built_in and other.name == task.name]
    details = []
    if any(other.dim != problem.dim for other in namesakes):
        details.append(f"{problem.dim}-D")
    if any(other._spec().objectives != problem._spec().objectives for other in namesakes):
        details.append(f"{problem._spec().objectives} objectives")
    if any(_shift_text(other) != _shift_text(problem) for other in namesakes):
        details += filter(None, [_shift_text(problem)])
    return f"{task.name} ({', '.join(details)})" if details else task.name


def _shift_text(problem: Problem) -> str:
    shifts = np.unique(0.0 if problem.shift is None else problem.shift)
    if not shifts.any():
        return ""
    return f"shift {shifts[0]:g}" if len(shifts) == 1 else "shifted"
