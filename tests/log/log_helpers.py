import json

import numpy as np

from wolfcore import Choice, Integer, Real
from wolfcore._log.evaluations import evaluations_of
from wolfcore._log.file import LogFile
from wolfcore._log.records import Records
from wolfcore._model.space import make_space

BEAM = make_space(
    {"width": Real(0, 10), "ribs": Integer(1, 9), "metal": Choice(["steel", "brass", "titanium"])}
)


def records(x, values, first=0, status=None, g=None, h=None, info=None, errors=None):
    x = np.array(x, dtype=float)
    count, g, h = len(x), g or {}, h or {}
    values = np.array(values, dtype=float).reshape(count, -1)
    status = np.isnan(values).any(axis=1) if status is None else status
    g_columns, h_columns = (np.array(list(c.values()), float).reshape(-1, count).T for c in (g, h))
    met = (g_columns <= 0).all(axis=1) & (h_columns == 0).all(axis=1)
    return Records(
        np.arange(first, first + count),
        np.array(status, np.uint8),
        x,
        values,
        g_columns,
        h_columns,
        tuple(g),
        tuple(h),
        met & (np.array(status) == 0),
        np.full(count, 0.25),
        ["" if one is None else json.dumps(one) for one in info or [None] * count],
        errors or [""] * count,
    )


def beams(first=0, **more):
    more.setdefault("g", {"stress": [-0.5, 0.25, np.nan]})
    more.setdefault("info", [{"job": 17, "node": "a-1"}, {"job": 18}, None])
    x = [[0.1 + 0.2, 2, 0], [1234.5, 3, 1], [2 / 3, 9, 2]]
    return records(x, [7.5, 1e-7, np.nan], first, [0, 0, 2], errors=["", "", "no mesh"], **more)


def write(path, *batches, space=BEAM, maximize=(False,)):
    with LogFile(path, space, maximize) as log:
        for batch in batches:
            log.append(batch)
    return path


def as_lists(evaluations):
    return {
        name: [None if one != one else one for one in evaluations[name].tolist()]
        for name in evaluations.columns
    }


def table(x, values, bounds=None, maximize=(False,), **more):
    space = make_space(bounds or [(0, 1)] * len(x[0]))
    return evaluations_of(space, records(x, values, **more), maximize, None)
