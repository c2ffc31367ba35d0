"""Saving a run, restoring it, and doing both by itself for `checkpoint=`."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import os
import time
import warnings

from wolfcore._checkpoint import file as checkpoint_file
from wolfcore._checkpoint import journal
from wolfcore._checkpoint.header import (
    SavedError,
    Signature,
    failures_in,
    header_of,
    plan_in,
    signature_in,
)
from wolfcore._checkpoint.known import known_as_text, known_in
from wolfcore._checkpoint.match import plan_facts, refuse_difference
from wolfcore._checkpoint.migrations import upgrade_header, upgrade_state
from wolfcore._evaluation.scoring import Failures
from wolfcore._model.plan import Method, Plan, Rules
from wolfcore._model.problem import Problem
from wolfcore._run.result import Status
from wolfcore._run.state import RunState
from wolfcore._support.files import path_text
from wolfcore._support.locks import hold_lock
from wolfcore._support.warn import warn_user

_SAVE_EVERY_SECONDS = 5.0
# A larger state is saved less often, so that writing stays a small share of the run.
_MOST_BYTES_A_SECOND = 4e6
# A longer journal costs more than a new save, unless the state is large too.
_MOST_JOURNAL_BYTES = 8e6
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


def save(state: RunState, signature: Signature, path: str) -> int:
    """Returns about the size of the file."""
    data = state.driver.save()
    known = None if state.known is None else known_as_text(state.known)
    checkpoint_file.write(
        path, header_of(state.plan, signature, state.failures) | {"known": known}, data
    )
    journal.remove(path)
    return len(data) + len(known or "")


def restore(
    path: str, problem: Problem | None, method: Method | None = None
) -> tuple[RunState, Signature]:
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
        text = header.get("known")
        known = None if text is None else known_in(text, len(plan.space.table))
        memory = _MEMORY_PER_SAVED_BYTE * len(data) + _MEMORY_FLOOR
        state = RunState(plan, own_problem, known, memory)
        state.driver.restore(upgrade_state(data, version, plan))
        if version == 1 and state.driver.nfev:
            state.driver.expect_told(*header["told"])
        state.failures.add(failures_in(header))
        if errors := state.driver.replay(*journal.read(path)):
            state.failures.add(Failures(len(errors), {-1: SavedError(errors[0])}))
        return state, signature_in(header)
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
    driver = state.driver
    for name, limit, used in (
        ("max_iter", rules.max_iter, driver.iterations + driver.inside_iteration),
        ("max_evals", rules.max_evals, driver.next_serial + len(driver.journal.held())),
    ):
        if limit is not None and limit < used:
            raise ValueError(f"{name} is {limit}, but the run in {path} has already used {used}")
    state.driver.set_rules(rules)
    state.plan = dataclasses.replace(state.plan, rules=rules)


def _warn_of_other_rows(path: str, saved: RunState, fresh: RunState) -> None:
    """A log that is also `known` has gained the run's own rows, which are no news."""
    if fresh.known is None:
        return
    had = set() if saved.known is None else {x.tobytes() for x in saved.known.x}
    given = fresh.known.x[fresh.known.ids < saved.driver.first_id]
    if new := sum(x.tobytes() not in had for x in given):
        warn_user(
            f"known has {new} row(s) that the checkpoint {path} was not begun with, and a resumed "
            "run leaves them out. To use them, start anew with another checkpoint"
        )


class Checkpoint:
    """Keeps the file of one run up to date."""

    def __init__(self, path: object, signature: Signature) -> None:
        # The objective may change the working directory.
        self._path = os.path.join(os.getcwd(), file_path("checkpoint", path))
        self._signature = signature
        self._pause = _SAVE_EVERY_SECONDS
        self._due_at = math.inf  # until `begin` has saved
        self._journal = journal.Journal(self._path)
        self._journal_limit = _MOST_JOURNAL_BYTES
        self._journal_works = True

    def locked(self) -> contextlib.AbstractContextManager[None]:
        return lock(self._path)

    def resume(self, fresh: RunState, problem: Problem | None, seeded: bool) -> RunState:
        """The saved run, if there is one, under the stop rules of the fresh one."""
        if not os.path.exists(self._path):
            return fresh
        state, signature = restore(self._path, problem, fresh.plan.method)
        saved = state.plan
        plan = fresh.plan if seeded else dataclasses.replace(fresh.plan, seed=saved.seed)
        refuse_difference(self._path, plan_facts(saved, plan), plan_facts(plan, saved))
        refuse_difference(self._path, signature.facts(), self._signature.facts())
        if changed := signature.changed_function(self._signature):
            # The file keeps the first functions, so this is said until the user has decided.
            self._signature = signature
            warn_user(
                f"{changed} seems to have changed since the checkpoint {self._path} was begun, and "
                "the run goes on with the values in that file. If they no longer hold, choose "
                "another path or delete the file. If they do, accept the change with "
                "wolfcore.load(path).save(path)"
            )
        _warn_of_other_rows(self._path, state, fresh)
        state.plan = plan
        # Drops an ask() that was open: the core's own loop would never answer it.
        state.driver.stop(Status.INTERRUPTED)
        change_rules(state, plan.rules, self._path)
        return state

    def begin(self, state: RunState) -> None:
        """Saves at once, so that a path that cannot be written is found before any work."""
        if not state.driver.done:
            self._write(state)

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._due_at or self._journal.size > self._journal_limit

    def write_down(self, count: int, entries: bytes) -> None:
        """Keeps evaluations until the next save. A failed write only warns, as for a save."""
        if not count or not self._journal_works or self._due_at == math.inf:
            return
        try:
            self._journal.append(count, entries)
        except OSError as error:
            self._journal_works = False
            message = f"could not write the checkpoint's journal, so only its saves count: {error}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def close(self) -> None:
        self._journal.close()

    def save(self, state: RunState) -> None:
        """A failed write must not cost the run, so it only warns."""
        if self._due_at == math.inf:
            return
        try:
            self._write(state)
        except (OSError, MemoryError) as error:
            self._due_at = time.monotonic() + self._pause
            self._journal_limit = math.inf
            cause = str(error) or "out of memory"
            message = f"could not save the checkpoint, so it keeps its earlier state: {cause}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def _write(self, state: RunState) -> None:
        size = save(state, self._signature, self._path)
        # Windows removes no file that is open.
        self._journal.close()
        journal.remove(self._path)
        self._journal_limit = max(_MOST_JOURNAL_BYTES, 4 * size)
        self._pause = max(_SAVE_EVERY_SECONDS, size / _MOST_BYTES_A_SECOND)
        self._due_at = time.monotonic() + self._pause
