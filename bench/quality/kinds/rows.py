"""The rows of the benchmark: a kind of problem, its budgets and its peers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from bench.quality.kinds import cutest, discrete, fits, landscapes, methods
from bench.quality.kinds.task import Array, Objective, Task

PARTS = ("tune", "report")
Case = tuple[str, Callable[[str, int], Task]]


@dataclass(frozen=True)
class Row:
    title: str
    # They fall to the two parts in turn.
    cases: list[Case]
    # The peers at each budget. The slow ones are left out of the large budgets.
    peers: dict[int, tuple[str, ...]]
    auto: methods.Method = methods.AUTO
    per_variable: bool = True
    # The first and the last target, as powers of ten.
    decades: tuple[int, int] = (2, -8)
    objective: Callable[[Task, int, float], Objective] = Objective
    # The row whose runs of the peers stand for this one's.
    peers_of: str = ""

    @property
    def targets(self) -> np.ndarray:
        first, last = self.decades
        return np.logspace(first, last, 5 * (first - last) + 1)

    def score(self, errors: Array) -> Array:
        """The share of the targets that each error reaches."""
        return (errors[..., None] <= self.targets).mean(axis=-1)

    def budget_text(self, budget: int) -> str:
        return f"{budget:,}" + ("" if self.per_variable else " in all")

    def part(self, name: str) -> list[Case]:
        return self.cases[PARTS.index(name) :: 2]


def cases_of(make: Callable[[str, int], Task], names: Iterable[str]) -> list[Case]:
    return [(name, make) for name in names]


def _bowls(*endings: str) -> list[str]:
    return [f"{name}/{ending}" for ending in endings for name in landscapes.BOWLS]


_CONSTRAINED = [*cutest.DESIGNS, *cutest.MINIMA["inequalities"], *cutest.MINIMA["equalities"]]
_DISTURBED = [*cutest.DESIGNS[:6], *list(cutest.MINIMA["inequalities"])[::5]]
_MULTIMODAL = "branin six_hump_camel goldstein_price foxholes hartmann_3 hartmann_6 shekel_5"
_MULTIMODAL += " shekel_10 ackley/2 ackley/4 rastrigin/3 rastrigin/2 griewank/2 griewank/6"
_MULTIMODAL += " penalized_1/4 penalized_2/3 schwefel_2_26/2 schwefel_2_26/3 alpine_1/3 salomon/2"
_MULTIMODAL += " michalewicz/2 michalewicz/5"
_SMALL = cases_of(landscapes.built_in, _MULTIMODAL.split())
_SMALL += cases_of(landscapes.wells, [f"wells/{dim}" for dim in (2, 3, 5, 4, 8, 10)])
_SMALL += cases_of(cutest.task, cutest.MINIMA["bounds"])
_TUNING = "rr rrr rrc ric rric riic rrricc rrriic rrrriic rrriicc rrrriiicc rrrrriiicc"
_APPLICATIONS = cases_of(landscapes.application, landscapes.APPLICATIONS)
_FITS = cases_of(fits.task, fits.MODELS)

ROWS = {
    "constrained": Row(
        "Smooth constraints, equalities too",
        cases_of(cutest.task, _CONSTRAINED),
        {100: ("SLSQP", "COBYQA", "COBYLA"), 2000: ("SLSQP",)},
    ),
    **{
        how: Row(
            f"Constraints that are {how}",
            cases_of(cutest.disturbed, [f"{name}/{how}" for name in _DISTURBED]),
            {500: ("CMAES", "LSHADE")},
        )
        for how in cutest.DISTURBANCES
    },
    "fit": Row(
        "Regression with wide bounds",
        _FITS,
        {200: ("least_squares", "DFO-LS"), 2000: ("least_squares",)},
        auto=methods.AUTO_FIT,
    ),
    "squares": Row("The same, given only the sum of squares", _FITS, {200: ("L-BFGS-B",)}),
    "small": Row(
        "Small multimodal problems",
        _SMALL,
        dict.fromkeys((10, 25, 100), ("COBYQA", "DIRECT", "dual_annealing")),
    ),
    "tuning": Row(
        "Model tuning, with integers and choices",
        cases_of(landscapes.tuning, [f"tuning/{kinds}" for kinds in _TUNING.split()]),
        dict.fromkeys((30, 100), ("TPE",)),
        per_variable=False,
        decades=(0, -3),
    ),
    "bits": Row(
        "100 bits", cases_of(discrete.task, discrete.ON_BITS), {100: ("(1+1) EA",)}, decades=(0, -3)
    ),
    "choices": Row(
        "30 unordered choices",
        cases_of(discrete.task, discrete.ON_CHOICES),
        {100: ("(1+1) EA",)},
        decades=(0, -3),
    ),
    "noise": Row(
        "Noise of 1%",
        cases_of(landscapes.noisy, _bowls("3/1", "8/1", "5/0")),
        {500: ("pycma, means of 4",)},
    ),
    "batch": Row(
        f"{methods.SLOTS} points at once, 100 rounds",
        cases_of(landscapes.bowl, _bowls("5", "12")) + _APPLICATIONS,
        {100 * methods.SLOTS: (f"CMAES({methods.SLOTS})",)},
        auto=methods.AUTO_IN_ROUNDS,
        per_variable=False,
    ),
    "mixed": Row(
        "Mixed integers",
        cases_of(landscapes.mixed_integer, _bowls("8", "16")),
        {200: ("pycma",)},
    ),
    "materials": Row(
        "Unordered choices beside real variables",
        cases_of(landscapes.materials, _bowls("2", "7")),
        {300: ("pycma",)},
    ),
    "rugged": Row("Rugged applications", _APPLICATIONS, {1000: ("CMAES", "LSHADE")}),
}
