"""The algorithms that a paper compares with.

The classes named in capitals, such as WOA, are compiled algorithms like `wolfcore.GWO`. They need
no extra, and their default budget is 10,000 evaluations per variable.

>>> from wolfcore.rivals import WOA
>>> WOA().minimize(lambda x: x @ x, [(-5, 5)] * 3, max_evals=3000, seed=1).fun < 1e-6
True

A `Rival` brings an optimizer of another library into `wolfcore.compare`. It sees its problem only
through an `Objective`, which counts the evaluations, keeps the best point and ends the run at
`max_evals`. What the other library itself reports is not used.
"""

from __future__ import annotations

import inspect
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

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
from wolfcore._study.rival import Objective, Rival
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require

__all__ = [
    "AO",
    "AOA",
    "AVOA",
    "CS",
    "EO",
    "FDA",
    "FPA",
    "GA",
    "GSA",
    "HPSOGWO",
    "IGWO",
    "MFO",
    "MPSO",
    "SCA",
    "SOGWO",
    "TLBO",
    "WOA",
    "Mealpy",
    "Objective",
    "Rival",
    "ScipyDE",
]

_SCIPY_OPTIONS = (
    "strategy",
    "popsize",
    "mutation",
    "recombination",
    "init",
    "updating",
    "tol",
    "atol",
    "polish",
)
_MEALPY_MAX_EPOCH = 100_000


class ScipyDE(Rival):
    """SciPy's `differential_evolution`, as a rival in a study.

    Args:
        **options: SciPy's `strategy`, `popsize` (a multiple of the dimension), `mutation`,
            `recombination`, `init`, `updating`, `tol`, `atol` and `polish`. By default `tol` is 0
            and `polish` is False, so that the budget ends the run.

    Examples:
        >>> import wolfcore
        >>> rival = wolfcore.rivals.ScipyDE(strategy="rand1bin")
        >>> study = wolfcore.compare(rival, "branin", runs=2, max_evals=90, seed=1)
        >>> study.to_frame()["nfev"].tolist()
        [90, 90]
    """

    def __init__(self, **options: Any) -> None:
        require("scipy.optimize", "study")
        _check_options(options, _SCIPY_OPTIONS)
        self.options = options

    def solve(self, objective: Objective, seed: int) -> None:
        solver = require("scipy.optimize", "study").differential_evolution
        seed_name = "rng" if "rng" in inspect.signature(solver).parameters else "seed"
        options = {"tol": 0, "polish": False, **self.options, seed_name: seed}
        with np.errstate(invalid="ignore", over="ignore"):  # SciPy takes the spread of infinities.
            solver(objective, objective.bounds, maxiter=objective.max_evals, **options)


class Mealpy(Rival):
    """An optimizer of mealpy 3, as a rival in a study.

    Args:
        optimizer: Its class, or the name of the class, such as "OriginalWOA".
        pop_size: The size of its population.
        **options: Further keywords for that class. mealpy's schedules run over `epoch`. By default
            that fills the budget at `pop_size` evaluations per epoch. Give `epoch` for an optimizer
            that makes more or fewer.
    """

    def __init__(self, optimizer: str | type, *, pop_size: int = 30, **options: Any) -> None:
        mealpy = _import_mealpy()
        if isinstance(optimizer, str):
            known = mealpy.get_all_optimizers(verbose=False)
            if optimizer not in known:
                # Most names are the algorithm's letters after a long word such as "Original".
                alike = [name for name in known if name.lower().endswith(optimizer.lower())]
                raise ValueError(unknown_name("mealpy optimizer", optimizer, alike or known))
            optimizer = known[optimizer]
        if not (isinstance(optimizer, type) and issubclass(optimizer, mealpy.Optimizer)):
            raise TypeError(f"optimizer must be a mealpy class or its name, got {optimizer!r}")
        # mealpy takes any keyword without complaint, so a misspelt one would be ignored.
        parameters = inspect.signature(optimizer).parameters.values()
        _check_options(options, [p.name for p in parameters if p.kind is not p.VAR_KEYWORD])
        self.optimizer: Any = optimizer
        self.options = {"pop_size": pop_size, **options}
        self.optimizer(**self.options)

    @property
    def name(self) -> str:
        return str(self.optimizer.__name__)

    def solve(self, objective: Objective, seed: int) -> None:
        epochs = -(-objective.max_evals // self.options["pop_size"]) - 1
        model = self.optimizer(**{"epoch": min(max(epochs, 1), _MEALPY_MAX_EPOCH), **self.options})
        low, high = objective.bounds.T
        problem = {
            "obj_func": objective,
            "bounds": _import_mealpy().FloatVar(lb=low.tolist(), ub=high.tolist()),
            "minmax": "min",
            "log_to": None,
        }
        # Some of mealpy's optimizers draw from NumPy's global generator besides their own.
        state = np.random.get_state()  # noqa: NPY002
        np.random.seed(seed)  # noqa: NPY002
        try:
            model.solve(problem, seed=seed)
        finally:
            np.random.set_state(state)  # noqa: NPY002


def _import_mealpy() -> Any:
    try:
        return __import__("mealpy")
    except ImportError as error:
        raise ImportError("this rival needs mealpy; install it with: pip install mealpy") from error


def _check_options(options: Mapping[str, object], known: Collection[str]) -> None:
    for name in options:
        if name not in known:
            raise ValueError(unknown_name("option", name, known))
