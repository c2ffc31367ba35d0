"""Saving a run, restoring it, and doing both by itself for `checkpoint=`."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import os
import time
import warnings

from wolfcore._checkpoint import file as checkpoint_file
from wolfcore._checkpoint.header import Terms, failures_in, header_of, plan_in, terms_in
from wolfcore._checkpoint.match import plan_facts, refuse_difference
from wolfcore._checkpoint.migrations import upgrade_header, upgrade_state
from wolfcore._model.plan import Method, Plan, Rules
from wolfcore._model.problem import Problem
from wolfcore._run.result import Status
from wolfcore._run.state import RunState
from wolfcore._support.files import path_text, remove_drafts
from wolfcore._support.locks import hold_lock
from wolfcore._support.warn import warn_user

_SAVE_EVERY_SECONDS = 5.0
# A larger state is saved less often, so that writing stays a small share of the run.
_MOST_BYTES_A_SECOND = 4e6
# A run's working memory is a small multiple of its saved state; a file may not ask for more.
_MEMORY_PER_SAVED_BYTE = 64
_MEMORY_FLOOR = 2**25  # CMA-ES and Auto reserve room for populations that they may grow later
# What a header or a state of the wrong shape can raise. RuntimeError includes RecursionError.
_FAULTS = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RuntimeError)


def file_path(name: str, path: object) -> str:
    text = path_text(name, path)
    if not os.path.basename(text) or os.path.isdir(text):
        raise ValueError(f"{name} must name a file, but {text} is a folder")
    return text


def lock(path: str) -> contextlib.AbstractContextManager[None]:
    return hold_lock(path, f"another run is using the checkpoint {path}; give each its own path")


def save(state: RunState, terms: Terms, path: str) -> int:
    """Returns the size of the core's state."""
    data = state.driver.save()
    checkpoint_file.write(path, header_of(state.plan, terms, state.failures), data)
    return len(data)


def restore(
    path: str, problem: Problem | None, method: Method | None = None
) -> tuple[RunState, Terms]:
    """`method` supplies the code of an algorithm that the core does not know by name."""
    version, header, data = checkpoint_file.read(path)
    try:
        header = upgrade_header(header, version)
        plan = plan_in(header)
    except _FAULTS as error:
        raise _damaged(path, error) from None
    plan = _with_code(path, plan, method)
    try:
        # A problem other than the saved one must not get to repair points of another length.
        own_problem = problem if problem is not None and repr(problem) == plan.problem else None
        if own_problem is not None and own_problem.dim != len(plan.space.table):
            raise ValueError("the problem and the bounds differ in length")
        driver = plan.driver(own_problem, _MEMORY_PER_SAVED_BYTE * len(data) + _MEMORY_FLOOR)
        driver.restore(upgrade_state(data, version, plan))
        if version == 1 and driver.nfev:
            driver.expect_told(*header["told"])
        return RunState(plan, driver, failures_in(header)), terms_in(header)
    except _FAULTS as error:
        if plan.method.has_own_code:
            raise ValueError(f"the run in {path} cannot be replayed: {error}") from error
        raise _damaged(path, error) from None


def _damaged(path: str, error: Exception) -> ValueError:
    return checkpoint_file.damaged(path, f"{type(error).__name__}: {error!s:.200}")


def _with_code(path: str, plan: Plan, method: Method | None) -> Plan:
    if plan.method.has_own_code:
        if method is None:
            raise ValueError(
                f"the run in {path} has an algorithm of your own, whose code no file holds; "
                "pass the algorithm again: load(path, method=...)"
            )
        # Said before the replay, which would only notice that the points differ.
        given = dataclasses.replace(plan, method=method)
        refuse_difference(path, plan_facts(plan, given), plan_facts(given, plan))
    if method is None or method.name != plan.algorithm:
        return plan
    return dataclasses.replace(plan, method=plan.method._replace(configure=method.configure))


def change_rules(state: RunState, rules: Rules, path: str) -> None:
    spent = state.driver.result()
    for name, limit, used in (
        ("max_iter", rules.max_iter, spent["nit"]),
        ("max_evals", rules.max_evals, spent["nfev"] + len(state.driver.open_trials())),
    ):
        if limit is not None and limit < used:
            raise ValueError(f"{name} is {limit}, but the run in {path} has already used {used}")
    state.driver.set_rules(rules)
    state.plan = dataclasses.replace(state.plan, rules=rules)


class Checkpoint:
    """Keeps the file of one run up to date."""

    def __init__(self, path: object, terms: Terms) -> None:
        # The objective may change the working directory.
        self._path = os.path.join(os.getcwd(), file_path("checkpoint", path))
        self._terms = terms
        self._pause = _SAVE_EVERY_SECONDS
        self._due_at = math.inf  # until `begin` has saved

    def locked(self) -> contextlib.AbstractContextManager[None]:
        return lock(self._path)

    def resume(self, fresh: RunState, problem: Problem | None, seeded: bool) -> RunState:
        """The saved run, if there is one, under the stop rules of the fresh one."""
        if not os.path.exists(self._path):
            return fresh
        state, terms = restore(self._path, problem, fresh.plan.method)
        saved = state.plan
        plan = fresh.plan if seeded else dataclasses.replace(fresh.plan, seed=saved.seed)
        refuse_difference(self._path, plan_facts(saved, plan), plan_facts(plan, saved))
        refuse_difference(self._path, terms.facts(), self._terms.facts())
        if changed := terms.changed_function(self._terms):
            # The file keeps the first functions, so this is said until the user has decided.
            self._terms = terms
            warn_user(
                f"{changed} seems to have changed since the checkpoint {self._path} was begun, and "
                "the run goes on with the values in that file. If they no longer hold, choose "
                "another path or delete the file. If they do, accept the change with "
                "wolfcore.load(path).save(path)"
            )
        state.plan = plan
        # Drops an ask() that was open: the core's own loop would never answer it.
        state.driver.stop(Status.INTERRUPTED)
        change_rules(state, plan.rules, self._path)
        return state

    def begin(self, state: RunState) -> None:
        """Saves at once, so that a path that cannot be written is found before any work."""
        if not state.driver.done:
            remove_drafts(self._path)
            self._write(state)

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._due_at

    def save(self, state: RunState) -> None:
        """A failed write must not cost the run, so it only warns."""
        if self._due_at == math.inf:
            return
        try:
            self._write(state)
        except (OSError, MemoryError) as error:
            self._due_at = time.monotonic() + self._pause
            cause = str(error) or "out of memory"
            message = f"could not save the checkpoint, so it keeps its earlier state: {cause}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def _write(self, state: RunState) -> None:
        size = save(state, self._terms, self._path)
        self._pause = max(_SAVE_EVERY_SECONDS, size / _MOST_BYTES_A_SECOND)
        self._due_at = time.monotonic() + self._pause
