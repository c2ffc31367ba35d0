"""Adds error bars to a fit's result, and says where they mean little."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._fits.fit import Fit
from wolfcore._fits.uncertainty import Jacobian, Spread, spread_of
from wolfcore._fits.weighting import Weighting
from wolfcore._model.kinds import labels_of
from wolfcore._model.space import Space
from wolfcore._model.variables import Fractions
from wolfcore._run.result import Result
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array
from wolfcore._support.text import printable

# A point is nearly as good if it lies in the 95% confidence region of one parameter.
_NEARLY_AS_GOOD = 3.84
# In standard errors: so far away, the error bars would rule that point out.
_FAR = 5.0
_UNFINISHED = 0.5  # standard errors that are left to the minimum
# The growth of an error bar through correlation, beyond which parameters only trade off.
_TRADE_OFF = 30.0
_SAME = 1e-9  # relative: a difference that rounding can explain
_MOST_NAMED = 6


@dataclass(frozen=True)
class _Parameters:
    """One entry for each column of a point."""

    keys: list[Any]  # names, or else indices
    x: Array
    low: Array
    high: Array
    discrete: NDArray[np.bool_]

    @classmethod
    def of(cls, space: Space, x: Array) -> _Parameters:
        low, high, step = space.table[:, :3].T
        keys: list[Any] = [] if space.names else list(range(len(x)))
        for name, kind, span in space.variables():
            width = span.stop - span.start
            parts = labels_of(kind) if isinstance(kind, Fractions) else ()
            keys += [name] if width == 1 else [f"{name}.{part}" for part in parts or range(width)]
        return cls(keys, x, low, high, (step > 0) & (low < high))

    def label(self, j: int) -> str:
        key = self.keys[j]
        return key if isinstance(key, str) else f"x[{key}]"

    def listed(self, marked: NDArray[np.bool_], values: Array | None = None) -> str:
        return _listed(
            [
                printable(self.label(j)) + ("" if values is None else f" = {values[j]:.6g}")
                for j in np.flatnonzero(marked).tolist()
            ]
        )

    def at_bound(self, stderr: Array) -> NDArray[np.bool_]:
        gap = np.minimum(self.x - self.low, self.high - self.x)
        reach = np.where(np.isfinite(stderr), 1e-3 * stderr, 0)
        free: NDArray[np.bool_] = (stderr != 0) & (self.low < self.high) & ~self.discrete
        return (gap <= reach) & free


def _listed(entries: list[str]) -> str:
    more = len(entries) - _MOST_NAMED
    return ", ".join(entries[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def missing_readings(result: Result) -> str | None:
    """Names the likely cause, if no point had a value."""
    if result.residuals is None or math.isfinite(result.fun):
        return None
    absent = ~np.isfinite(result.residuals)
    if absent.all() or not absent.any():
        return None
    places = _listed([str(k) for k in np.flatnonzero(absent).tolist()])
    return (
        f"No point had a finite value. At x, the residuals that are not finite are those at "
        f"{places}. If those readings are missing, make them NaN and pass nan_policy='omit'."
    )


@dataclass(frozen=True)
class ErrorBars:
    """Turns each result of a run into a `Fit`."""

    weighting: Weighting
    absolute_sigma: bool

    def __call__(self, result: Result, state: RunState) -> Fit:
        parameters = _Parameters.of(state.plan.space, result.x)
        measured = result.success and state.plan.algorithm == "auto"
        findings = _core.fits.sensitivity(state.driver) if measured else None
        count = len(result.x)
        found: dict[str, Any] = {"covariance": np.full((count, count), np.nan), "undetermined": []}
        if findings is None:
            notes = [missing_readings(result) or _why_none(result, state)]
        else:
            with np.errstate(all="ignore"):
                found, notes = self._estimate(result, parameters, findings)
        stderr = np.sqrt(found["covariance"].diagonal())
        with np.errstate(all="ignore"):
            correlation = np.clip(found["covariance"] / np.outer(stderr, stderr), -1, 1)
        named = result.params if isinstance(result.params, dict) else {}
        values = map(named.get, parameters.keys, result.x.tolist())
        remarks = _remarks(parameters, stderr, found["undetermined"])
        return Fit(
            **{one.name: getattr(result, one.name) for one in fields(result)},
            **found,
            stderr=stderr,
            correlation=correlation,
            _rows=tuple(zip(map(parameters.label, range(count)), values, remarks, strict=True)),
            _notes=tuple(notes),
        )

    def _estimate(
        self, result: Result, parameters: _Parameters, findings: dict[str, Any]
    ) -> tuple[dict[str, Any], list[str]]:
        jacobian = Jacobian(*(findings[name] for name in Jacobian._fields))
        given = result.residuals
        spread = spread_of(
            jacobian, None if given is None else self.weighting.curvature_factors(given)
        )
        freedom = len(jacobian.residuals) - len(spread.axes) - parameters.discrete.sum()
        variance = 1.0 if self.absolute_sigma else result.fun / freedom if freedom > 0 else math.inf
        axes = spread.axes * math.sqrt(variance)
        covariance = (spread.axes.T @ spread.axes) * variance
        unknown = parameters.discrete | spread.free
        covariance[unknown] = covariance[:, unknown] = np.nan
        covariance[spread.free, spread.free] = np.inf
        stderr = np.sqrt(covariance.diagonal())
        loose = spread.free.copy()
        if math.isfinite(variance):
            loose |= _barely_fixed(parameters, stderr, spread.alone * math.sqrt(variance))

        # Residuals of exact data are rounding errors, which grow with the model's own size.
        size = np.nansum(np.where(spread.alone > 0, parameters.x / spread.alone, 0) ** 2)
        rounding = _SAME * (result.fun + _SAME * size)
        rivals = np.reshape(findings["rivals"], (-1, len(stderr)))
        excess = findings["rival_values"] - result.fun
        blur = np.linalg.norm(spread.axes, axis=0) * math.sqrt(rounding)
        apart = abs(rivals - parameters.x) > _FAR * (stderr + blur)
        apart |= parameters.discrete & (rivals != parameters.x)
        near = apart.any(axis=1) & (excess <= _NEARLY_AS_GOOD * variance + rounding)

        notes = self._notes(result, parameters, stderr, loose)
        if math.isinf(variance):
            notes.append("There are no more readings than parameters, so give absolute_sigma=True.")
        elif not notes and _is_unfinished(parameters, spread, variance):
            notes.append("The search had not reached the minimum. Give a larger max_evals.")
        for k in np.flatnonzero(near)[:1]:
            notes.append(
                f"Another point fits {'as' if excess[k] <= rounding else 'nearly as'} well: "
                f"{parameters.listed(apart[k], rivals[k])}. The errors do not cover it."
            )
        found = {
            "covariance": covariance,
            "undetermined": [parameters.keys[j] for j in np.flatnonzero(loose)],
            "_axes": axes,
            "_freedom": int(freedom),
            "_rounding": rounding,
            "_twins": rivals[near & (excess <= rounding)],
        }
        return found, notes

    def _notes(
        self, result: Result, parameters: _Parameters, stderr: Array, loose: NDArray[np.bool_]
    ) -> list[str]:
        notes = []
        if loose.any():
            notes.append(
                f"Undetermined: {parameters.listed(loose)}. The data do not fix these parameters: "
                "other values fit as well."
            )
        if (bound := parameters.at_bound(stderr)).any():
            notes.append(
                f"At a bound: {parameters.listed(bound)}. The errors take no account of bounds, "
                "so they are only a rough guide."
            )
        if result._constraint_states[0]:
            notes.append(
                "An inequality constraint is active. The errors take no account of it, so they are "
                "only a rough guide."
            )
        if parameters.discrete.any():
            notes.append(
                f"Discrete, and so without an error: {parameters.listed(parameters.discrete)}. "
                "The other errors take these values as known."
            )
        kept = self.weighting.kept
        given = result.residuals
        if kept is not None and given is not None and np.isfinite(given[~kept]).any():
            notes.append(
                "Some readings were left out because the model, not the data, gave NaN. "
                "Give an x0 at which the model works."
            )
        return notes


def _barely_fixed(parameters: _Parameters, stderr: Array, alone: Array) -> NDArray[np.bool_]:
    """The data say less than the bounds do, or do not even give a parameter's size."""
    signed = (parameters.low >= 0) | (parameters.high <= 0)
    traded = signed & (stderr > abs(parameters.x)) & (stderr > _TRADE_OFF * alone)
    return traded | (
        (stderr > parameters.high - parameters.low) & (parameters.low < parameters.high)
    )


def _is_unfinished(parameters: _Parameters, spread: Spread, variance: float) -> bool:
    move = abs(spread.step @ spread.axes)
    size = abs(parameters.x) + np.minimum(parameters.high - parameters.low, 1)
    far = np.linalg.norm(spread.step) > _UNFINISHED * math.sqrt(variance)
    return bool(far and (move > _SAME * size).any())


def _remarks(parameters: _Parameters, stderr: Array, undetermined: list[Any]) -> list[str]:
    marks = {
        "undetermined": [key in undetermined for key in parameters.keys],
        "at a bound": parameters.at_bound(stderr),
        "discrete": parameters.discrete,
        "fixed": parameters.low == parameters.high,
    }
    return [
        ", ".join(word for word, marked in marks.items() if marked[j]) for j in range(len(stderr))
    ]


def _why_none(result: Result, state: RunState) -> str:
    if not result.success:
        return "There are no errors, as no feasible point was found."
    if result.standard_error is not None:
        return "There are no errors, as the model gives other values at each call."
    if state.plan.space.table[:, 2].all():
        return "There are no errors, as all parameters are discrete."
    if state.plan.algorithm != "auto" or state.plan.penalty is not None:
        return (
            "Only the default method measures errors, and not with a penalty. Give it this x as x0."
        )
    return "There are no errors, as the run had no evaluations left to measure them at this x."
