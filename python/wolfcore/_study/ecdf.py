"""The share of targets that runs have reached, over evaluations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from wolfcore._study.record import TARGETS, Floats, Record, first_reached
from wolfcore._study.results import Results
from wolfcore._support.checks import real_array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def measurable(study: Results) -> list[str]:
    """The problems that have a best known value, and that every algorithm has run."""
    return [
        info.label
        for info in study._settings.problems
        if info.best_known is not None and all(study._records[info.label].values())
    ]


def curves(
    study: Results, problems: str | Sequence[str] | None, targets: ArrayLike | None
) -> dict[str, tuple[Floats, Floats]]:
    levels = TARGETS if targets is None else real_array("targets", targets).ravel()
    if not len(levels) or not np.isfinite(levels).all():
        raise ValueError(f"targets must be one or more finite errors, got {targets!r}")
    runs = [(study._records[label], study._best_known(label)) for label in chosen(study, problems)]
    return {
        label: _share_reached([(by_label[label], least) for by_label, least in runs], levels)
        for label in study.algorithms
    }


def chosen(study: Results, problems: str | Sequence[str] | None) -> list[str]:
    usable = measurable(study)
    given = [problems] if isinstance(problems, str) else problems
    labels = usable if given is None else [study._problem(one).label for one in given]
    if not labels or not set(labels) <= set(usable):
        raise ValueError(
            "the ECDF needs problems that every algorithm has run and that have a best known "
            f"value (for your own, the key 'best_known'); this study has {usable or 'none'}"
        )
    return labels


def _share_reached(
    problems: Sequence[tuple[Sequence[Record], float]], targets: Floats
) -> tuple[Floats, Floats]:
    """The evaluations at which the share rises, and the share from then on.

    `problems` has one algorithm's runs on each, with its best known value. Problems weigh the
    same, and a run that was not successful reaches no target.
    """
    times, weights = [np.empty(0)], [np.empty(0)]
    for records, best_known in problems:
        for record in records:
            if record.success:
                reached = first_reached(record.curve_best - best_known, targets)
                times.append(record.curve_nfev[reached])
                weights.append(np.full(len(reached), 1 / len(records)))
    evaluations, places = np.unique(np.concatenate(times), return_inverse=True)
    rises = np.bincount(places, np.concatenate(weights)) / (len(problems) * len(targets))
    return evaluations, rises.cumsum().clip(max=1.0)
