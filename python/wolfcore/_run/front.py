"""What a run with several objectives returns."""

from __future__ import annotations

import functools
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._log.evaluations import Evaluations
from wolfcore._model.directions import directions_in, signs_of
from wolfcore._model.kinds import flat_columns
from wolfcore._model.plan import Plan
from wolfcore._model.space import Space
from wolfcore._run.result import Result, Status, numbered_constraints
from wolfcore._support import checks, indicators
from wolfcore._support.checks import Array
from wolfcore._support.deferred import deferred, may_defer
from wolfcore._support.extras import require
from wolfcore._support.text import printable

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_PRINTED_POINTS = 7


@dataclass(frozen=True, eq=False)
class FrontPoint:
    """One point of a front.

    Attributes:
        index: Its row in the front.
        x: Its variables.
        fun: Its objectives.
        params: `x` by name, or None if the variables have no names.
        inequalities: Each inequality at `x`.
        equalities: Each equality at `x`.
        info: That of its `Outcome`, or None.
        constraints: The inequalities and equalities by name.

    Examples:
        >>> import wolfcore
        >>> front = wolfcore.pareto(lambda x: (x[0], 1 - x[0]), [(0, 1)], max_evals=500, seed=1)
        >>> front[0].fun.round(1).tolist()
        [0.0, 1.0]
    """

    index: int
    x: Array
    fun: Array
    params: dict[str, Any] | None
    inequalities: Array
    equalities: Array
    info: Any
    _constraint_names: tuple[str, ...] = field(default=(), repr=False)

    @property
    def constraints(self) -> dict[str, float]:
        counts = len(self.inequalities), len(self.equalities)
        values = [*self.inequalities.tolist(), *self.equalities.tolist()]
        names = self._constraint_names or numbered_constraints(*counts)
        return dict(zip(names, values, strict=True))


@may_defer("size", "positions")
@dataclass(frozen=True, eq=False)
class FrontHistory:
    """One entry for each iteration.

    Attributes:
        nfev: Evaluations so far.
        size: The points of the front so far, before any thinning.
        positions: With `history="full"`, the iteration's points as an (n, dim) array.
    """

    nfev: NDArray[np.int64]
    size: NDArray[np.int64]
    positions: list[Array] | None

    def __len__(self) -> int:
        return len(self.nfev)


_OF_POINTS = ("x", "fun", "inequalities", "equalities", "info", "_names")


@may_defer(*_OF_POINTS)
@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """The feasible points that no other evaluated point dominates, and how the run went.

    The rows go from the best value of the first objective to the worst. Of points with equal
    values, only the first that was evaluated is there. `front[i]` is one `FrontPoint`.

    Attributes:
        x: The (n, dim) points. A named `Choice` appears as the index of its option.
        fun: Their (n, m) objectives, with the signs that `fun` gave.
        directions: "min" or "max" for each objective.
        inequalities: One row per point, in the order given.
        equalities: One row per point, in the order given.
        info: For each point, that of its `Outcome`, or None.
        success: Whether the front has a point.
        maxcv: 0 if it has; else the largest violation at `closest`.
        closest: If the front is empty, the point that violates the constraints least; else None.
        status: Why the run ended.
        message: The same in words. It also says if the front was thinned.
        nfev: Points evaluated.
        nit: Iterations.
        nfail: Evaluations that raised and were skipped.
        first_error: The exception of the first of those.
        seed: An integer that repeats the run.
        elapsed: Seconds spent.
        history: None with `history=False`.
        evaluations: Every evaluated point, as for a `Result`; or None.

    Examples:
        >>> import wolfcore
        >>> front = wolfcore.pareto(lambda x: (x[0], 1 - x[0]), [(0, 1)], max_evals=500, seed=1)
        >>> front.fun[[0, -1]].round(1).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
    """

    x: Array
    fun: Array
    directions: tuple[str, ...]
    inequalities: Array
    equalities: Array
    info: list[Any]
    success: bool
    maxcv: float
    closest: Array | None
    status: Status
    message: str
    nfev: int
    nit: int
    nfail: int
    first_error: BaseException | None
    seed: int
    elapsed: float
    history: FrontHistory | None
    _space: Space
    _nearest: Result  # of the point that is nearest to feasible
    _names: tuple[str, ...]  # of the constraints

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older pickles have no names.
        vars(self).update({"_names": ()} | state)

    @property
    def evaluations(self) -> Evaluations | None:
        return self._nearest.evaluations

    @property
    def constraints(self) -> dict[str, Array]:
        """The column of each inequality and equality, by its name."""
        counts = self.inequalities.shape[1], self.equalities.shape[1]
        names = self._names or numbered_constraints(*counts)
        return dict(zip(names, [*self.inequalities.T, *self.equalities.T], strict=True))

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, index: int) -> FrontPoint:
        if not -len(self) <= checks.whole("index", index, -(2**62)) < len(self):
            raise IndexError(f"the front has {len(self)} points, so there is no point {index}")
        i = int(index) % len(self)
        params = self._space.labelled(self.x[i])
        x, fun, inequalities, equalities = (
            rows[i].copy() for rows in (self.x, self.fun, self.inequalities, self.equalities)
        )
        return FrontPoint(i, x, fun, params, inequalities, equalities, self.info[i], self._names)

    @property
    def params(self) -> list[dict[str, Any]] | None:
        """Each point by name, or None if the variables have no names."""
        return (
            list(map(self._space.labelled, self.x))
            if self._space.names or self._space.items
            else None
        )

    def pick(self, weights: ArrayLike | None = None) -> FrontPoint:
        """The best compromise for how much each objective matters.

        Each objective is scaled from 0 at its best on the front to 1 at its worst. The point whose
        largest weighted value is least wins. So units do not matter, and any point can be chosen,
        even where the front is not convex.

        Args:
            weights: One number of at least 0 for each objective. By default they are equal.

        Returns:
            A `FrontPoint`.

        Examples:
            >>> import wolfcore
            >>> front = wolfcore.pareto(lambda x: (x[0], 1 - x[0]), [(0, 1)], seed=1)
            >>> front.pick([3, 1]).fun.round(2).tolist()
            [0.25, 0.75]
        """
        if not len(self):
            raise ValueError(f"the front is empty, so there is nothing to pick. {self.message}")
        shares = self._one_each(
            "weights", np.ones(len(self.directions)) if weights is None else weights
        )
        if (shares < 0).any() or not shares.any():
            raise ValueError(f"weights must be at least 0 and not all 0, got {shares.tolist()}")
        halves = self.fun * signs_of(self.directions) / 2  # Their differences cannot overflow.
        spans = np.ptp(halves, axis=0)
        scaled = (halves - halves.min(axis=0)) / np.where(spans > 0, spans, 1)
        worst = (scaled * (shares / shares.max())).max(axis=1)
        return self[int(np.lexsort((scaled.sum(axis=1), worst))[0])]

    def hypervolume(self, reference: ArrayLike, *, exact: bool | None = None) -> float:
        """The volume between the front and a reference point. More is better.

        Args:
            reference: One value for each objective, with its own sign. Only points that are better
                in every objective count.
            exact: By default the volume is exact up to four objectives, and above that if the
                front is small. Otherwise it is estimated. True can then take hours.

        Returns:
            The volume; 0 for an empty front.

        Examples:
            >>> import wolfcore
            >>> front = wolfcore.pareto(lambda x: (x[0], 1 - x[0]), [(0, 1)], seed=1)
            >>> round(front.hypervolume([1, 1]), 3)
            0.5
        """
        wanted = None if exact is None else checks.flag("exact", exact)
        if not self.directions:
            return 0.0
        signs = signs_of(self.directions)
        corner = self._one_each("reference", reference) * signs
        return indicators.hypervolume(self.fun * signs, corner, wanted)

    def to_frame(self, objectives: Sequence[str] | None = None) -> pd.DataFrame:
        """One row per point: the objectives, then the variables.

        Args:
            objectives: The names of the objectives; by default f1, f2 and so on. Variables without
                names are x1, x2 and so on.

        Returns:
            A pandas DataFrame.

        Examples:
            >>> import wolfcore
            >>> front = wolfcore.pareto(lambda p: (p["a"], -p["a"]), {"a": (0, 1)}, max_evals=99)
            >>> list(front.to_frame(["cost", "loss"]))
            ['cost', 'loss', 'a']
        """
        pandas = require("pandas", "study")
        variables = self._variable_columns(self.x)
        names = self._objective_names(objectives)
        if objectives is None and variables.keys() & set(names):
            names = [f"objective {k + 1}" for k in range(len(names))]
        for name in names:
            if name in variables or names.count(name) > 1:
                raise ValueError(f"two columns would be named {name!r}; rename the objective")
        frame: pd.DataFrame = pandas.DataFrame(
            dict(zip(names, self.fun.T, strict=True)) | variables
        )
        return frame

    def _objective_names(self, given: Sequence[str] | None) -> list[str]:
        count = len(self.directions)
        if given is None:
            return [f"f{k + 1}" for k in range(count)]
        if isinstance(given, str) or (count and len(given) != count):
            raise ValueError(f"one name is needed for each of {count} objectives, got {given!r}")
        return [checks.word("an objective's name", name) for name in given][:count]

    def _variable_columns(self, points: Array) -> dict[str, Any]:
        if self._space.names:
            return flat_columns(replace(self._space, by_name=True).batch_argument(points, False))
        return {f"x{j + 1}": column for j, column in enumerate(points.T)}

    def _one_each(self, name: str, given: ArrayLike) -> Array:
        numbers = checks.real_array(name, given)
        if numbers.shape != (len(self.directions),) or not np.isfinite(numbers).all():
            raise ValueError(
                f"{name} must be {len(self.directions)} finite numbers, one for each objective, "
                f"got {checks.show(given)}"
            )
        return numbers

    def _table(self) -> list[str]:
        """A few points from one end of the front to the other."""
        rows = np.unique(np.linspace(0, len(self) - 1, _PRINTED_POINTS).round().astype(int))
        names = zip(self._objective_names(None), self.directions, strict=True)
        columns: list[tuple[str, Any]] = [("", rows)]
        columns += zip((f"{name} ({way})" for name, way in names), self.fun[rows].T, strict=True)
        if self.x.shape[1] + len(self.directions) <= 8:
            columns += self._variable_columns(self.x[rows]).items()
        cells = [
            [name, *(f"{v:.6g}" if isinstance(v, float) else checks.show(v) for v in one.tolist())]
            for name, one in columns
        ]
        aligned = ([cell.rjust(max(map(len, column))) for cell in column] for column in cells)
        return [printable("  ".join(line)) for line in zip(*aligned, strict=True)]

    def __repr__(self) -> str:
        rows: dict[str, object] = {"message": self.message, "success": self.success}
        rows["points"] = len(self)
        if self.maxcv:
            rows["maxcv"] = self.maxcv
        rows |= {"nit": self.nit, "nfev": self.nfev}
        if self.nfail:
            rows["nfail"] = self.nfail
        rows |= {"seed": self.seed, "elapsed": f"{self.elapsed:.3g} s"}
        lines = [f"{name:>8}: {value}" for name, value in rows.items()]
        return "\n".join([*lines, "", *self._table()] if len(self) else lines)


def _points_of(driver: _core.Driver, space: Space) -> dict[str, Any]:
    fields = driver.front()
    infos: list[Any] = [None] * len(fields["fun"])
    for place, info in fields["info"].items():
        infos[place] = json.loads(info)
    inequalities, equalities = fields["names"]
    return fields | {
        "x": space.numbers(fields["x"]),
        "info": infos,
        "_names": (*inequalities, *equalities),
    }


def read_front(driver: _core.Driver, nearest: Result, plan: Plan) -> Front:
    """`nearest` holds the run's counts. The points must be settled before the run goes on."""
    points = functools.cache(functools.partial(_points_of, driver, plan.space))

    def later(name: str) -> Any:
        return deferred(lambda: points()[name])

    directions = directions_in(plan.parameters) or ("min",) * driver.objectives
    history = None
    if (rows := nearest.history) is not None:
        size = deferred(lambda: rows.best.astype(np.int64))
        history = FrontHistory(rows.nfev, size, deferred(lambda: rows.positions))
    known = not nearest.success and not np.isnan(nearest.x[0])
    shared = "success maxcv status message nfev nit nfail first_error seed elapsed"
    return Front(
        **{name: later(name) for name in _OF_POINTS},
        **{name: getattr(nearest, name) for name in shared.split()},
        directions=directions,
        closest=nearest.x if known else None,
        history=history,
        _space=plan.space,
        _nearest=nearest,
    )
