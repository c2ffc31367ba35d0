"""The methods for several objectives, and `pareto`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NoReturn, cast

from wolfcore._algorithms.base import Algorithm, core_defaults
from wolfcore._algorithms.baselines import Auto
from wolfcore._algorithms.preset import Preset
from wolfcore._model.directions import as_parameters, read_directions
from wolfcore._model.plan import Method
from wolfcore._model.problem import Problem
from wolfcore._run import ask_tell, solve
from wolfcore._run.front import Front
from wolfcore._support import checks

_MOGWO = core_defaults("mogwo")
_NSGA2 = core_defaults("nsga2")

_NOT_FOR_FRONTS = {
    "target": "no single value says that a front is good enough; stop from a callback",
    "penalty": "constraints are always ranked by their violation",
    "maximize": "give directions=['max', 'max', ...]",
}


@dataclass(frozen=True)
class ParetoAlgorithm(Algorithm):
    """An algorithm for 2 to 10 objectives. Give it to `wolfcore.pareto` as `method`."""

    def minimize(self, *_: Any, **__: Any) -> NoReturn:
        """Raises `TypeError`, as does `maximize`."""
        name = type(self).__name__
        raise TypeError(
            f"{name} takes several objectives: write wolfcore.pareto(fun, bounds, method={name}())"
        )

    maximize = minimize

    def start(
        self,
        bounds: Any,
        *,
        directions: Sequence[str] | None = None,
        max_points: int | None = None,
        **options: Any,
    ) -> ask_tell.Run:
        """Begins a run whose caller evaluates the points, through `ask` and `tell`.

        Args:
            bounds: As for `Algorithm.start`.
            directions: As for `wolfcore.pareto`.
            max_points: As for `wolfcore.pareto`.
            **options: As for `Algorithm.start`.

        Returns:
            A `Run`. Its `tell` takes one row of objectives per point, and its `result` gives a
            `Front`.
        """
        method = self._method_for(bounds, directions, max_points, options)
        return ask_tell.start(method, bounds, False, cast(Any, options))

    def _method_for(
        self, subject: object, directions: object, max_points: object, options: dict[str, Any]
    ) -> Method:
        for name, reason in _NOT_FOR_FRONTS.items():
            if (given := options.pop(name, None)) is not None and given is not False:
                raise TypeError(f"{name} does not apply to several objectives: {reason}")
        words = read_directions(directions)
        if isinstance(subject, Problem):
            count = subject._spec().objectives
            if count == 1:
                raise ValueError(f"{subject.name} has one objective; use wolfcore.minimize")
            if len(words := words or ("min",) * count) != count:
                raise ValueError(
                    f"directions has {len(words)} entries for {subject.name}'s {count} objectives"
                )
        parameters = {**self._parameters, **as_parameters(words)}
        if max_points is not None:
            parameters["max_points"] = checks.whole("max_points", max_points)
        return Method(self._name, parameters)


@dataclass(frozen=True)
class MOGWO(ParetoAlgorithm):
    """The multi-objective grey wolf optimizer (Mirjalili, Saremi, Mirjalili and Coelho 2016).

    It has the steps of its authors' code. Its budget is 200 iterations.

    Attributes:
        pop_size: Wolves.
        archive_size: The points from which leaders are drawn. It does not limit the result.
        cells: The cells of the archive's grid along each objective, from 3 to 64.
        inflation: How far the grid reaches past each end of the archive, as a share of its range.
        leader_pressure: A leader's cell is drawn with the weight members ** -leader_pressure.
        deletion_pressure: A cell loses a member with the weight members ** deletion_pressure.

    Examples:
        >>> import wolfcore
        >>> method = wolfcore.MOGWO()
        >>> front = wolfcore.pareto(wolfcore.problems.get("zdt1"), method=method, max_evals=1000)
        >>> front.success, front.fun.shape[1]
        (True, 2)
    """

    _name = "mogwo"
    pop_size: int = _MOGWO["pop_size"]
    _: KW_ONLY
    archive_size: int = _MOGWO["archive_size"]
    cells: int = _MOGWO["cells"]
    inflation: float = _MOGWO["inflation"]
    leader_pressure: float = _MOGWO["leader_pressure"]
    deletion_pressure: float = _MOGWO["deletion_pressure"]


@dataclass(frozen=True)
class NSGA2(ParetoAlgorithm):
    """NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002). Its budget is 200 iterations.

    Attributes:
        pop_size: Members, and children per iteration; at least 4.
        crossover_rate: The probability that two parents are crossed.
        crossover_eta: The distribution index of simulated binary crossover. 15 is the fastest.
        mutation_eta: That of polynomial mutation, which changes one variable on average.

    Examples:
        >>> import wolfcore
        >>> method = wolfcore.NSGA2()
        >>> front = wolfcore.pareto(wolfcore.problems.get("zdt1"), method=method, max_evals=1000)
        >>> front.success, front.fun.shape[1]
        (True, 2)
    """

    _name = "nsga2"
    pop_size: int = _NSGA2["pop_size"]
    _: KW_ONLY
    crossover_rate: float = _NSGA2["crossover_rate"]
    crossover_eta: float = _NSGA2["crossover_eta"]
    mutation_eta: float = _NSGA2["mutation_eta"]


@dataclass(frozen=True)
class ParetoAuto(ParetoAlgorithm):
    """The default for several objectives: models first, then an evolution and local searches.

    It plans for the budget that it is given, by default 20,000 evaluations. With a small budget,
    Gaussian processes choose the points, which takes milliseconds for each.

    Attributes:
        batch_size: The points that can be evaluated at once; every batch is a multiple of it. Set
            it to the number of workers.

    Examples:
        >>> import wolfcore
        >>> method = wolfcore.ParetoAuto()
        >>> front = wolfcore.pareto(wolfcore.problems.get("zdt1"), method=method, max_evals=1000)
        >>> front.success, front.fun.shape[1]
        (True, 2)
    """

    _name = "pareto_auto"
    batch_size: int | None = None


PARETO_ALGORITHMS: dict[str, ParetoAlgorithm] = {
    "auto": ParetoAuto(),
    "mogwo": MOGWO(),
    "nsga2": NSGA2(),
}


def find_pareto(name: str) -> ParetoAlgorithm | None:
    letters = "".join(filter(str.isalnum, name.lower()))
    return PARETO_ALGORITHMS.get({"nsgaii": "nsga2", "paretoauto": "auto"}.get(letters, letters))


def resolve_pareto(method: object) -> ParetoAlgorithm:
    if isinstance(method, ParetoAlgorithm):
        return method
    if isinstance(method, Auto):
        return ParetoAuto(method.batch_size)
    if not isinstance(method, str):
        raise TypeError(
            "for several objectives, method must be 'auto', 'mogwo', 'nsga2', or an algorithm such "
            f"as MOGWO(), got {checks.show(method)}"
        )
    if (found := find_pareto(method)) is None:
        raise ValueError(
            checks.unknown_name("method for several objectives", method, PARETO_ALGORITHMS)
        )
    return found


def pareto(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    method: str | Algorithm = "auto",
    directions: Sequence[str] | None = None,
    max_points: int | None = None,
    **options: Any,
) -> Front:
    """Searches the bounds for the best trade-offs between 2 to 10 objectives.

    Args:
        fun: Returns a sequence with one number for each objective, or an `Outcome` whose value is
            that. A point with a NaN or an infinity among them counts as failed. With
            `batched=True` it returns (n, m), and with `vectorized=True` (m, n).
        bounds: As for `minimize`.
        method: "auto", "mogwo", "nsga2", or an algorithm such as `NSGA2(pop_size=40)`.
        directions: "min" or "max" for each objective. By default all are minimised.
        max_points: A larger front is thinned evenly to this size, with its extremes. The default
            is 10,000.
        **options: Those of `Algorithm.minimize`, except for `target` and `penalty`. Only the
            default has an asynchronous form. `patience` counts iterations in which no point joins
            the front, and `callback` gets a `Front`.

    Returns:
        A `Front`.

    Raises:
        Interrupted: On Ctrl-C, with the front so far.

    Examples:
        >>> import wolfcore
        >>> def distances(x):
        ...     return x @ x, (x - 1) @ (x - 1)
        >>> front = wolfcore.pareto(distances, [(-5, 5)] * 2, max_evals=2000, seed=1)
        >>> front.pick().x.round(1).tolist()
        [0.5, 0.5]
    """
    if isinstance(fun, Preset):
        options |= {"directions": directions, "max_points": max_points}
        return cast(Front, fun._solve(resolve_pareto(method), bounds, "pareto", options))
    chosen = resolve_pareto(method)._method_for(fun, directions, max_points, options)
    return cast(Front, solve.solve(chosen, fun, bounds, False, cast(Any, options), True))
