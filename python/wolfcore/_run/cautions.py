"""Warnings about an answer that may be worse than it looks."""

from __future__ import annotations

import re

from wolfcore._evaluation.scoring import FIRST_FAILURES, Failures
from wolfcore._run.result import Result, Status
from wolfcore._support.warn import warn_user

# These explore first and refine last, by a schedule over the whole budget.
_SCHEDULED = frozenset(
    {"gwo", "vagwo", "bgwo", "gbo", "igbo", "lshade", "woa", "sca", "mfo", "gsa", "eo", "igwo"}
    | {"aoa", "ao", "avoa", "sogwo", "hpsogwo"}
)
_LATE = 0.75  # a share of the budget


def warn_of_failing_start(failures: Failures, fun: object) -> None:
    errors = [failures.errors.get(serial) for serial in range(FIRST_FAILURES)]
    if None in errors:
        return
    if hasattr(fun, "_judge_failing_start"):  # A job knows what its own errors mean.
        fun._judge_failing_start(errors)
        return
    try:
        # The same mistake names other numbers at each point.
        kinds = {(type(one), re.sub(r"[-+\d.\s]+(e[-+]?\d+)?", "", str(one))) for one in errors}
    except Exception:  # from the user's own __str__
        return
    if len(kinds) == 1:
        warn_user(
            f"the first {FIRST_FAILURES} evaluations have all failed with {errors[0]!r}. The run "
            "goes on, as on_error is 'skip'; with on_error='raise' you see where the error arises"
        )


def warn_of_wrong_derivatives(which: int) -> None:
    """Takes the core's `WrongDerivatives`."""
    if which:
        name, values = (("jac", "fun"), ("the jac of a constraint", "that constraint"))[which - 1]
        warn_user(
            f"{name} contradicts the values of {values}, so the search went on with finite "
            "differences. Look for a wrong sign or factor; scipy.optimize.check_grad can help"
        )


def warn_of_doubts(result: Result, algorithm: str, budget_used: float) -> None:
    _, unmet, loose = result._constraint_states
    if result.success and loose:
        warn_user(
            f"{result._listed((), loose)} counts as met only because the default tol of 1e-4 is "
            "large beside that constraint's values. Give a tol that suits its units, as in "
            "Equality(h, tol=1e-9), or divide h by its typical size"
        )
    if result.status != Status.PATIENCE or budget_used >= _LATE:
        return
    history = result.history
    flat = history is not None and (history.mean == result.fun).all()
    if (algorithm in _SCHEDULED and not flat) or (unmet and algorithm != "auto"):
        warn_user(
            f"patience ended {algorithm.upper()} after {budget_used:.0%} of its budget, before its "
            "schedule began to refine, so the answer may be poor. Give a smaller budget in place "
            "of patience, or use the default method, wolfcore.minimize"
        )
