"""From the user's function of residuals to the objective of a run."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._algorithms.registry import minimize
from wolfcore._fits.weighting import Weighting
from wolfcore._model.outcome import Outcome
from wolfcore._run.options import SolveOptions
from wolfcore._support.checks import Array

# Points that are evaluated to tell missing readings from a model that fails here and there.
_MOST_TRIED = 5


class _Weighted(Outcome):
    """An outcome whose residuals have been weighted, and whose derivatives must follow them."""

    __slots__ = ("_weighting",)

    def __init__(self, given: Outcome, weighting: Weighting, layout: str) -> None:
        rows = _rows(given, layout)
        weighted = weighting.apply(rows)
        self._weighting = weighting
        self._fields = given._fields._replace(
            residuals=np.ascontiguousarray(weighted.T if layout == "vectorized" else weighted),
            unweighted=rows,
        )

    def _weighted_rows(self, rows: Array) -> Array:
        by_parameter = np.moveaxis(rows, -1, 0)
        weighted = self._weighting.apply_to_derivatives(self._fields.unweighted, by_parameter)
        return np.moveaxis(weighted, 0, -1)


def _rows(outcome: Outcome, layout: str) -> Array:
    """The residuals, with a row for each point."""
    given = outcome.residuals
    if given is None:
        raise TypeError("for sigma, loss or nan_policy, the Outcome must have residuals")
    if layout == "point":
        return given.reshape(1, -1)
    return np.ascontiguousarray(
        given[:, None] if given.ndim == 1 else given.T if layout == "vectorized" else given
    )


def _layout(options: SolveOptions) -> str:
    return (
        "vectorized"
        if options.get("vectorized")
        else "batched"
        if options.get("batched")
        else "point"
    )


def _outcome(residuals: Callable[..., Any], *arguments: Any) -> Outcome:
    returned = residuals(*arguments)
    return returned if isinstance(returned, Outcome) else Outcome(residuals=returned)


def _weighted(returned: Any, weighting: Weighting, layout: str) -> Outcome:
    outcome = returned if isinstance(returned, Outcome) else Outcome(residuals=returned)
    failed = outcome.residuals is None and np.isnan(outcome.value).all()
    return outcome if failed or weighting.changes_nothing else _Weighted(outcome, weighting, layout)


def _weighted_outcome(
    residuals: Callable[..., Any], weighting: Weighting, layout: str, joint: bool, *arguments: Any
) -> Any:
    returned = residuals(*arguments)
    if not joint:
        return _weighted(returned, weighting, layout)
    if not isinstance(returned, (tuple, list)) or len(returned) != 2:
        return returned
    return _weighted(returned[0], weighting, layout), returned[1]


def objective_of(
    residuals: Callable[..., Any], weighting: Weighting, options: SolveOptions
) -> Callable[..., Any]:
    joint = options.get("jac") is True
    if weighting.changes_nothing and not joint:
        # A checkpoint knows the objective by this form.
        return functools.partial(_outcome, residuals)
    return functools.partial(_weighted_outcome, residuals, weighting, _layout(options), joint)


def find_kept(
    residuals: Callable[..., Any], bounds: Any, options: SolveOptions
) -> tuple[NDArray[np.bool_] | None, int]:
    """Which residuals are a number at some point, if not all are; and the evaluations made."""
    layout, joint = _layout(options), options.get("jac") is True
    seen: list[NDArray[np.bool_]] = []

    def note(*arguments: Any) -> Any:
        returned = residuals(*arguments)
        outcome = _weighted(
            returned[0] if joint else returned, Weighting(None, "linear", 1, None), layout
        )
        if outcome.residuals is not None:
            seen.extend(~np.isnan(_rows(outcome, layout)))
        return outcome

    shared = ("args", "integrality", "constraints", "batched", "vectorized", "on_error")
    same: Any = {name: value for name, value in options.items() if name in shared}
    starts = _first_start(options.get("x0"))
    budget = min(_MOST_TRIED, int(options.get("max_evals") or 2 * _MOST_TRIED) // 2)
    if budget == 0:
        return None, 0
    tried = minimize(note, bounds, x0=starts, max_evals=budget, seed=0, progress=False, **same)
    kept = np.any(seen, axis=0) if seen else None
    return (None if kept is None or kept.all() or not kept.any() else kept), tried.nfev


def _first_start(x0: Any) -> Any:
    if hasattr(x0, "iloc"):
        return x0.iloc[:1] if x0.ndim == 2 else x0
    several = isinstance(x0, (list, tuple, np.ndarray)) and len(x0) and not np.isscalar(x0[0])
    return x0[0] if several else x0
