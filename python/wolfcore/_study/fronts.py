"""Studies of problems with several objectives. The value of a run is an indicator of its front."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.fronts import pareto
from wolfcore._model.directions import read_directions, signs_of
from wolfcore._run.front import Front
from wolfcore._support import checks, indicators
from wolfcore._support.checks import Array
from wolfcore.problems._fronts import ParetoProblem

INDICATORS = ("hypervolume", "igd+")
# The keys of a problem that say how its fronts are measured, and are no arguments of `pareto`.
MEASURE_KEYS = ("true_front", "reference", "indicator")

_REFERENCE = 1.1  # in each objective, where the true front spans 0 to 1
_LONG_RUN = 200_000
_CURVE_POINTS = 20


def has_several_objectives(fun: object, options: Mapping[str, Any]) -> bool:
    return isinstance(fun, ParetoProblem) or bool(options.keys() & {"directions", *MEASURE_KEYS})


class Indicator:
    """Measures the fronts of one problem. Less is better, as for any value in a study."""

    def __init__(self, fun: object, options: Mapping[str, Any]) -> None:
        self._name = options.get("indicator", INDICATORS[0])
        if self._name not in INDICATORS:
            raise ValueError(checks.unknown_name("indicator", str(self._name), INDICATORS))
        directions = read_directions(options.get("directions"))
        self._given = next((key for key in ("true_front", "reference") if key in options), None)
        self._known = self._given is not None or getattr(fun, "_has_true_front", False)
        if self._given is not None:
            dense = sparse = _read_values(self._given, options)
        elif not isinstance(fun, ParetoProblem) or "max" in directions:
            raise ValueError(
                "fronts need a fixed measure: give the problem a 'reference' point for the "
                "hypervolume, or the best known values as its 'true_front'"
            )
        else:
            dense, sparse = _best_known_fronts(fun)
        if self._given == "reference" and self._name != "hypervolume":
            raise ValueError("igd+ needs the problem's 'true_front', not a 'reference' point")
        count = dense.shape[1]
        if directions and len(directions) != count:
            raise ValueError(f"directions has {len(directions)} entries for {count} objectives")
        self._signs = signs_of(directions or ("min",) * count)
        self._dense, self._sparse = dense * self._signs, sparse * self._signs
        self._low, self._span = self._dense.min(axis=0), np.ptp(self._dense, axis=0)
        if self._given != "reference" and not self._span.all():
            raise ValueError("the true front must have more than one value in each objective")

    @property
    def best_known(self) -> float | None:
        return None if self._given == "reference" else 0.0

    @property
    def note(self) -> str:
        front = "true front" if self._known else f"front of a run of {_LONG_RUN:,} evaluations"
        if self._given == "reference":
            return "The value is the hypervolume with a minus sign, so less is better."
        if self._name == "igd+":
            return f"The value is IGD+, with each objective scaled to the {front}."
        return f"The value is the share of the hypervolume of the {front} that a run misses."

    def __call__(self, front: Front) -> float:
        if not len(front):
            return np.inf
        if len(front.directions) != len(self._signs):
            raise ValueError(
                f"fun returned {len(front.directions)} objectives, "
                f"but {self._given} has {len(self._signs)}"
            )
        values = front.fun * self._signs
        if self._given == "reference":
            return -indicators.hypervolume(values, self._dense[0])
        if self._name == "igd+":
            return indicators.igd_plus(self._scaled(values), self._scaled(self._sparse))
        return 1 - self._volume(values) / self._whole_volume

    @functools.cached_property
    def _whole_volume(self) -> float:
        return self._volume(self._dense)

    def _volume(self, values: Array) -> float:
        return indicators.hypervolume(self._scaled(values), np.full(len(self._low), _REFERENCE))

    def _scaled(self, values: Array) -> Array:
        return np.asarray((values - self._low) / self._span)


def _read_values(key: str, options: Mapping[str, Any]) -> Array:
    if "true_front" in options and "reference" in options:
        raise ValueError("give the problem a 'true_front' or a 'reference' point, not both")
    values = checks.real_array(key, options[key])
    wanted = 1 if key == "reference" else 2
    if values.ndim != wanted or min(values.shape) < 2 or not np.isfinite(values).all():
        form = "one for each objective" if key == "reference" else "one row a point"
        raise ValueError(f"{key} must hold finite numbers, {form}; got {checks.show(options[key])}")
    return np.atleast_2d(values)


def _best_known_fronts(problem: ParetoProblem) -> tuple[Array, Array]:
    """A dense front for the hypervolume, and a sparse one for IGD+."""
    if problem._has_true_front:
        dense = problem.true_front(100_000 if problem.objectives <= 3 else 5_000)
        return dense, problem.true_front(1000)
    dense = pareto(problem, max_evals=_LONG_RUN, seed=0, progress=False).fun
    return dense, dense[:: max(1, len(dense) // 1000)]


def run_front(
    method: Algorithm, fun: Any, options: Mapping[str, Any], indicator: Indicator
) -> dict[str, Any]:
    """The fields of a run's record. Its point is the front's compromise for equal weights."""
    arguments = {key: value for key, value in options.items() if key not in MEASURE_KEYS}
    curve: dict[int, float] = {}
    evaluations, iterations = options["max_evals"], options["max_iter"]

    def measure(front: Front) -> None:
        done = max(front.nit / (iterations or np.inf), front.nfev / (evaluations or np.inf))
        due = done * _CURVE_POINTS >= len(curve) if done else front.nit % 10 == 1
        if due:
            curve[front.nfev] = indicator(front)

    front = pareto(fun, method=method, callback=measure, history=False, **arguments)
    curve[front.nfev] = value = indicator(front)
    point = front.pick().x if len(front) else front.closest
    return {
        **{name: getattr(front, name) for name in ("maxcv", "success", "nfev", "nit")},
        "fun": value,
        "x": np.empty(0) if point is None else point,
        "curve_nfev": np.array(list(curve), dtype=np.float64),
        "curve_best": np.array(list(curve.values())),
    }
