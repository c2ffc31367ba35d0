"""What a fit returns, and how it is printed."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wolfcore._run.result import Result
from wolfcore._support.checks import Array
from wolfcore._support.text import printable

_ERROR_DIGITS = 2
_MOST_DIGITS = 15
_LEFT_OUT = ("x", "params", "nit", "elapsed")  # of a printed result


def _nothing() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A `Result` with error bars. `least_squares` describes the fields."""

    covariance: Array = field(default_factory=_nothing)
    stderr: Array = field(default_factory=_nothing)
    correlation: Array = field(default_factory=_nothing)
    undetermined: list[Any] = field(default_factory=list)
    _rows: tuple[tuple[str, Any, str], ...] = ()  # each parameter's name, value and remark
    _notes: tuple[str, ...] = ()
    # A row for each direction that the data fix: a move of one standard error along it.
    _axes: Array = field(default_factory=_nothing)
    _twins: Array = field(default_factory=_nothing)  # other points with the same value
    _freedom: int | None = None
    _rounding: float = 0.0  # values that differ by less are the same

    def _renamed(self, names: list[str]) -> Fit:
        """With names for parameters that had none."""
        notes = (
            re.sub(r"x\[(\d+)]", lambda found: names[int(found[1])], one) for one in self._notes
        )
        return replace(
            self,
            undetermined=[names[j] for j in self.undetermined],
            _rows=tuple((name, *row[1:]) for name, row in zip(names, self._rows, strict=True)),
            _notes=tuple(notes),
        )

    def _summary(self) -> dict[str, object]:
        rows = super()._summary() | {"fun": f"{self.fun:.6g}"}
        if self._freedom is not None:
            rows["fun"] = f"{rows['fun']} for {self._freedom} degrees of freedom"
        return {name: row for name, row in rows.items() if name not in _LEFT_OUT}

    def __repr__(self) -> str:
        rows = [("parameter", "value", "error", "")]
        for (name, value, remark), error in zip(self._rows, self.stderr.tolist(), strict=True):
            rows.append((printable(name), *_rounded(value, error), remark))
        names, values, errors = (max(len(row[k]) for row in rows) for k in range(3))
        table = [
            f"{name:<{names}}  {value:>{values}}  {error:>{errors}}  {remark}".rstrip()
            for name, value, error, remark in rows
        ]
        notes = ["", *self._notes] if self._notes else []
        return "\n".join([super().__repr__(), "", *table, *notes])


def _rounded(value: Any, error: float) -> tuple[str, str]:
    """The value ends at the same digit as its error."""
    if not isinstance(value, float):
        return printable(str(value)), "-"
    if not 0 < error < math.inf or not math.isfinite(value):
        return f"{value:.6g}", "-" if math.isnan(error) else f"{error:g}"
    digits = _ERROR_DIGITS + (_exponent(value) - _exponent(error) if value else 0)
    return _with_digits(value, min(max(digits, 1), _MOST_DIGITS)), _with_digits(
        error, _ERROR_DIGITS
    )


def _exponent(number: float, digits: int = _ERROR_DIGITS) -> int:
    return int(f"{number:.{digits - 1}e}".partition("e")[2])


def _with_digits(number: float, digits: int) -> str:
    scientific, exponent = f"{number:.{digits - 1}e}", _exponent(number, digits)
    if not -6 < exponent < max(digits, 6):
        return scientific
    return f"{float(scientific):.{max(digits - 1 - exponent, 0)}f}"
