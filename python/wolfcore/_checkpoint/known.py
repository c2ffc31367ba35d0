"""A run's known rows as a part of its checkpoint's header."""

from __future__ import annotations

import functools
import json
from typing import Any

import numpy as np

from wolfcore._log.cells import column_of, values_of
from wolfcore._log.known import Known
from wolfcore._log.rows import Rows


@functools.lru_cache(maxsize=1)  # a run saves the same rows many times
def known_as_text(known: Known) -> str:
    """JSON with NaN and Infinity, which the header itself may not have."""
    rows = known.rows

    def lists(columns: dict[str, Any]) -> dict[str, list[Any]]:
        return {name: values_of(column) for name, column in columns.items()}

    return json.dumps(
        {
            "x": known.x.tolist(),
            "tells_feasible": known.feasible is not None,
            "ids": rows.ids.tolist(),
            "status": rows.status.tolist(),
            "variables": lists(rows.variables),
            "values": rows.values.tolist(),
            "maximize": rows.maximize,
            "inequalities": lists(rows.inequalities),
            "equalities": lists(rows.equalities),
            "info": lists(rows.info),
            "feasible": rows.feasible.tolist(),
            "seconds": rows.seconds.tolist(),
            "errors": rows.errors.tolist(),
        }
    )


def known_in(text: str, dim: int) -> Known:
    saved = json.loads(text)
    count, maximize = len(saved["ids"]), tuple(map(bool, saved["maximize"]))

    def array(values: Any, kind: type = np.float64, *width: int) -> Any:
        return np.array(values, dtype=kind).reshape(count, *width)

    def columns(key: str) -> dict[str, Any]:
        return {name: column_of(one).reshape(count) for name, one in saved[key].items()}

    rows = Rows(
        array(saved["ids"], np.int64),
        array(saved["status"], np.uint8),
        columns("variables"),
        array(saved["values"], np.float64, len(maximize)),
        maximize,
        {name: array(one) for name, one in saved["inequalities"].items()},
        {name: array(one) for name, one in saved["equalities"].items()},
        columns("info"),
        array(saved["feasible"], np.bool_),
        array(saved["seconds"]),
        array(saved["errors"], object),
    )
    x = array(saved["x"], np.float64, dim)
    return Known(rows, x, rows.feasible if saved["tells_feasible"] else None)
