"""The voltage regulator's step response and its metrics."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._support.checks import Array
from wolfcore.problems._simulation import Simulation

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_RISE_LEVELS = 0.1, 0.9
_SETTLING_BAND = 0.02


class StepResponse(NamedTuple):
    """The terminal voltage after a unit step, at equally spaced times in seconds."""

    time: Array
    voltage: Array


class StepMetrics(NamedTuple):
    """Figures of a step response against the set point 1. One that does not exist is None.

    Attributes:
        itae: The integral of t |1 - voltage| up to the horizon, which is the cost.
        overshoot: The highest voltage less 1, in per cent.
        rise_time: Seconds from first reaching 0.1 to first reaching 0.9.
        peak_time: The time of the highest voltage.
        settling_time: The time of the last entry into 1 ± 0.02.
        unstable_poles: Above 0, the loop is unstable and has none of the other figures.
    """

    itae: float | None
    overshoot: float | None
    rise_time: float | None
    peak_time: float | None
    settling_time: float | None
    unstable_poles: int


class Regulator(Simulation):
    """`avr_fopid`: a generator's voltage regulator with a fractional-order PID controller."""

    def step_response(self, x: ArrayLike) -> StepResponse:
        """The response from time 0 to the horizon. Raises ValueError if the loop is unstable."""
        point = self._one_point(x)
        poles, step, _, voltage = _core.models.step_response(self._compiled, point)
        if poles:
            raise ValueError(
                f"the loop is unstable at x = {point}, with {poles} poles in the right "
                "half-plane, so its step response is not computed"
            )
        return StepResponse(step * np.arange(len(voltage), dtype=np.float64), voltage)

    def metrics(self, x: ArrayLike) -> StepMetrics:
        """ITAE, overshoot, and the rise, peak and settling times."""
        poles, step, itae, voltage = _core.models.step_response(self._compiled, self._one_point(x))
        if poles:
            return StepMetrics(None, None, None, None, None, poles)
        overshoot, peak_time = _peak(voltage, step)
        return StepMetrics(
            itae, overshoot, _rise_time(voltage, step), peak_time, _settling_time(voltage, step), 0
        )


def _crossing(voltage: Array, before: int, level: float) -> float:
    """Where the line from sample `before` to the next one meets the level, in samples."""
    return float(before + (level - voltage[before]) / (voltage[before + 1] - voltage[before]))


def _rise_time(voltage: Array, step: float) -> float | None:
    if voltage.max() < _RISE_LEVELS[1]:
        return None
    start, end = (
        _crossing(voltage, int(np.argmax(voltage >= level)) - 1, level) for level in _RISE_LEVELS
    )
    return step * (end - start)


def _settling_time(voltage: Array, step: float) -> float | None:
    last_outside = int(np.flatnonzero(np.abs(voltage - 1) > _SETTLING_BAND)[-1])
    if last_outside == len(voltage) - 1:
        return None
    edge = 1 + _SETTLING_BAND if voltage[last_outside] > 1 else 1 - _SETTLING_BAND
    return step * _crossing(voltage, last_outside, edge)


def _peak(voltage: Array, step: float) -> tuple[float, float] | tuple[None, None]:
    """The overshoot and its time, from a parabola through the highest sample and its neighbours."""
    top = int(np.argmax(voltage))
    if top in (0, len(voltage) - 1):
        return None, None
    before, highest, after = (float(sample) for sample in voltage[top - 1 : top + 2])
    offset = (after - before) / (2 * ((highest - before) + (highest - after)))
    return 100 * (highest + offset * (after - before) / 4 - 1), step * (top + offset)
