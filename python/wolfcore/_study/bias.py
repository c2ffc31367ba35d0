"""`bias_report`: whether an algorithm's results survive when the optimum is moved."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wolfcore._study import export, statistics
from wolfcore._study.comparison import compare
from wolfcore._study.entries import Contender
from wolfcore._study.record import Record
from wolfcore._study.results import whole_frame
from wolfcore._study.study import Study
from wolfcore._support import axes
from wolfcore._support.checks import whole
from wolfcore._support.files import PathLike
from wolfcore._support.text import printable
from wolfcore._tables import writing
from wolfcore._tables.writing import Table
from wolfcore.problems import _catalogue as catalogue

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Each has its minimum of 0 at the origin, in the middle of its box.
FUNCTIONS = ("sphere", "schwefel_1_2", "schwefel_2_21", "rastrigin", "ackley", "griewank")
SPECIAL_PLACES = ("origin", "centre", "diagonal")
RANDOM = "random"

# Numbers lie denser around the origin, so smaller errors would favour it for any algorithm.
_SOLVED = 1e-8
_LEAST_GAIN = 10.0
_LEVEL = 0.05
_LEAST_FUNCTIONS = 2
# With fewer runs no test could pass the corrected level.
_LEAST_RUNS = 10
# How far the optimum is from the centre in each variable, in half widths of the box.
_OFFSETS = (0.2, 0.6)


class _Finding(NamedTuple):
    algorithm: str
    function: str
    place: str
    error: float
    random_error: float
    gain: float
    p_holm: float
    favoured: bool


class BiasReport:
    """What `wolfcore.bias_report` found. Print it for the verdicts and the median errors.

    Examples:
        >>> import wolfcore
        >>> report = wolfcore.bias_report("de", dim=2, runs=10, max_evals=100, seed=1)
        >>> report.study.algorithms
        ['DE']
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._findings = {label: _findings(study, label) for label in study.algorithms}

    @property
    def study(self) -> Study:
        """The runs. The problems have labels such as "sphere, origin"."""
        return self._study

    @property
    def biased(self) -> dict[str, list[str]]:
        """For each algorithm that is flagged, the places that it favours."""
        return {label: places for label in self._findings if (places := self._places(label))}

    def to_frame(self) -> pd.DataFrame:
        """Gives the findings as a table.

        Returns:
            A DataFrame with one row per algorithm, function and special place. `error` and
            `random_error` are medians, and `gain` is the second divided by the first. `favoured`
            says whether that gain is large and significant.
        """
        return whole_frame([f for row in self._findings.values() for f in row], _Finding._fields)

    def export(self, path: PathLike) -> None:
        """Writes the report to a file.

        Args:
            path: `.tex`, `.md` or `.xlsx` for the printed table, or `.csv` for `to_frame()`.
        """
        numbers = export.format_of(path) == ".csv"
        table = Table.from_frame(self.to_frame()) if numbers else self._table("Bold")
        export.write_table(path, table)

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw each function's gain at each special place; those that are `favoured` are filled.

        Args:
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        ax = axes.axes_or_new(ax)
        dots = []
        for index, (place, marker) in enumerate(zip(SPECIAL_PLACES, "osD", strict=True)):
            style: dict[str, Any] = {"marker": marker, "linestyle": "", "color": f"C{index}"}
            for row, findings in enumerate(self._findings.values()):
                for one in (finding for finding in findings if finding.place == place):
                    fill = "full" if one.favoured else "none"
                    ax.plot(one.gain, row + (index - 1) / 4, markersize=5, fillstyle=fill, **style)
            dots += ax.plot([], [], markersize=5, **style)
        ax.axvline(_LEAST_GAIN, color="0.4", linestyle="--", linewidth=1)
        ax.set(xscale="log", xlabel="times smaller error than with the optimum at random")
        ax.set_yticks(np.arange(len(self._findings) - 1) + 0.5, minor=True)
        ax.tick_params(axis="y", which="minor", length=0)
        ax.grid(axis="y", which="minor", color="0.9")
        axes.name_rows(ax, [axes.literal(label) for label in self._findings])
        axes.legend(ax, dots, SPECIAL_PLACES)
        return ax

    def __repr__(self) -> str:
        return writing.to_text(self._table("A star")).rstrip("\n")

    def _repr_html_(self) -> str:
        return writing.to_html(self._table("Bold"))

    def _counts(self, label: str) -> dict[str, int]:
        favoured = [finding.place for finding in self._findings[label] if finding.favoured]
        return {place: favoured.count(place) for place in SPECIAL_PLACES}

    def _places(self, label: str) -> list[str]:
        return [place for place, count in self._counts(label).items() if count >= _LEAST_FUNCTIONS]

    def _verdict(self, label: str) -> str:
        errors = [r.error for r in self._study._all_records() if r.algorithm == label and r.error]
        counts = self._counts(label)
        if places := self._places(label):
            where = ", ".join(f"{p} ({counts[p]} of {len(FUNCTIONS)} functions)" for p in places)
            verdict = f"biased. It favours the {where}."
        else:
            verdict = "no verdict." if errors else "no bias found."
        failures = f" {len(errors)} runs failed, the first with {errors[0]}" if errors else ""
        return printable(f"{label}: {verdict}{failures}")

    def _table(self, emphasis: str) -> Table:
        rows: list[list[object]] = []
        bold = set()
        for label, findings in self._findings.items():
            for function in FUNCTIONS:
                row = [finding for finding in findings if finding.function == function]
                bold |= {(len(rows), at) for at, one in enumerate(row, start=2) if one.favoured}
                errors = [*(finding.error for finding in row), row[0].random_error]
                rows.append([label, function, *(float(f"{error:.2g}") for error in errors)])
        settings = self._study._settings
        method = (
            f"Median error by the place of the optimum, in {settings.runs} runs of "
            f"{settings.max_evals:,} evaluations with {settings.problems[0].dim} variables (seed "
            f"{settings.seed}). An error under {_SOLVED:g} counts as {_SOLVED:g}. {emphasis} marks "
            f"one at least {_LEAST_GAIN:g} times smaller than at random, with p < {_LEVEL} "
            "(Wilcoxon rank-sum test, Holm's correction for each algorithm). A place so marked on "
            f"{_LEAST_FUNCTIONS} or more functions is a bias."
        )
        notes = [method, *map(self._verdict, self._findings)]
        return Table(
            ("algorithm", "function", *SPECIAL_PLACES, RANDOM), rows, frozenset(bold), notes
        )


def bias_report(
    algorithms: str | Contender | Iterable[str | Contender] | Mapping[str, str | Contender],
    *,
    dim: int = 30,
    runs: int = 20,
    max_evals: int = 15_000,
    seed: int | np.random.SeedSequence | np.random.Generator | None = None,
    workers: Any = None,
    out: PathLike | None = None,
    progress: bool | None = None,
) -> BiasReport:
    """Test whether algorithms do better when the optimum is in a special place.

    Each algorithm minimises six classic functions with the optimum at the origin, at the centre
    of the box, on its diagonal, and at a random place.

    Args:
        algorithms: One algorithm or several, in any form that `compare` takes.
        dim: The number of variables, at least 2.
        runs: The runs on each function and place, at least 10.
        max_evals: The evaluations of a run.
        seed: The seed of the runs. The places of the optimum are always the same.
        workers: As for `compare`.
        out: A folder in which the runs are saved, as for `compare`.
        progress: As for `compare`.

    Returns:
        A `BiasReport`. Its `biased` names the algorithms that are flagged.

    Examples:
        >>> import wolfcore
        >>> report = wolfcore.bias_report(["gwo", "de"], dim=10, runs=10, max_evals=3000, seed=1)
        >>> list(report.biased)
        ['GWO']
    """
    for name, value, least in (("dim", dim, 2), ("runs", runs, _LEAST_RUNS)):
        if whole(name, value) < least:
            raise ValueError(f"{name} must be at least {least} for a bias report, got {value}")
    problems = {
        _label(function, place): problem
        for function in FUNCTIONS
        for place, problem in placements(function, whole("dim", dim)).items()
    }
    budget = whole("max_evals", max_evals)
    options = {"seed": seed, "workers": workers, "out": out, "progress": progress}
    return BiasReport(compare(algorithms, problems, runs, max_evals=budget, **options))


def placements(function: str, dim: int) -> dict[str, dict[str, Any]]:
    """The function with its optimum in each place, as arguments of `minimize`.

    A place has one special property. At the origin the optimum is as far off centre as at random,
    and at the centre it is as far from the origin. On the diagonal it is as far from both.
    """
    box = catalogue.get(function, dim).bounds
    # Python promises that this sequence never changes.
    draw = random.Random(FUNCTIONS.index(function)).random
    nearest, farthest = _OFFSETS
    shares = [(nearest + (farthest - nearest) * draw()) * (-1) ** i for i in range(dim)]
    offsets = np.array(sorted(shares, key=lambda _: draw())) * box[:, 1]
    diagonal = math.sqrt(math.fsum(offsets**2) / dim)
    moved = catalogue.get(function, dim, offsets)
    return {
        "origin": {"fun": catalogue.get(function, dim), "bounds": box - offsets[:, np.newaxis]},
        "centre": {"fun": moved, "bounds": box + offsets[:, np.newaxis]},
        "diagonal": {"fun": catalogue.get(function, dim, diagonal)},
        RANDOM: {"fun": moved},
    }


def _label(function: str, place: str) -> str:
    return f"{function}, {place}"


def _median(records: Sequence[Record]) -> float:
    return statistics.describe(statistics.successful_values(records))["median"]


def _findings(study: Study, algorithm: str) -> list[_Finding]:
    def runs_at(function: str, place: str) -> list[Record]:
        records = study._records[_label(function, place)][algorithm]
        return [replace(r, fun=_SOLVED) if r.fun < _SOLVED else r for r in records]

    cases = [(function, place) for function in FUNCTIONS for place in SPECIAL_PLACES]
    samples = [(runs_at(function, place), runs_at(function, RANDOM)) for function, place in cases]
    p_values = statistics.holm([statistics.rank_sum(*pair).p for pair in samples]).tolist()
    findings = []
    for case, pair, p in zip(cases, samples, p_values, strict=True):
        error, random_error = map(_median, pair)
        gain = random_error / error
        favoured = gain >= _LEAST_GAIN and p < _LEVEL
        findings.append(_Finding(algorithm, *case, error, random_error, gain, p, favoured))
    return findings
