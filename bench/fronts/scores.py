"""Turns fronts into shares of the best known hypervolume, and those into tables."""

from collections.abc import Mapping, Sequence

import moocore
import numpy as np

from bench.fronts.cases import Array, Case

# Each objective is scaled to [0, 1] over the best known front.
REFERENCE = 1.1
Shares = dict[tuple[str, int], float]  # by method and budget


def extent(union: Array) -> tuple[Array, Array]:
    """Leaves out points that pay without limit for a gain within rounding."""
    scaled = (union - union.min(axis=0)) / np.ptp(union, axis=0)
    kept = union[moocore.is_nondominated(scaled + 1e-3 * scaled.sum(axis=1, keepdims=True))]
    return kept.min(axis=0), kept.max(axis=0)


def hypervolume(scaled: Array) -> float:
    inside = scaled[(scaled < REFERENCE).all(axis=1)]
    if not len(inside):
        return 0.0
    reference = np.full(inside.shape[1], REFERENCE)
    if len(reference) > 4:
        return float(moocore.hv_approx(inside, ref=reference, nsamples=4096))
    return float(moocore.hypervolume(inside, ref=reference))


def shares(case: Case, fronts: Mapping[tuple[str, int], Sequence[Array]]) -> Shares:
    """The mean hypervolume of each method's runs, over that of all runs of all methods."""
    union = np.vstack([front for runs in fronts.values() for front in runs])
    if case.objectives <= 3:
        union = moocore.filter_dominated(union)
    low, high = map(np.asarray, case.extent or extent(union))
    best = hypervolume((union - low) / (high - low)) or 1.0
    return {
        key: float(np.mean([hypervolume((front - low) / (high - low)) for front in runs])) / best
        for key, runs in fronts.items()
    }


def table(results: Sequence[tuple[Case, Shares]], methods: Sequence[str], budget: int) -> str:
    """One row for each method. The last columns compare the first method with it."""
    groups = np.array([case.group for case, _ in results])
    names = list(dict.fromkeys(groups))
    columns = {one: np.array([row[one, budget] for _, row in results]) for one in methods}
    lines = [
        f"| {budget:,} evaluations | {' | '.join(names)} | all | lead of {methods[0]} | ahead on |",
        "|---" * (len(names) + 4) + "|",
    ]
    for method, column in columns.items():
        cells = [f"{column[groups == name].mean():.3f}" for name in names]
        lead = columns[methods[0]] - column
        error = lead.std(ddof=1) / np.sqrt(len(lead))
        versus = f"{lead.mean():+.3f} ± {error:.3f} | {np.sum(lead > 0)} of {len(lead)}"
        cells += [f"{column.mean():.3f}", " | " if method == methods[0] else versus]
        lines.append(f"| {method} | {' | '.join(cells)} |")
    return "\n".join(lines)
