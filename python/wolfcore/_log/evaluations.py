"""The public table of evaluations."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import cells
from wolfcore._log.reading import Reading, meets_constraints, warn_if_torn
from wolfcore._log.records import OK, Records
from wolfcore._log.rows import Rows, join_rows, rows_of
from wolfcore._log.table import read_file
from wolfcore._model.space import Space
from wolfcore._support import checks
from wolfcore._support.extras import require
from wolfcore._support.files import PathLike, path_text, write_atomically
from wolfcore._support.text import printable
from wolfcore._support.warn import warn_user

if TYPE_CHECKING:
    import pandas as pd

    from wolfcore._log.findings.importance import Importance
    from wolfcore._log.known import Known

_ROWS_SHOWN = 10
_COLUMNS_SHOWN = 12
_WIDEST_CELL = 20


class Evaluations:
    """A table with a row for each evaluated point. Get it from a result or from `load_log`.

    `len(evaluations)` counts the rows, and `evaluations["value"]` is one column as an array.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.minimize(lambda x: x @ x, [(-1, 1)] * 2, max_evals=30, seed=1)
        >>> result.evaluations.columns
        ['id', 'status', 'x0', 'x1', 'value', 'feasible', 'seconds', 'error']
    """

    def __init__(self, make_rows: Callable[[], Rows]) -> None:
        # Most results are never asked for their evaluations.
        self._make_rows = make_rows

    @functools.cached_property
    def _rows(self) -> Rows:
        return self._make_rows()

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self._rows))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self)["_rows"] = Rows(**state)

    def __len__(self) -> int:
        return len(self._rows)

    @functools.cached_property
    def _columns(self) -> dict[str, cells.Column]:
        return dict(zip(self._rows.headings(), self._rows.columns(), strict=True))

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._columns)

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    __iter__ = None  # or Python would iterate through __getitem__

    def __getitem__(self, name: str) -> NDArray[Any]:
        if not isinstance(name, str):
            raise TypeError(
                f"give the name of a column, not {checks.show(name)}; to_frame() can pick rows"
            )
        if name not in self._columns:
            raise KeyError(checks.unknown_name("column", name, map(printable, self._columns)))
        column = self._columns[name]
        if name == "error":
            return np.array([error or "" for error in column], dtype=object)
        numbers = cells.as_numbers(column) if column.dtype == object and len(column) else None
        return column.copy() if numbers is None else numbers

    def to_frame(self) -> pd.DataFrame:
        """Gives the table to pandas.

        Returns:
            A DataFrame with the same rows and columns.
        """
        pandas = require("pandas", "study")
        frame: pd.DataFrame = pandas.DataFrame({name: self[name] for name in self._columns})
        return frame

    def importance(self, of: str | None = None) -> dict[str, float]:
        """Estimates each variable's share of the variation in value, over the ranges tried.

        A share includes what the variable does together with others. There is a warning if the
        points are too few to be sure, and the shares are NaN if they are too few to tell at all.

        Args:
            of: Another column of numbers, such as a constraint or one of several objectives.
                Without it, the shares of several objectives are averaged.

        Returns:
            The shares by name, the largest first. Their sum is 1.

        Examples:
            >>> import wolfcore
            >>> fun = lambda x: x[0] + 3 * x[1]
            >>> result = wolfcore.minimize(fun, [(0, 1)] * 2, max_evals=200, seed=1)
            >>> list(result.evaluations.importance())
            ['x1', 'x0']
        """
        shares, caution = self._importance(of)
        if caution:
            warn_user(caution)
        return shares

    def _importance(self, of: str | None) -> Importance:
        from wolfcore._log.findings.importance import importance, mean_importance

        columns = self._rows.values.T if of is None else [cells.as_numbers(self[of])]
        if any(column is None for column in columns):
            raise ValueError(f"of: the column {of!r} does not hold numbers")
        return mean_importance([importance(self._rows, np.asarray(one)) for one in columns])

    def alternatives(self, n: int = 5) -> Evaluations:
        """Picks good feasible points that lie far apart.

        Each is the best point that differs from all before it by a quarter of the range of some
        variable, or in a label. If there are too few of those, smaller gaps count, down to 2%.
        With several objectives, points on the front come first.

        Args:
            n: The most points to pick.

        Returns:
            Their rows, the best first.
        """
        from wolfcore._log.findings.ranking import alternatives

        rows = self._rows.take(alternatives(self._rows, checks.whole("n", n)))
        return Evaluations(lambda: rows)

    def report(self, path: PathLike) -> None:
        """Writes one HTML page with the best design, the progress, what matters and what failed.

        Args:
            path: The HTML file. The page needs no script and no other file.
        """
        path = path_text("path", path)
        if not path.lower().endswith((".html", ".htm")):
            raise ValueError(f"a report's file name must end in .html: {path}")
        require("matplotlib", "study")
        from wolfcore._log.findings.report import render

        page = render(self._rows, list(map(self._importance, self._rows.value_names)))
        write_atomically(path, page.encode(errors="backslashreplace"))

    def __repr__(self) -> str:
        return "\n".join([self._rows.summary(), *self._preview()])

    def _preview(self) -> list[str]:
        """The first and last rows, without empty columns."""
        rows, names = self._rows, self.columns
        after_values = 2 + len(rows.variables) + len(rows.maximize)
        shown = [
            *_ends(names[:after_values], _COLUMNS_SHOWN - 4),
            *_ends(names[after_values:-3], 3),
        ]
        picked = _ends(range(len(rows)), _ROWS_SHOWN)
        table = []
        for name in shown + ["feasible"] * bool(rows.constraints):
            if name is None:
                texts = ["..."] * (len(picked) + 1)
            else:
                column = self._columns[name]
                texts = [_short(name), *("..." if k is None else _short(column[k]) for k in picked)]
            table.append([text.rjust(max(map(len, texts))) for text in texts])
        return ["  ".join(line) for line in zip(*table, strict=True)]


def _ends(items: Any, most: int) -> list[Any]:
    """The first and last items, with None for those between."""
    if len(items) <= most:
        return list(items)
    return [*items[: (most + 1) // 2], None, *items[-(most // 2) :]]


def _short(value: object) -> str:
    if value is None or value != value:
        return ""
    text = f"{value:.6g}" if isinstance(value, float) else printable(str(value))
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def evaluations_of(
    space: Space, records: Records, maximize: tuple[bool, ...], known: Known | None
) -> Evaluations:
    def make_rows() -> Rows:
        rows = rows_of(space, records, maximize).by_id()
        if known is None or not len(known):
            return rows
        joined = join_rows([_as_part_of(rows, known), rows])
        return replace(joined, maximize=maximize or (False,) * len(joined.maximize))

    return Evaluations(make_rows)


def _as_part_of(run: Rows, known: Known) -> Rows:
    """The known rows, with the constraints of this run. Their other constraints become info."""
    rows = known.rows
    if not run.constraints and not (run.status == OK).any():
        return rows if known.feasible is None else replace(rows, feasible=known.feasible)
    numbers = known.columns
    inequalities, equalities = (
        {name: numbers.get(name, cells.empty_column(len(rows))) for name in names}
        for names in (run.inequalities, run.equalities)
    )
    others = {n: column for n, column in rows.constraints.items() if n not in run.constraints}
    plain = run.constraints.keys() - rows.constraints.keys()
    info = others | {
        n: column for n, column in rows.info.items() if n not in plain & numbers.keys()
    }
    feasible = known.feasible
    if feasible is None:
        feasible = meets_constraints(len(rows), inequalities, equalities)
    for column in (inequalities | equalities).values():
        feasible = feasible & ~np.isnan(column)
    return replace(
        rows,
        inequalities=inequalities,
        equalities=equalities,
        info=info,
        feasible=feasible & (rows.status == OK),
    )


def load_log(path: PathLike) -> Evaluations:
    """Reads the file of `log=`, also while a run is writing it or after a spreadsheet has saved it.

    Args:
        path: The log.

    Returns:
        Its rows, in the order of their ids.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.minimize(sum, [(0, 1)] * 2, max_evals=10, log="runs.csv")
        >>> len(wolfcore.load_log("runs.csv"))
        10
    """
    table = read_file(path_text("path", path))
    warn_if_torn(table)
    rows = Reading(table).rows.by_id()
    return Evaluations(lambda: rows)
