"""The problems of the quality benchmark, and their split into a tuning and a reporting part."""

from collections.abc import Callable
from dataclasses import dataclass

import minionpy
import numpy as np

from bench.quality import classic
from bench.quality.classic import Array
from wolfcore import problems

PARTS = ("tune", "report", "outside")
BUDGETS = (20, 200, 2_000, 10_000)  # evaluations a dimension
_RUNS = {5: 3, 10: 2, 20: 2, 30: 1, 50: 1}  # by dimension

# These hold Weierstrass's function, which costs as much as all the others together.
_TEN_DIMENSIONS_ONLY = {("cec2014", 6), ("cec2014", 26), ("cec2014", 27)}


@dataclass(frozen=True)
class Case:
    """One function at one dimension."""

    suite: str
    function: str
    dim: int
    kind: str

    @property
    def name(self) -> str:
        return f"{self.suite}/{self.function}"

    @property
    def half_width(self) -> float:
        return 100.0 if self.suite.startswith("cec") else 5.0

    def runs(self, budget: int) -> range:
        """The largest budget is dear: it gets one run, and none above 20 dimensions."""
        return range(_RUNS[self.dim] if budget < BUDGETS[-1] else int(self.dim <= 20))

    def errors(self, run: int) -> Callable[[Array], Array]:
        """Return a function that gives each row's distance in value from the minimum."""
        if self.suite == "classic":
            name, form = self.function.split("/")
            return classic.instance(name, form, self.dim, run)
        if self.suite in ("cec2014", "cec2017"):
            problem = problems.get(f"{self.suite}_f{self.function}", self.dim)
            least = problem.best_known
            return lambda points: problem(points) - least
        suites = {"cec2022": minionpy.CEC2022Functions, "bbob": minionpy.BBOB2009Functions}
        function = suites[self.suite](int(self.function), self.dim)
        return lambda points: np.array(function(points.tolist())) - function.f_opt


def _cec_kind(suite: str, number: int) -> str:
    first_hybrid, first_composition = (17, 23) if suite == "cec2014" else (11, 21)
    if number >= first_hybrid:
        return "hybrid" if number < first_composition else "composition"
    if (suite, number) in {("cec2014", 8), ("cec2014", 10), ("cec2017", 6)}:
        return "multimodal, unrotated"
    return "unimodal" if number <= 3 else "multimodal, rotated"


def _classic_kind(name: str, form: str) -> str:
    if name in classic.UNIMODAL:
        return "unimodal"
    return "multimodal, unrotated" if form == "shifted" else "multimodal, rotated"


def cases(part: str) -> list[Case]:
    """Return one part. Classic and CEC functions fall to "tune" and "report" in turn.

    BBOB and CEC2022 are "outside": they are kept for independent checks, so never tune on them.
    """
    if part == "outside":
        bbob = [Case("bbob", str(k), dim, "BBOB") for dim in (5, 20) for k in range(1, 25)]
        return bbob + [Case("cec2022", str(k), 10, "CEC2022") for k in range(1, 13)]
    parity = PARTS.index(part)
    chosen = [
        Case("classic", f"{name}/{form}", dim, _classic_kind(name, form))
        for dim in (5, 20, 50)
        for i, name in enumerate(classic.HALF_WIDTHS)
        for j, form in enumerate(classic.FORMS)
        if (i + j) % 2 == parity
    ]
    chosen += [
        Case(suite, str(number), dim, _cec_kind(suite, number))
        for dim in (10, 30)
        for offset, suite in enumerate(("cec2014", "cec2017"))
        for number in range(1, 31)
        if (number + offset) % 2 == parity
        and (suite, number) != ("cec2017", 2)  # withdrawn by the organisers
        and (dim == 10 or (suite, number) not in _TEN_DIMENSIONS_ONLY)
    ]
    return sorted(chosen, key=lambda case: case.dim)
