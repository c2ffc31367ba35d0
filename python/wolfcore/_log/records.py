"""Evaluations as the core hands them over."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wolfcore._support.checks import Array

STATUS_NAMES = ("ok", "nan", "error", "timeout")
OK, NAN, ERROR, TIMEOUT = range(len(STATUS_NAMES))


@dataclass(frozen=True, eq=False)
class Records:
    ids: NDArray[np.int64]
    status: NDArray[np.uint8]  # an index of STATUS_NAMES
    x: Array  # (n, dim), decoded; a named Choice is the index of its option
    values: Array  # (n, objectives), in the user's sign
    inequalities: Array  # (n, m), NaN where a row lacks one
    equalities: Array  # (n, p)
    inequality_names: tuple[str, ...]
    equality_names: tuple[str, ...]
    feasible: NDArray[np.bool_]
    seconds: Array  # NaN if unknown
    info: Sequence[str]  # JSON, or "" for none
    errors: Sequence[str]


def no_records(dim: int) -> Records:
    none = np.empty((0, 0))
    return Records(
        ids=np.empty(0, np.int64),
        status=np.empty(0, np.uint8),
        x=np.empty((0, dim)),
        values=none,
        inequalities=none,
        equalities=none,
        inequality_names=(),
        equality_names=(),
        feasible=np.empty(0, np.bool_),
        seconds=np.empty(0),
        info=(),
        errors=(),
    )
