"""The runs of a study, with their summaries and tests."""

from __future__ import annotations

import dataclasses
import functools
import math
import numbers
from collections.abc import Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._study import rules, statistics
from wolfcore._study.record import Floats, ProblemInfo, Record, Settings
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require

if TYPE_CHECKING:
    import pandas as pd

_RUN_COLUMNS = (
    "algorithm problem run fun nfev nit elapsed maxcv success seed error x".split()  # noqa: SIM905
)
TABLES = (
    "runs",
    "summary",
    "rank_sum",
    "win_tie_loss",
    "signed_rank",
    "mean_ranks",
    "friedman",
    "anova",
)
# Of the evaluations that `max_iter` gives two algorithms; a smaller gap goes unmentioned.
_UNEQUAL_FROM_RATIO = 1.05


class Results:
    """The runs of a study, and the tables made from them."""

    def __init__(self, settings: Settings, records: Iterable[Record]) -> None:
        self._settings = settings
        self._records: dict[str, dict[str, list[Record]]] = {
            problem: {algorithm: [] for algorithm in self.algorithms} for problem in self.problems
        }
        for record in sorted(records, key=lambda record: record.run):
            self._records[record.problem][record.algorithm].append(record)

    @property
    def algorithms(self) -> list[str]:
        """The algorithms' labels, in the order given."""
        return [info.label for info in self._settings.algorithms]

    @property
    def problems(self) -> list[str]:
        """The problems' labels, in the order given."""
        return [info.label for info in self._settings.problems]

    @property
    def seed(self) -> int:
        """The seed that repeats the study, also if none was given."""
        return self._settings.seed

    @property
    def complete(self) -> bool:
        """Whether every run has ended; false for a study that was interrupted."""
        return self._runs_ended() == self._settings.total_runs

    def __repr__(self) -> str:
        records = self._all_records()
        failed = sum(bool(record.error) for record in records)
        return (
            f"<Study: {len(self.algorithms)} algorithm(s), {len(self.problems)} problem(s), "
            f"{self._runs_ended()} of {self._settings.total_runs} runs"
            f"{f', {failed} failed' if failed else ''}, seed {self.seed}>"
        )

    def to_frame(self) -> pd.DataFrame:
        """Lists every run, ordered by problem, algorithm and run.

        Returns:
            A DataFrame with one row per run. The columns are `algorithm`, `problem`, `run` (from
            0), `fun`, `nfev`, `nit` (missing for a rival), `elapsed` (seconds), `maxcv`, `success`,
            `seed` (repeats this run alone), `error` (empty unless the run raised) and `x`.
        """
        rows = [{**vars(record), "x": tuple(record.x.tolist())} for record in self._all_records()]
        return self._frame_with_notes(rows, _RUN_COLUMNS).astype({"nit": "Int64"})

    def summary(self, *, error: bool = False) -> pd.DataFrame:
        """Gives the statistics of the final values.

        Args:
            error: Subtract each problem's best known value. On a CEC function, and with
                `competition=True`, an error under 1e-8 counts as 0.

        Returns:
            A DataFrame with one row per problem and algorithm. `best`, `worst`, `mean`, `median`
            and `std` (with n - 1) describe the successful runs. `feasible` is their share of all
            `runs`, and is printed as their count. `failed` counts the runs that raised; `nfev`,
            `nit` and `elapsed` are means over the others.
        """
        rows = [
            {"problem": problem, "algorithm": algorithm, **_summarise(records)}
            for problem, runs in self._records.items()
            for algorithm, records in (self._errors(problem) if error else runs).items()
        ]
        return whole_frame(self._frame_with_notes(rows, list(rows[0])))

    def rank_sum(
        self, reference: str | None = None, *, alpha: float = 0.05, holm: bool = False
    ) -> pd.DataFrame:
        """Wilcoxon rank-sum tests of one algorithm against each other one, on each problem.

        Args:
            reference: The label of the algorithm to test. The default is the first.
            alpha: The level of the two-sided tests.
            holm: False decides by `p`, as the papers do. True decides by `p_holm`, which is
                corrected for all the tests in the table.

        Returns:
            A DataFrame with one row per test. `outcome` is "win", "tie" or "loss" for `reference`.
            The effect size `a12` is the chance that its run beats the other's; a tie counts half.
        """
        reference, others = self._split(reference)
        _check_level(alpha)
        rows, chances = [], []
        for problem, runs in self._compared.items():
            for other in others:
                u, p = statistics.rank_sum(runs[reference], runs[other])
                rows.append((problem, reference, other, u, p))
                chances.append(1 - u / max(len(runs[reference]) * len(runs[other]), 1))
        frame = whole_frame(rows, ["problem", "reference", "algorithm", "u", "p"])
        frame = _with_outcomes(frame, [chance > 0.5 for chance in chances], alpha, holm)
        return whole_frame(frame.assign(a12=chances))

    def win_tie_loss(
        self, reference: str | None = None, *, alpha: float = 0.05, holm: bool = False
    ) -> pd.DataFrame:
        """On how many problems `reference` wins, ties and loses in `rank_sum`.

        Args:
            reference: As for `rank_sum`.
            alpha: As for `rank_sum`.
            holm: As for `rank_sum`.

        Returns:
            A DataFrame with one row for each other algorithm.
        """
        tests = self.rank_sum(reference, alpha=alpha, holm=holm)
        reference, others = self._split(reference)
        rows = []
        for other in others:
            outcomes = tests.loc[tests["algorithm"] == other, "outcome"].tolist()
            rows.append((reference, other, *map(outcomes.count, ("win", "tie", "loss"))))
        return whole_frame(rows, ["reference", "algorithm", "wins", "ties", "losses"])

    def signed_rank(
        self, reference: str | None = None, *, alpha: float = 0.05, holm: bool = False
    ) -> pd.DataFrame:
        """Wilcoxon signed-rank tests of one algorithm against each other one, across problems.

        Each problem gives one pair of means, and equal pairs are dropped. A difference in the share
        of successful runs counts more than any difference of means.

        Args:
            reference: As for `rank_sum`.
            alpha: As for `rank_sum`.
            holm: As for `rank_sum`.

        Returns:
            A DataFrame with one row for each other algorithm. `r_plus` is the rank sum of the
            problems on which `reference` is better. The effect size `rank_biserial` runs from -1,
            if it is worse on all, to 1.
        """
        reference, others = self._split(reference)
        _check_level(alpha)
        performances = self._performances()
        ours = [row[reference] for row in performances]
        tests = [statistics.signed_rank(ours, [row[o] for row in performances]) for o in others]
        rows = [(reference, other, *test) for other, test in zip(others, tests, strict=True)]
        frame = whole_frame(rows, ["reference", "algorithm", "r_plus", "r_minus", "p"])
        frame = _with_outcomes(frame, [plus > minus for plus, minus, _ in tests], alpha, holm)
        effects = [(plus - minus) / max(plus + minus, 1) for plus, minus, _ in tests]
        return whole_frame(frame.assign(rank_biserial=effects if performances else math.nan))

    def mean_ranks(self) -> pd.DataFrame:
        """Friedman's mean ranks over the problems, best first.

        On each problem the algorithms are ranked by their share of successful runs and then by
        their mean.

        Returns:
            A DataFrame with one row per algorithm. `p` and `p_holm` test its mean rank against the
            best one.
        """
        ranks = self._ranks()
        if len(ranks):
            means = ranks.mean(axis=0)
            p = statistics.p_against_best_rank(means, len(ranks))
        else:
            means = p = np.full(len(self.algorithms), math.nan)
        rows = list(zip(self.algorithms, means, p, statistics.holm(p), strict=True))
        frame = whole_frame(rows, ["algorithm", "mean_rank", "p", "p_holm"])
        return whole_frame(frame.sort_values("mean_rank", kind="stable", ignore_index=True))

    def friedman(self, *, effect_size: bool = False) -> pd.DataFrame:
        """Friedman's test that the mean ranks are all alike.

        Args:
            effect_size: Add `kendall_w`, which is 1 if all problems give the same order.

        Returns:
            A DataFrame with one row. The result is NaN with fewer than three algorithms or two
            problems.
        """
        ranks = self._ranks()
        count, test = len(self.algorithms), statistics.friedman(ranks)
        row = {
            "algorithms": count,
            "problems": len(ranks),
            "chi_square": test.statistic,
            "p": test.p,
        }
        if effect_size:
            row["kendall_w"] = test.statistic / max(len(ranks) * (count - 1), 1)
        return whole_frame([row])

    def critical_difference(self, alpha: float = 0.05) -> float:
        """The least difference of two mean ranks that is significant, by Nemenyi's test.

        Args:
            alpha: The level, for all pairs of algorithms together.

        Returns:
            A difference of ranks; NaN with one algorithm.
        """
        _check_level(alpha)
        return statistics.critical_difference(len(self.algorithms), len(self._ranks()), alpha)

    def anova(self) -> pd.DataFrame:
        """One-way analysis of variance of the successful runs' values, on each problem.

        Returns:
            A DataFrame with one row per problem. The effect size `eta_squared` is the share of the
            variance that lies between the algorithms.
        """
        rows, effects = [], []
        for problem, runs in self._compared.items():
            samples = [statistics.successful_values(records) for records in runs.values()]
            test = statistics.anova(samples)
            rows.append((problem, *test))
            effects.append(statistics.explained_share(samples, test.statistic))
        frame = whole_frame(rows, ["problem", "f", "p"])
        return whole_frame(frame.assign(p_holm=statistics.holm(frame["p"]), eta_squared=effects))

    def _all_records(self) -> list[Record]:
        return [r for runs in self._records.values() for cell in runs.values() for r in cell]

    def _runs_ended(self) -> int:
        current = [info.label for info in self._settings.algorithms if not info.superseded]
        return sum(len(runs[label]) for runs in self._records.values() for label in current)

    def _table(self, name: str) -> pd.DataFrame:
        if name == "runs":
            return self.to_frame().drop(columns="x")
        frame: pd.DataFrame = getattr(self, name)()
        return frame

    def _problem(self, label: str | None) -> ProblemInfo:
        if label is None and len(self.problems) > 1:
            raise ValueError(f"name one of the study's problems: {self.problems}")
        label = self.problems[0] if label is None else find_label("problem", label, self.problems)
        return self._settings.problems[self.problems.index(label)]

    def _best_known(self, problem: str) -> float:
        best_known = self._problem(problem).best_known
        if best_known is None:
            raise ValueError(f"error=True needs a best known value, and {problem!r} has none")
        return best_known

    def _zero_below(self, problem: str) -> float:
        info = self._problem(problem)
        if info.zero_below is not None or info.best_known is None:
            return info.zero_below or 0.0
        # An earlier release's table keeps its numbers, unless they rank rounding errors.
        solvers = sum(
            any(abs(record.fun - info.best_known) < rules.ZERO_BELOW for record in records)
            for records in self._records[problem].values()
        )
        return rules.ZERO_BELOW if rules.year_of(info.identity) and solvers > 1 else 0.0

    def _errors(self, problem: str) -> dict[str, list[Record]]:
        """A problem's runs, each with its error in place of its value."""
        best_known, zero_below = self._best_known(problem), self._zero_below(problem)

        def as_error(record: Record) -> Record:
            error = record.fun - best_known
            return dataclasses.replace(record, fun=0.0 if abs(error) < zero_below else error)

        return {label: list(map(as_error, runs)) for label, runs in self._records[problem].items()}

    @functools.cached_property
    def _compared(self) -> dict[str, dict[str, list[Record]]]:
        """The runs as all tests and ranks see them."""
        return {
            problem: self._errors(problem) if self._zero_below(problem) else runs
            for problem, runs in self._records.items()
        }

    def _unequal_budgets(self) -> str:
        """A sentence on it, if `max_iter` ended runs after unequal numbers of evaluations."""
        limit = self._settings.max_iter
        for problem, runs in self._records.items() if limit else ():
            spent = {
                label: sum(counts) / len(counts)
                for label, records in runs.items()
                if (counts := [record.nfev for record in records if record.nit == limit])
            }
            order = sorted(spent, key=spent.__getitem__)
            if order and spent[order[-1]] > _UNEQUAL_FROM_RATIO * spent[order[0]]:
                return (
                    f"The budgets are unequal: in {limit:,} iterations on {problem}, {order[0]} "
                    f"made {spent[order[0]]:,.0f} evaluations and {order[-1]} "
                    f"{spent[order[-1]]:,.0f}."
                )
        return ""

    def _leaders(self, problem: str, beaten: Container[str | None] = ()) -> list[str]:
        """Of the algorithms that no test shows to be `beaten`, those with the best mean."""
        performances = {
            label: statistics.performance(records)
            for label, records in self._compared[problem].items()
            if label not in beaten and any(record.success for record in records)
        }
        return [label for label, one in performances.items() if one == min(performances.values())]

    def _split(self, reference: str | None) -> tuple[str, list[str]]:
        labels = self.algorithms
        chosen = labels[0] if reference is None else find_label("algorithm", reference, labels)
        return chosen, [label for label in labels if label != chosen]

    def _performances(self) -> list[dict[str, statistics.Performance]]:
        """One entry for each problem that every algorithm has run."""
        return [
            {algorithm: statistics.performance(records) for algorithm, records in runs.items()}
            for runs in self._compared.values()
            if all(runs.values())
        ]

    def _ranks(self) -> Floats:
        return statistics.rank_each_problem([list(row.values()) for row in self._performances()])

    def _frame_with_notes(self, rows: Sequence[Any], columns: Sequence[str]) -> pd.DataFrame:
        frame = whole_frame(rows, columns)
        notes = {info.label: info.note for info in self._settings.problems}
        return frame.assign(note=frame["problem"].map(notes)) if any(notes.values()) else frame


def find_label(kind: str, wanted: str, labels: Sequence[str]) -> str:
    """The label that equals `wanted`, or else the only one that does but for letter case."""
    if not isinstance(wanted, str):
        raise TypeError(f"give the {kind} by its label, one of {list(labels)}, not {wanted!r}")
    if wanted in labels:
        return wanted
    alike = [label for label in labels if label.casefold() == wanted.casefold()]
    if len(alike) != 1:
        raise ValueError(unknown_name(kind, wanted, labels))
    return alike[0]


def whole_frame(rows: Any, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """A DataFrame that is printed without gaps."""
    require("pandas", "study")
    from wolfcore._study.frames import WholeFrame

    return WholeFrame(rows, columns=None if columns is None else list(columns))


def _summarise(records: Sequence[Record]) -> dict[str, float]:
    def mean(values: Sequence[float]) -> float:
        return math.fsum(values) / len(values) if values else math.nan

    ended = [record for record in records if not record.error]
    return {
        **statistics.describe(statistics.successful_values(records)),
        "runs": len(records),
        "feasible": mean([record.success for record in records]),
        "failed": len(records) - len(ended),
        "nfev": mean([record.nfev for record in ended]),
        "nit": mean([record.nit for record in ended if record.nit is not None]),
        "elapsed": mean([record.elapsed for record in ended]),
    }


def _check_level(alpha: float) -> None:
    if not isinstance(alpha, numbers.Real) or not 0 < alpha < 1:
        raise ValueError(f"alpha must be a number between 0 and 1, got {alpha!r}")


def _with_outcomes(
    frame: pd.DataFrame, leads: Sequence[bool], alpha: float, holm: bool
) -> pd.DataFrame:
    def outcome(p: float, lead: bool) -> str | None:
        if math.isnan(p):
            return None
        return "tie" if p >= alpha else "win" if lead else "loss"

    frame = frame.assign(p_holm=statistics.holm(frame["p"]))
    frame["outcome"] = list(map(outcome, frame["p_holm" if holm else "p"], leads))
    return whole_frame(frame)
