"""What a run returns."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._log.evaluations import Evaluations
from wolfcore._support.checks import Array, show
from wolfcore._support.deferred import deferred, may_defer
from wolfcore._support.text import printable

_MOST_LISTED = 6


class Status(enum.IntEnum):
    """Why a run ended.

    Attributes:
        RUNNING: It has not ended.
        MAX_ITER: It reached `max_iter`.
        MAX_EVALS: It reached `max_evals`.
        MAX_TIME: It reached `max_time`.
        TARGET: A feasible point was at least as good as `target`.
        PATIENCE: It found no better point in `patience` iterations.
        CONVERGED: The algorithm ended the run itself.
        CALLBACK: The callback ended it.
        INTERRUPTED: Ctrl-C ended it.
        EXHAUSTED: It tried every point, or found almost no new point to evaluate.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.GWO(pop_size=10).minimize(sum, [(0, 1)] * 2, max_iter=3, seed=1)
        >>> result.status.name
        'MAX_ITER'
    """

    RUNNING = 0
    MAX_ITER = 1
    MAX_EVALS = 2
    MAX_TIME = 3
    TARGET = 4
    PATIENCE = 5
    CONVERGED = 6
    CALLBACK = 7
    INTERRUPTED = 8
    EXHAUSTED = 9


@may_defer("positions")
@dataclass(frozen=True, eq=False, repr=False)
class History:
    """One entry for each iteration, and in a short run of `Auto` for each batch.

    Attributes:
        nfev: Evaluations so far.
        best: The value of the best point so far.
        mean: The mean of the iteration's finite values.
        a: The coefficient a, or None for an algorithm that has none.
        positions: With `history="full"`, the iteration's points as an (n, dim) array.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.GWO(pop_size=10).minimize(sum, [(0, 1)] * 2, max_iter=3, seed=1)
        >>> result.history.nfev.tolist()
        [10, 20, 30]
    """

    nfev: NDArray[np.int64]
    best: Array
    mean: Array
    a: Array | None
    positions: list[Array] | None

    def __len__(self) -> int:
        return len(self.nfev)

    def __repr__(self) -> str:
        return f"<History of {len(self)} iterations>"


def numbered_constraints(inequalities: int, equalities: int) -> list[str]:
    """The names that the core would give, for a result that was stored without."""
    return [*(f"g{k}" for k in range(inequalities)), *(f"h{k}" for k in range(equalities))]


def read_history(driver: _core.Driver, dim: int, full: bool) -> History:
    """Views of the core's rows, so that a callback costs the same at every iteration."""
    nfev, best, mean, a, flat = driver.history()
    if driver.inside_iteration:
        last_nfev, last_best, last_mean, last_a = driver.open_row()
        nfev = np.append(nfev, last_nfev)
        best = np.append(best, last_best)
        mean = np.append(mean, last_mean)
        a = a if np.isnan(last_a) else np.append(a, last_a)
    positions = deferred(lambda: np.split(flat.reshape(-1, dim), nfev)[:-1]) if full else None
    return History(nfev, best, mean, a if len(a) else None, positions)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best point of a run, and how the run went.

    Attributes:
        x: The best point evaluated. A named `Choice` appears as the index of its option.
        fun: The objective's value at `x`, without any penalty.
        params: `x` by name, or None if the variables have no names.
        maxcv: The largest constraint violation at `x`; 0 if it is feasible.
        success: Whether `x` is feasible and `fun` is finite.
        status: Why the run ended.
        message: The same in words.
        nfev: Points evaluated.
        njev: Gradients computed, with `jac`. With `jac=True` that is one for each point.
        nit: Iterations, the first pack and a last one that was cut short included. It is the
            length of the history.
        nfail: Evaluations that raised and were skipped.
        first_error: The exception of the first of those.
        population: The last pack, one point per row.
        seed: An integer that repeats the run.
        elapsed: Seconds spent.
        history: None with `history=False`.
        inequalities: Each inequality at `x`, in the order given; it is met if <= 0.
        equalities: Each equality at `x`, with its sign; it is met within its tolerance of 0.
        residuals: Those of the `Outcome` at `x`, or None.
        info: That of the `Outcome` at `x`, or None.
        standard_error: None unless `Auto` found the objective noisy. Then `x` is the estimated best
            point, `fun` is the mean of fresh values there, and this is the standard error of that
            mean; NaN if there is only one value.
        evaluations: Every evaluated point with its outputs, after the known ones. None unless the
            run has `log`, `known` or `history="full"`, or is `Auto`'s with at most 10,000
            evaluations.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.GWO(pop_size=10).minimize(sum, [(0, 1)] * 2, max_iter=3, seed=1)
        >>> result.success, result.nfev, result["nit"]
        (True, 30, 3)
    """

    x: Array
    fun: float
    params: dict[str, Any] | None
    maxcv: float
    success: bool
    status: Status
    message: str
    nfev: int
    nit: int
    nfail: int
    first_error: BaseException | None
    population: Array
    seed: int
    elapsed: float
    history: History | None
    inequalities: Array = field(default_factory=lambda: np.empty(0))
    equalities: Array = field(default_factory=lambda: np.empty(0))
    residuals: Array | None = None
    info: Any = None
    standard_error: float | None = None
    evaluations: Evaluations | None = None
    njev: int = 0
    _constraint_names: tuple[str, ...] = ()  # of the inequalities and then the equalities
    # Indices: of the active inequalities, the broken equalities, and the equalities that are met
    # only because the default tolerance is wide for them.
    _constraint_states: tuple[tuple[int, ...], ...] = ((), (), ())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had neither.
        vars(self).update({"inequalities": np.empty(0), "equalities": np.empty(0)} | state)

    @property
    def constraints(self) -> dict[str, float]:
        """Each constraint at `x` by its name. Those without are g0, g1, and for equalities h0."""
        values = [*self.inequalities.tolist(), *self.equalities.tolist()]
        return dict(zip(self._constraint_names or self._numbered(), values, strict=True))

    def _numbered(self) -> list[str]:
        return numbered_constraints(len(self.inequalities), len(self.equalities))

    def _listed(self, inequalities: Any, equalities: Any) -> str:
        named, numbered = list(self.constraints.items()), self._numbered()
        places = [(f"inequalities[{k}]", k) for k in inequalities]
        places += [(f"equalities[{k}]", len(self.inequalities) + k) for k in equalities]
        entries = [
            f"{place if named[k][0] == numbered[k] else printable(named[k][0])} = {named[k][1]:.3g}"
            for place, k in places
        ]
        more = len(entries) - _MOST_LISTED
        return ", ".join(entries[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")

    def keys(self) -> list[str]:
        """Lists the fields. As in SciPy, `result["x"]` is `result.x`.

        Returns:
            The names of the fields.
        """
        return [*(one.name for one in fields(self) if not one.name.startswith("_")), "constraints"]

    def __contains__(self, name: object) -> bool:
        names = self.keys()
        return name in names

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return getattr(self, name)

    def get(self, name: str, default: Any = None) -> Any:
        """Gives the field `name`, or `default` if there is none, as a dict does.

        Args:
            name: The name of a field.
            default: The answer for an unknown name.

        Returns:
            The field's value, or `default`.
        """
        return getattr(self, name) if name in self else default

    __iter__ = None  # or Python would iterate through __getitem__

    def __repr__(self) -> str:
        return "\n".join(f"{name:>8}: {value}" for name, value in self._summary().items())

    def _summary(self) -> dict[str, object]:
        rows: dict[str, object] = {
            "message": self.message,
            "success": self.success,
            "fun": self.fun,
        }
        if self.standard_error is not None and self.standard_error >= 0:
            rows["fun"] = f"{self.fun} +/- {self.standard_error:.2g}"
        if self.params is None or len(self.params) > 12:
            rows["x"] = np.array2string(self.x, precision=6, threshold=8, max_line_width=200)
        else:
            rows["params"] = self.params
        if self.maxcv:
            rows["maxcv"] = self.maxcv
        active, unmet, _ = self._constraint_states
        if broken := self._listed(np.flatnonzero(~(self.inequalities <= 0)), unmet):
            rows["broken"] = broken
        if active:
            rows["active"] = self._listed(active, ())
        if self.info is not None:
            rows["info"] = show(self.info)
        rows |= {"nit": self.nit, "nfev": self.nfev}
        if self.njev:
            rows["njev"] = self.njev
        if self.nfail:
            rows["nfail"] = self.nfail
        rows |= {"seed": self.seed, "elapsed": f"{self.elapsed:.3g} s"}
        return rows


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run.

    Attributes:
        result: The best point so far.

    Examples:
        >>> import wolfcore
        >>> try:
        ...     result = wolfcore.minimize(sum, [(0, 1)] * 2, max_evals=100)
        ... except wolfcore.Interrupted as interrupt:
        ...     result = interrupt.result
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        if np.ndim(self.result.fun):
            return f"the front of {self.result.nfev} evaluations has {len(self.result.x)} points"
        return f"the best value of {self.result.nfev} evaluations is {self.result.fun}"
