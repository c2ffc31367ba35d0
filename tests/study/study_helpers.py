"""Studies made from given values, without running anything."""

import math

import numpy as np

from wolfcore._study.record import AlgorithmInfo, ProblemInfo, Record, Settings
from wolfcore._study.study import Study

BOX = [(-5, 5)] * 2
AWKWARD_NAMES = [
    "<script>alert(1)</script>",
    '=HYPERLINK("x","y")',
    "../../up\\and/down",
    "_a|b & 50% $x^{$ #1 ~",
    "[link](page) *bold* `code`",
    'it\'s "quoted"; two\nlines',
]


def record_of(algorithm, problem, run, outcome):
    """An outcome is a value, a pair (value, violation), or None for a run that raised."""
    if outcome is None:
        return Record(algorithm, problem, run, seed=run, elapsed=0.0, error="RuntimeError: no")
    value, violation = outcome if isinstance(outcome, tuple) else (outcome, 0.0)
    return Record(
        algorithm,
        problem,
        run,
        seed=run,
        elapsed=0.5,
        fun=float(value),
        maxcv=violation,
        success=math.isfinite(value) and violation == 0,
        nfev=30,
        nit=3,
        x=np.zeros(2),
        curve_nfev=np.array([10.0, 20.0, 30.0]),
        curve_best=np.array([value + 100, value + 1, value], dtype=float),
    )


def study_of(outcomes, **facts):
    """`outcomes[problem][algorithm]` lists the runs' outcomes. All problems share the `facts`."""
    first = next(iter(outcomes.values()))
    settings = Settings(
        algorithms=tuple(AlgorithmInfo(label, label) for label in first),
        problems=tuple(ProblemInfo(label, label, 2, **facts) for label in outcomes),
        runs=max(len(runs) for row in outcomes.values() for runs in row.values()),
        seed=1,
    )
    records = [
        record_of(algorithm, problem, run, outcome)
        for problem, row in outcomes.items()
        for algorithm, runs in row.items()
        for run, outcome in enumerate(runs)
    ]
    return Study(settings, records)


def awkward_study():
    rows = {name: [index, index + 0.5, index + 2] for index, name in enumerate(AWKWARD_NAMES)}
    return study_of(dict.fromkeys(AWKWARD_NAMES[:2], rows), note="<b>generated</b>")


def results_of(study):
    """Everything about the runs but their times."""
    return study.to_frame().drop(columns="elapsed")


def sphere(x):
    return float(x @ x)


class Counter:
    """The sphere, which counts its calls and may raise at one of them."""

    def __init__(self, fail_at=None, error=None):
        self._calls, self._fail_at = 0, fail_at
        self._error = error or RuntimeError("no licence")

    @property
    def calls(self):
        return self._calls

    def __call__(self, x):
        self._calls += 1
        if self._calls == self._fail_at:
            raise self._error
        return sphere(x)
