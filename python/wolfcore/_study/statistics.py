"""SciPy's tests, with a stated treatment of ties, constant samples and runs without a result."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wolfcore._study.record import Floats, Record
from wolfcore._support.extras import require


class TestResult(NamedTuple):
    statistic: float
    p: float


UNDEFINED = TestResult(math.nan, math.nan)

# SciPy's own choice between these methods has changed with its version.
_EXACT_RANK_SUM_UP_TO = 8
_EXACT_SIGNED_RANK_UP_TO = 50
_EXACT_TIED_SIGNED_RANK_UP_TO = 13

RANK_SUM_METHOD = (
    f"Equal values share their mean rank. p is exact if a sample has at most "
    f"{_EXACT_RANK_SUM_UP_TO} runs and nothing is tied; otherwise it comes from the normal "
    "approximation, corrected for ties and continuity."
)
SIGNED_RANK_METHOD = (
    "Equal pairs are dropped, and equal differences share their mean rank. p is exact for up to "
    f"{_EXACT_SIGNED_RANK_UP_TO} pairs, or {_EXACT_TIED_SIGNED_RANK_UP_TO} if differences are "
    "tied; otherwise it comes from the normal approximation, corrected for ties."
)


class Performance(NamedTuple):
    """How an algorithm did on a problem; the lower of two is the better."""

    share_without_result: float
    mean: float


def _scipy() -> Any:
    return require("scipy.stats", "study")


def successful_values(records: Sequence[Record]) -> Floats:
    return np.array([record.fun for record in records if record.success], dtype=np.float64)


def _power_of_two_above(values: Floats) -> int:
    # Results run from 1e-300 to 1e300, where squares underflow or overflow. Scaling by a power
    # of two avoids that and changes no digit.
    return math.frexp(float(np.abs(values).max()))[1]


def describe(values: Floats) -> dict[str, float]:
    """Best, worst, mean, median and sample standard deviation; NaN where there are too few."""
    if not len(values):
        return dict.fromkeys(("best", "worst", "mean", "median", "std"), math.nan)
    best, worst = float(values.min()), float(values.max())
    exponent = _power_of_two_above(values)
    scaled = np.ldexp(values, -exponent)
    if best == worst:  # Summing would leave rounding residue where there is no spread.
        mean, std = best, 0.0 if len(values) > 1 else math.nan
    else:
        with np.errstate(over="ignore"):
            mean, std = np.ldexp([scaled.mean(), scaled.std(ddof=1)], exponent).tolist()
    ordered = np.sort(values).tolist()
    low, high = ordered[(len(values) - 1) // 2], ordered[len(values) // 2]
    median = low if low == high else low / 2 + high / 2
    return {"best": best, "worst": worst, "mean": mean, "median": median, "std": std}


def performance(records: Sequence[Record]) -> Performance:
    values = successful_values(records)
    mean = describe(values)["mean"] if len(values) else math.inf
    return Performance(1 - len(values) / len(records), mean)


def _order_key(record: Record) -> tuple[float, float]:
    if math.isnan(record.fun):
        return math.inf, math.inf
    return (math.inf if math.isnan(record.maxcv) else record.maxcv), record.fun


def _ranks(keys: Sequence[tuple[float, float]]) -> Floats:
    """Rank pairs in lexicographic order, from 1; equal pairs share the mean of their ranks."""
    places = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.asarray(_scipy().rankdata([places[key] for key in keys]), dtype=np.float64)


def rank_sum(first: Sequence[Record], second: Sequence[Record]) -> TestResult:
    """Two-sided Wilcoxon rank-sum test; U counts the pairs in which `first` is the worse."""
    if not first or not second:
        return UNDEFINED
    ranks = _ranks([_order_key(record) for record in (*first, *second)])
    if ranks.min() == ranks.max():
        return TestResult(len(first) * len(second) / 2, 1.0)
    exact = min(len(first), len(second)) <= _EXACT_RANK_SUM_UP_TO and not _has_ties(ranks)
    method = "exact" if exact else "asymptotic"
    test = _scipy().mannwhitneyu(*np.split(ranks, [len(first)]), use_continuity=True, method=method)
    return TestResult(float(test.statistic), float(test.pvalue))


def signed_rank(
    first: Sequence[Performance], second: Sequence[Performance]
) -> tuple[float, float, float]:
    """Two-sided Wilcoxon signed-rank test: the rank sums for and against `first`, and p."""
    pairs = [(ours, theirs) for ours, theirs in zip(first, second, strict=True) if ours != theirs]
    if not pairs:
        return 0.0, 0.0, 1.0 if first else math.nan
    ranks = _ranks([_distance(ours, theirs) for ours, theirs in pairs])
    wins = np.array([ours < theirs for ours, theirs in pairs])
    plus, minus = float(ranks[wins].sum()), float(ranks[~wins].sum())
    return plus, minus, min(1.0, 2 * _chance_of_rank_sum_up_to(min(plus, minus), ranks))


def _has_ties(ranks: Floats) -> bool:
    return len(np.unique(ranks)) < len(ranks)


def _chance_of_rank_sum_up_to(limit: float, ranks: Floats) -> float:
    """If each rank joins the sum on the toss of a coin."""
    most = _EXACT_TIED_SIGNED_RANK_UP_TO if _has_ties(ranks) else _EXACT_SIGNED_RANK_UP_TO
    if len(ranks) > most:
        z = (limit - ranks.sum() / 2) / math.sqrt(ranks @ ranks / 4)
        return math.erfc(-z / math.sqrt(2)) / 2
    # By twice the sum, since tied ranks may be halves.
    chances = np.ones(1)
    for doubled in (2 * ranks).astype(int):
        chances = (np.pad(chances, (0, doubled)) + np.pad(chances, (doubled, 0))) / 2
    return float(chances[: round(2 * limit) + 1].sum())


def _distance(first: Performance, second: Performance) -> tuple[float, float]:
    shares = abs(first.share_without_result - second.share_without_result)
    return shares, 0.0 if shares else abs(first.mean - second.mean)


def rank_each_problem(performances: Sequence[Sequence[Performance]]) -> Floats:
    """The algorithms' ranks, one row a problem."""
    return np.array([_ranks(row) for row in performances])


def friedman(ranks: Floats) -> TestResult:
    """Friedman's chi-square with the correction for ties; needs three algorithms, two problems."""
    if len(ranks) < 2 or ranks.shape[1] < 3:
        return UNDEFINED
    if ranks.min() == ranks.max():
        return TestResult(0.0, 1.0)
    test = _scipy().friedmanchisquare(*ranks.T)
    return TestResult(float(test.statistic), float(test.pvalue))


def p_against_best_rank(mean_ranks: Floats, problems: int) -> Floats:
    """Two-sided p of each mean rank's distance from the lowest, which itself gets NaN."""
    count = len(mean_ranks)
    z = (mean_ranks - mean_ranks.min()) / math.sqrt(count * (count + 1) / (6 * problems))
    p = np.asarray(2 * _scipy().norm.sf(z), dtype=np.float64)
    p[mean_ranks.argmin()] = math.nan
    return p


def critical_difference(algorithms: int, problems: int, alpha: float) -> float:
    """The least difference of two mean ranks that Nemenyi's test finds (Demsar 2006)."""
    if algorithms < 2 or not problems:
        return math.nan
    widest_range = float(_scipy().studentized_range.ppf(1 - alpha, algorithms, math.inf))
    return widest_range * math.sqrt(algorithms * (algorithms + 1) / (12 * problems))


def explained_share(samples: Sequence[Floats], f: float) -> float:
    """Eta squared, from the F of `anova`."""
    sizes = [len(sample) for sample in samples if len(sample)]
    if math.isnan(f) or math.isinf(f):
        return min(f, 1.0)
    between = f * (len(sizes) - 1)
    return between / (between + sum(sizes) - len(sizes))


def anova(samples: Sequence[Floats]) -> TestResult:
    """One-way analysis of variance over the samples that are not empty."""
    samples = [sample for sample in samples if len(sample)]
    if len(samples) < 2 or all(len(sample) == 1 for sample in samples):
        return UNDEFINED
    if all(sample.min() == sample.max() for sample in samples):
        all_equal = len({sample[0] for sample in samples}) == 1
        return TestResult(0.0, 1.0) if all_equal else TestResult(math.inf, 0.0)
    exponent = _power_of_two_above(np.concatenate(samples))
    with np.errstate(divide="ignore", over="ignore"):
        test = _scipy().f_oneway(*(np.ldexp(sample, -exponent) for sample in samples))
    statistic, p = float(test.statistic), float(test.pvalue)
    # Rounding can take either sum of squares to just below zero, where SciPy has no p.
    if statistic < 0:
        return TestResult(0.0, 1.0) if statistic > -1 else TestResult(math.inf, 0.0)
    return TestResult(statistic, p)


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down adjustment; a NaN stays NaN and does not count as a test."""
    raw = np.asarray(p_values, dtype=np.float64)
    order = np.argsort(raw)[: np.count_nonzero(~np.isnan(raw))]
    adjusted = np.full(len(raw), math.nan)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1.0)
