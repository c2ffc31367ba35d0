"""The checked settings that decide the course of a run."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wolfcore import _core
from wolfcore._model.packs import Configure, configure
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space
from wolfcore._support import checks

Parameters: TypeAlias = Mapping[str, float | str | tuple[float, float]]

# The parameter that marks an algorithm whose code is the user's, and so is in no saved run.
OWN_CODE = "_own_code"

HISTORY_LEVELS = (False, True, "full")
JAC_FORMS = ("True", "a function")
_DIFFERENCES = ("2-point", "3-point", "cs")


class Method(NamedTuple):
    """An algorithm as a run sees it."""

    name: str
    parameters: Parameters
    # Takes the name, the parameters, and whether the objective is the user's own scalar code.
    configure: Configure = configure

    @property
    def has_own_code(self) -> bool:
        """Whether it, or a part of it, is the user's code."""
        return any(name.endswith(OWN_CODE) for name in self.parameters)

    def blueprint(self, own_objective: bool = False) -> _core.Blueprint:
        return self.configure(self.name, self.parameters, own_objective)


class Rules(NamedTuple):
    max_iter: int | None = None
    max_evals: int | None = None
    max_time: float | None = None
    target: float | None = None
    patience: int | None = None


def read_rules(options: Mapping[str, Any]) -> Rules:
    rules: dict[str, Any] = {}
    for name in Rules._fields:
        check = checks.real if name in ("max_time", "target") else checks.whole
        if (value := options.get(name)) is not None:
            rules[name] = check(name, value)
    return Rules(**rules)


def read_seed(options: Mapping[str, Any]) -> int | None:
    seed, rng = options.get("seed"), options.get("rng")
    if seed is not None and rng is not None:
        raise TypeError("seed and rng mean the same; give one of them")
    name, given = ("seed", seed) if rng is None else ("rng", rng)
    if given is None:
        return None
    if isinstance(given, (int, np.integer)) and not isinstance(given, bool):
        if given < 0:
            raise ValueError(f"{name} must be at least 0, got {given}")
        if int(given) < 2**64:
            return int(given)
        given = np.random.SeedSequence(int(given))
    if "numpy.random" in sys.modules:
        if isinstance(given, np.random.SeedSequence):
            return int(given.generate_state(1, np.uint64)[0])
        if isinstance(given, np.random.Generator):
            return int(given.integers(2**64, dtype=np.uint64))
    raise TypeError(
        f"{name} must be None, an integer, a SeedSequence or a Generator, got {checks.show(given)}"
    )


def fresh_seed() -> int:
    # 53 bits survive a trip through JSON or a spreadsheet.
    return int.from_bytes(os.urandom(8), "little") >> 11


def read_history_level(given: object) -> int:
    if isinstance(given, (bool, np.bool_)) or (isinstance(given, str) and given == "full"):
        return HISTORY_LEVELS.index(given)
    raise ValueError(f"history must be True, False or 'full', got {checks.show(given)}")


@dataclass(frozen=True)
class Plan:
    method: Method
    space: Space
    rules: Rules
    seed: int
    x0: list[list[float]]
    penalty: float | None
    cache: bool | None
    maximize: bool
    history: int
    # What a saved run can hold of the functions: enough to notice that they differ.
    problem: str | None
    needs_problem: bool  # it has constraints or repairs points
    constraint_count: int
    jac: str | None = None  # one of JAC_FORMS

    @property
    def algorithm(self) -> str:
        return self.method.name

    @property
    def parameters(self) -> Parameters:
        return self.method.parameters

    def driver(
        self,
        problem: Problem | None,
        memory_limit: float | None = None,
        known: _core.KnownTable | None = None,
    ) -> _core.Driver:
        return _core.Driver(
            self.method.blueprint(problem is None),
            self.space.for_core(self.x0),
            None if problem is None else problem._spec().compiled,
            self.rules,
            self.seed,
            self.x0,
            self.penalty,
            self.cache,
            self.maximize,
            self.history,
            memory_limit,
            known is not None,
            known,
            self.jac is not None and self.algorithm in ("auto", "islands"),
        )


def _read_jac(given: object, problem: Problem | None) -> str | None:
    if given is True or callable(given):
        if problem is not None and given is True:
            raise ValueError(f"jac is True, but {problem.name} returns no gradient")
        # The core evaluates a built-in problem by itself.
        return None if problem is not None else JAC_FORMS[given is not True]
    # SciPy's words for finite differences, which are the default here.
    if given is None or given is False or (isinstance(given, str) and given in _DIFFERENCES):
        return None
    raise TypeError(
        "jac must be a function, or True if fun returns (value, gradient), "
        f"got {checks.show(given)}"
    )


def make_plan(
    method: Method,
    space: Space,
    problem: Problem | None,
    constraint_count: int,
    maximize: bool,
    options: Mapping[str, Any],
) -> Plan:
    if problem and problem._spec().objectives > 1 and not method.blueprint().several_objectives:
        raise ValueError(f"{problem.name} has several objectives; use wolfcore.pareto")
    seed, penalty, cache = read_seed(options), options.get("penalty"), options.get("cache")
    x0 = space.starts(options.get("x0"))
    space.check_open_bounds(method.name, x0)
    return Plan(
        method,
        space,
        read_rules(options),
        fresh_seed() if seed is None else seed,
        x0,
        None if penalty is None else checks.real("penalty", penalty),
        None if cache is None else checks.flag("cache", cache),
        maximize,
        read_history_level(options.get("history", True)),
        None if problem is None else repr(problem),
        problem is not None and (problem._spec().constrained or problem._spec().repairs),
        constraint_count,
        _read_jac(options.get("jac"), problem),
    )
