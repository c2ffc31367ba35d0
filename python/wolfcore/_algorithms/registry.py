"""Algorithms by name, and the module's own `minimize` and `maximize`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.baselines import CMAES, DE, LSHADE, PSO, Auto
from wolfcore._algorithms.papers import AGWO, BGWO, FSGWO, GBO, GWO, IGBO, VAGWO
from wolfcore._algorithms.rivals import (
    AO,
    AOA,
    AVOA,
    CS,
    EO,
    FDA,
    FPA,
    GA,
    GSA,
    HPSOGWO,
    IGWO,
    MFO,
    MPSO,
    SCA,
    SOGWO,
    TLBO,
    WOA,
)
from wolfcore._run.options import SolveOptions
from wolfcore._run.result import Result
from wolfcore._support import checks

if TYPE_CHECKING:
    from typing_extensions import Unpack

RIVALS = {
    kind._name: kind()
    for kinds in (
        (WOA, SCA, MFO, GSA, GA, CS, TLBO, FPA, EO, IGWO),
        (AOA, AO, FDA, AVOA, SOGWO, HPSOGWO, MPSO),
    )
    for kind in kinds
}
# These take any variables.
ALGORITHMS: dict[str, Algorithm] = {
    "gwo": GWO(),
    "vagwo": VAGWO(),
    "agwo": AGWO(),
    "agwo_delta": AGWO(three_point=True),
    "fsgwo": FSGWO(),
    "gbo": GBO(),
    "igbo": IGBO(),
    "pso": PSO(),
    "de": DE(),
    "lshade": LSHADE(),
    "cmaes": CMAES(),
    "auto": Auto(),
    **RIVALS,
}
BIT_ALGORITHMS: dict[str, Algorithm] = {"bgwo": BGWO(), "bgwo1": BGWO(variant=1)}
ALL_ALGORITHMS = ALGORITHMS | BIT_ALGORITHMS


def find(name: str) -> Algorithm | None:
    """Case, hyphens and underscores do not count, so `CMA-ES` and `I-GWO` are found."""
    wanted = _letters(name)
    return next((each for key, each in ALL_ALGORITHMS.items() if _letters(key) == wanted), None)


def _letters(name: str) -> str:
    return name.lower().replace("-", "").replace("_", "")


def resolve(method: object) -> Algorithm:
    if isinstance(method, Algorithm):
        return method
    if not isinstance(method, str):
        raise TypeError(
            f"method must be a name or an algorithm such as VAGWO(), got {checks.show(method)}"
        )
    if (found := find(method)) is None:
        raise ValueError(checks.unknown_name("method", method, ALL_ALGORITHMS))
    return found


def minimize(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    method: str | Algorithm = "auto",
    **options: Unpack[SolveOptions],
) -> Result:
    """Searches the bounds for the least value of `fun`.

    Args:
        fun: A function of one point that returns a number or an `Outcome`; or a `Problem`.
        bounds: A list with a (low, high) pair or a variable such as `Integer` for each variable.
            With a dict from names to such entries, `fun` gets a dict.
        method: An algorithm such as `VAGWO(pop_size=50)`, or its name.
        **options: Those of `Algorithm.minimize`, such as `constraints`, `max_evals` and `seed`.

    Returns:
        A `Result` with the best point `x` and its value `fun`.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.minimize(lambda x: (x[0] - 2) ** 2, [(-5, 5)], max_evals=300, seed=1)
        >>> result.x.round(3).tolist()
        [2.0]
    """
    return resolve(method).minimize(fun, bounds, **options)


def maximize(
    fun: Callable[..., Any],
    bounds: Any = None,
    *,
    method: str | Algorithm = "auto",
    **options: Unpack[SolveOptions],
) -> Result:
    """Like `minimize`, for the greatest value.

    Args:
        fun: The objective, as for `minimize`.
        bounds: As for `minimize`.
        method: An algorithm such as `VAGWO(pop_size=50)`, or its name.
        **options: Those of `Algorithm.minimize`, such as `constraints`, `max_evals` and `seed`.

    Returns:
        A `Result` with the best point `x` and its value `fun`.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.maximize(lambda x: x[0] * (4 - x[0]), [(0, 4)], max_evals=300, seed=1)
        >>> round(result.fun, 3)
        4.0
    """
    return resolve(method).maximize(fun, bounds, **options)
