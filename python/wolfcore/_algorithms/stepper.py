"""Takes a user's generator from one `yield` to the next, and names the line of each mistake."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, NoReturn

import numpy as np

from wolfcore._algorithms.pack import Floats, Pack, Search
from wolfcore._support import checks

Steps = Generator[Any, Pack, object]

_FLOAT = np.dtype(np.float64)


class Stepper:
    """One run of a generator. cpp/bindings/generators.cpp calls the methods."""

    def __init__(
        self, name: str, begin: Callable[[Search], Steps], low: Floats, high: Floats, seed: int
    ) -> None:
        self._name = name
        self._search = Search(low, high, seed)
        steps: Any = begin(self._search)
        self._steps, self._frame = steps, steps.gi_frame  # A frame keeps its last line at the end.
        self._fault: BaseException | None = None

    def first(self) -> Floats:
        return self._next(None)

    def send(self, x: Floats, scores: Floats, slack: float, progress: float) -> Floats:
        search = self._search
        search._slack, search.progress = slack, progress
        return self._next(Pack(x, scores, search))

    def refuse_nan(self, points: Floats) -> NoReturn:
        i, j = np.argwhere(np.isnan(points))[0]
        self._fault = ValueError(f"{self._place()} yielded NaN, in variable {j} of point {i}")
        raise self._fault

    def refuse_replay(self) -> NoReturn:
        raise ValueError(
            f"{self._place()} yielded other points than in the saved run. Its code or NumPy has "
            "changed, or it draws random numbers from elsewhere than search.rng"
        )

    def refuse_saving(self, most_bytes: int) -> NoReturn:
        raise MemoryError(
            f"a run of {self._name} is saved with all its scores, and these have passed the limit "
            f"of {most_bytes >> 20} MiB"
        )

    def _next(self, pack: Pack | None) -> Floats:
        if self._fault is not None:
            raise RuntimeError(f"{self._name} cannot go on after {self._fault!r}") from self._fault
        try:
            try:
                points = self._steps.send(pack)
            except StopIteration:
                raise RuntimeError(
                    f"{self._place()} returned before the run had ended. An algorithm yields "
                    "points until it is stopped: loop with `while True`, and take schedules from "
                    "search.progress"
                ) from None
            return self._checked(points)
        except BaseException as fault:
            self._fault = fault
            raise

    def _checked(self, given: Any) -> Floats:
        plain = type(given) is np.ndarray and given.dtype is _FLOAT
        points: Floats = given if plain else self._converted(given)
        dim = self._search.dim
        if points.ndim != 2 or points.shape[1] != dim or not len(points):
            hint = "; yield one point as [x]" if points.shape == (dim,) else ""
            raise ValueError(
                f"{self._place()} yielded the shape {points.shape}, but points must have the "
                f"shape (n, {dim}) with n at least 1{hint}"
            )
        return points

    def _converted(self, given: Any) -> Floats:
        if isinstance(given, Pack):
            raise TypeError(f"{self._place()} yielded a pack; yield its points, pack.x")
        try:
            return np.asarray(given).astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            raise TypeError(
                f"{self._place()} yielded {checks.show(given)}, which is no array of real numbers"
            ) from None

    def _place(self) -> str:
        steps, frame = self._steps, self._frame
        while inner := getattr(steps := getattr(steps, "gi_yieldfrom", None), "gi_frame", None):
            frame = inner
        return f"{self._name} ({frame.f_code.co_filename}, line {frame.f_lineno})"
