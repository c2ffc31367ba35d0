"""What all algorithms share."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

from wolfcore._algorithms import scipy_method
from wolfcore._algorithms.preset import Preset
from wolfcore._model.plan import Method, Parameters
from wolfcore._run import ask_tell, solve
from wolfcore._run.options import RunOptions, SolveOptions
from wolfcore._run.result import Result
from wolfcore._support import checks

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Algorithm = TypeVar("_Algorithm", bound="Algorithm")

# By the type of a parameter's default. The core checks the ranges.
_CHECKS: dict[type, Callable[[str, Any], Any]] = {
    int: checks.whole,
    float: checks.real,
    bool: checks.flag,
    tuple: checks.pair,
    str: checks.word,
}


@functools.cache
def core_defaults(name: str) -> dict[str, Any]:
    """The defaults of an algorithm's parameters, which are written in the core only."""
    return dict(Method(name, {}).blueprint().parameters)


@dataclasses.dataclass(frozen=True)
class Algorithm:
    """The base class of all algorithms: a set of parameters that cannot be changed.

    It holds no state of a run, so one object can serve many runs.

    Examples:
        >>> import wolfcore
        >>> method = wolfcore.GWO(pop_size=10)
        >>> [method.minimize(sum, [(0, 1)] * 2, max_iter=n).nfev for n in (5, 8)]
        [50, 80]
    """

    _name: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for name, optional, check in _checks(cast(type, type(self))):
            value = getattr(self, name)
            if value is not None or not optional:
                object.__setattr__(self, name, check(name, value))
        self._method().blueprint()

    def _method(self) -> Method:
        """An algorithm that the core does not know by name gives its own `configure` here."""
        return Method(self._name, self._parameters)

    def _with(self: _Algorithm, **changes: Any) -> _Algorithm:
        """A copy with other settings. Defaults that depend on those follow them."""
        return dataclasses.replace(self, **changes)

    @property
    def _parameters(self) -> Parameters:
        return {
            field.name: value
            for field in _fields(type(self))
            if (value := getattr(self, field.name)) is not None
        }

    def minimize(
        self, fun: Callable[..., Any], bounds: Any = None, **options: Unpack[SolveOptions]
    ) -> Result:
        """Searches the bounds for the least value of `fun`.

        Args:
            fun: `fun(x, *args)`, which returns a number or an `Outcome`; a `Problem`, which brings
                its bounds and constraints; a numba function; or a ctypes function pointer.
            bounds: A list with a (low, high) pair, `Real`, `Integer`, `Binary` or `Choice` for each
                variable; `scipy.optimize.Bounds`; or a dict from names to the same entries. With a
                dict, `fun` gets a dict.

        Keyword Args:
            args: A tuple of further arguments for `fun`.
            jac: `jac(x, *args)`, which returns the gradient; or True if `fun` returns
                `(value, gradient)`. Only `Auto` uses it.
            x0: One point or several, evaluated unchanged in the first batch.
            integrality: True for each variable that is an integer.
            constraints: One or a list of: a function that means `g(x) <= 0`, an `Inequality`, an
                `Equality`, or SciPy's `NonlinearConstraint`, `LinearConstraint` and dicts, with
                SciPy's signs.
            penalty: Steer by `fun + penalty * (sum of violations)`, not by feasibility rules.
            cache: True answers a repeated point from memory, outside `nfev` and `max_evals`. None
                means True for `Auto` if any variable is discrete, and False otherwise.
            max_iter: Iterations. Each evaluates `pop_size` points; the first pack is the first.
            max_evals: Evaluations; never exceeded.
            max_time: Seconds. Without one of these three, the algorithm's own budget applies.
            target: Stop once a feasible point is at least this good.
            patience: Stop after this many iterations without a better point.
            seed: An integer, `SeedSequence` or `Generator`. `rng` is its synonym.
            batched: `fun` and the constraints take (n, dim), one point per row.
            vectorized: They take (dim, n), as in SciPy.
            workers: A count (-1 for all cores), an `Executor`, a Dask `Client` or a map.
            asynchronous: Give each worker a new point as soon as it is free. A seed then does not
                repeat the run.
            eval_timeout: Seconds after which one evaluation is killed, with its programs, and
                counts in `nfail`. Evaluations then always run in other processes.
            callback: Called with the result after each iteration; by `Auto` with at most 500
                evaluations, after each batch. A true return value or `StopIteration` ends the run.
            progress: True, False, or None for a bar on a terminal once a run has lasted 2 s.
            checkpoint: A file to save the run to, and to resume from if it exists. No finished
                evaluation is repeated.
            log: A CSV file that gets a row as soon as an evaluation ends. A log that exists is
                continued.
            known: Earlier evaluations: a log's path, `Evaluations`, a DataFrame or a list of
                dicts. They inform the search, can be the answer, and count in no budget.
            on_error: "raise", or "skip" to rank a point whose evaluation raised as the worst.
            history: True for one row per iteration, False, or "full" for every position too.

        Returns:
            A `Result` with the best point `x` and its value `fun`.

        Raises:
            Interrupted: On Ctrl-C, with the best point so far.
        """
        return _solve(self, fun, bounds, False, options)

    def maximize(
        self, fun: Callable[..., Any], bounds: Any = None, **options: Unpack[SolveOptions]
    ) -> Result:
        """Like `minimize`, for the greatest value. All values keep the sign that `fun` gives.

        Args:
            fun: The objective, as for `minimize`.
            bounds: As for `minimize`.
            **options: As for `minimize`.

        Returns:
            A `Result` with the best point `x` and its value `fun`.
        """
        return _solve(self, fun, bounds, True, options)

    def start(
        self, bounds: Any, *, maximize: bool = False, **options: Unpack[RunOptions]
    ) -> ask_tell.Run:
        """Begins a run whose caller evaluates the points, through `ask` and `tell`.

        Args:
            bounds: As for `minimize`, or a `Problem`.
            maximize: True searches for the greatest value.
            **options: The stop rules, `x0`, `integrality`, `constraints`, `penalty`, `cache`,
                `seed`, `rng`, `history`, `log` and `known`, as for `minimize`.

        Returns:
            A `Run`.
        """
        sense = checks.flag("maximize", maximize)
        return ask_tell.start(_method_of(self), bounds, sense, options)

    def __call__(self, fun: Callable[..., Any], x0: Any, **keywords: Any) -> Any:
        """Makes the algorithm a `method` for `scipy.optimize.minimize`."""
        return scipy_method.minimize_for_scipy(
            self.minimize, self._name == "auto", fun, x0, **keywords
        )


_fields: Callable[[type], tuple[dataclasses.Field[Any], ...]] = functools.lru_cache(
    dataclasses.fields
)


@functools.lru_cache
def _checks(kind: type[Algorithm]) -> list[tuple[str, bool, Callable[[str, Any], Any]]]:
    """Each parameter's name, whether it may be None, and its check."""
    defaults, found = core_defaults(kind._name), []
    for field in _fields(kind):
        # Only a number may have no default in the core.
        unset = 0.0 if str(field.type).startswith("float") else 0
        check = _CHECKS[type(defaults.get(field.name, unset))]
        found.append((field.name, field.default is None, check))
    return found


def _solve(
    algorithm: Algorithm, fun: Any, bounds: Any, maximize: bool, options: SolveOptions
) -> Result:
    method = _method_of(algorithm)
    if isinstance(fun, Preset):
        caller = "maximize" if maximize else "minimize"
        return cast(Result, fun._solve(algorithm, bounds, caller, dict(options)))
    return solve.solve(method, fun, bounds, maximize, options)


def _method_of(algorithm: object) -> Method:
    if not isinstance(algorithm, Algorithm):
        raise TypeError("the algorithm lacks its parentheses: write VAGWO().minimize(...)")
    return algorithm._method()
