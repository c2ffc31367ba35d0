"""What all algorithms share."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

from wolfcore import _core
from wolfcore._algorithms import scipy_method
from wolfcore._model.plan import Parameters
from wolfcore._run import ask_tell, solve
from wolfcore._run.options import RunOptions, SolveOptions
from wolfcore._run.result import Result
from wolfcore._support import checks

if TYPE_CHECKING:
    from typing_extensions import Unpack

# By a field's annotation. Anything else is one of several words. The core checks the ranges.
_CHECK_OF_TYPE: dict[str, Callable[[str, Any], Any]] = {
    "int": checks.whole,
    "float": checks.real,
    "bool": checks.flag,
    "tuple[float, float]": checks.pair,
}


@dataclasses.dataclass(frozen=True)
class Algorithm:
    """An immutable set of parameters. It holds no run state, so one object serves many runs."""

    _name: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value, kind = getattr(self, field.name), str(field.type)
            if value is None and kind.endswith(" | None"):
                continue
            check = _CHECK_OF_TYPE.get(kind.removesuffix(" | None"), checks.word)
            object.__setattr__(self, field.name, check(field.name, value))
        _core.parallel_option(self._name, self._parameters)

    @property
    def _parameters(self) -> Parameters:
        given = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {name: value for name, value in given.items() if value is not None}

    def minimize(
        self, fun: Callable[..., Any], bounds: Any = None, **options: Unpack[SolveOptions]
    ) -> Result:
        """Searches the bounds for the least value of `fun`.

        Args:
            fun: `fun(x, *args) -> float`; a `Problem`, which brings its bounds and constraints; a
                numba function; or a ctypes function pointer.
            bounds: A (low, high) pair for each variable, `scipy.optimize.Bounds`, or a dict from
                names to pairs, `Real`, `Integer` or `Choice`. With a dict, `fun` gets a dict.

        Keyword Args:
            args: A tuple of further arguments for `fun`.
            x0: One point or several, evaluated unchanged in the first batch.
            integrality: True for each variable that is an integer.
            constraints: One or a list of: a function that means `g(x) <= 0`, an `Equality`, or
                SciPy's `NonlinearConstraint`, `LinearConstraint` and dicts, with SciPy's signs.
            penalty: Steer by `fun + penalty * (sum of violations)`, not by feasibility rules.
            max_iter: Iterations. Each evaluates `pop_size` points; the first pack is the first.
            max_evals: Evaluations; never exceeded.
            max_time: Seconds. Without one of these three, the algorithm's own budget applies.
            target: Stop once a feasible point is at least this good.
            patience: Stop after this many iterations without a better point.
            seed: An integer, `SeedSequence` or `Generator`. `rng` is its synonym.
            batched: `fun` and the constraints take (n, dim), one point a row.
            vectorized: They take (dim, n), as in SciPy.
            workers: A count (-1 for all cores), an `Executor`, a Dask `Client` or a map.
            callback: Called with the result after each iteration. A true return value or
                `StopIteration` ends the run.
            progress: True, False, or None for a bar on a terminal once a run has lasted 2 s.
            checkpoint: A file to save to about every 5 s, and to resume from if it exists.
            on_error: "raise", or "skip" to rank a point whose evaluation raised as the worst.
            history: True for a row an iteration, False, or "full" for every position too.

        Raises:
            Interrupted: On Ctrl-C, with the best point so far.
        """
        return solve.solve(*_configuration(self), fun, bounds, False, options)

    def maximize(
        self, fun: Callable[..., Any], bounds: Any = None, **options: Unpack[SolveOptions]
    ) -> Result:
        """Like `minimize`, for the greatest value. All values keep the sign that `fun` gives."""
        return solve.solve(*_configuration(self), fun, bounds, True, options)

    def start(
        self, bounds: Any, *, maximize: bool = False, **options: Unpack[RunOptions]
    ) -> ask_tell.Run:
        """Begins a run whose caller evaluates the points, through `ask` and `tell`.

        `bounds` may be a `Problem`. The stop rules, `x0`, `integrality`, `constraints`, `penalty`,
        `seed`, `rng` and `history` are as for `minimize`.
        """
        sense = checks.flag("maximize", maximize)
        return ask_tell.start(*_configuration(self), bounds, sense, options)

    def __call__(self, fun: Callable[..., Any], x0: Any, **keywords: Any) -> Any:
        """Makes the algorithm a `method` for `scipy.optimize.minimize`."""
        return scipy_method.minimize_for_scipy(self.minimize, fun, x0, **keywords)


def _configuration(algorithm: object) -> tuple[str, Parameters]:
    if not isinstance(algorithm, Algorithm):
        raise TypeError("the algorithm lacks its parentheses: write VAGWO().minimize(...)")
    return algorithm._name, algorithm._parameters
