"""A user's table, from a file or from memory: its header, its rows and their numbers.

What could be read in two ways is refused with its row and column, and never guessed.
"""

from __future__ import annotations

import decimal
import itertools
import math
import numbers
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wolfcore._support.checks import show
from wolfcore._tables import csv_text, numerals
from wolfcore._tables.sheets import Row, Sheet
from wolfcore._tables.workbook import Unreadable

# Keeps squares and sums far from overflow.
LARGEST_NUMBER = 1e15
_HEADER_SEARCH_ROWS = 1000
_FOOTNOTE_MARKER = re.compile(
    r"[*\u2020\u2021]|(?:sources?|notes?|remarks?|n\.?b\.?)\b", re.IGNORECASE
)
_UNIT_OF_MEASURE = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*(?:\([^()]*\))?)[)\]]\s*", re.DOTALL)

# "Pmin / MW", "Pmin in MW", "Pmin_MW" and "cost $/MWh"
_MEASURE_WITHOUT_BRACKETS = re.compile(
    r"(.+?)(?:\s*/\s*|\s+in\s+|[\s_,]+)((?:[kmg]w|p\.?u\.?|[$\u00a2-\u00a5\u20ac]|usd|eur|rad)(?:\s*/.*)?)"
)


class Expected(NamedTuple):
    columns: Sequence[str]  # the required ones
    most_rows: int
    advice: str = ""  # for a table that lacks some of them
    # Gives a heading the key of the column that it stands for.
    rename: Callable[[list[Heading]], list[Heading]] = list


class Heading(NamedTuple):
    text: str
    key: str  # its letters and digits in lower case, so "P min (MW)" matches p_min
    measure: str  # the unit of measure at its end


def heading(label: object) -> Heading:
    text = "" if label is None else str(label).strip()
    plain = unicodedata.normalize("NFKC", text[:200]).casefold()
    bare = _MEASURE_WITHOUT_BRACKETS.fullmatch(plain)
    found = bare if bare and not re.search(r"[(\[]", bare[1]) else _UNIT_OF_MEASURE.fullmatch(plain)
    name, measure = found.groups() if found else (plain, "")
    return Heading(text, "".join(filter(str.isalnum, name)), measure)


@dataclass(frozen=True)
class Table:
    source: str
    header: list[Heading]
    rows: list[Row]
    separator: str | None  # None unless it is from a text file
    notes: list[Row] = field(default_factory=list)  # titles and footnotes

    def error(self, row: Row | None, column: int | None, cause: str) -> ValueError:
        place = [self.source]
        if row is not None:
            place.append(f"row {row.number}")
        if column is not None:
            text = self.header[column].text
            place.append(f"column {show(text) if text else column + 1}")
            if row is not None and isinstance(cell := row.cell(column), Unreadable):
                cause = cell
        return ValueError(f"{', '.join(place)}: {cause}")

    def find(self, name: str) -> int | None:
        """The place of the column of that name, if there is one."""
        key = heading(name).key
        places = [k for k, one in enumerate(self.header) if one.key == key]
        # pandas renames the second column of a name.
        places += [
            k
            for k, one in enumerate(self.header)
            if (copy := re.fullmatch(r"(.+)\.\d+", one.text)) and heading(copy[1]).key == key
        ]
        if len(places) > 1:
            raise self.error(
                None, None, f"columns {places[0] + 1} and {places[1] + 1} are both {name}"
            )
        return places[0] if places else None

    def columns(self, names: Iterable[str]) -> dict[str, int]:
        """The places of those of the named columns that the table has."""
        return {name: place for name in names if (place := self.find(name)) is not None}

    def numbers(self, columns: Mapping[str, int], mark: str | None) -> list[dict[str, float]]:
        """Each row's numbers by column name, without its empty cells."""
        values: list[dict[str, float]] = [{} for _ in self.rows]
        written = []
        for row, known in zip(self.rows, values, strict=True):
            for name, column in columns.items():
                cell = _content(row.cell(column))
                if not isinstance(cell, str):
                    known[name] = self._checked(row, column, cell)
                elif cell:
                    numeral = _Numeral(row, column, cell, numerals.readings(cell))
                    if not numeral.readings:
                        raise self.error(row, column, f"{show(cell)} is not a number")
                    written.append((known, name, numeral))
        mark = self._decimal_mark([numeral for _, _, numeral in written], mark)
        for known, name, numeral in written:
            known[name] = self._checked(numeral.row, numeral.column, numeral.readings[mark])
        return values

    def _checked(self, row: Row, column: int, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, (numbers.Real, decimal.Decimal)):
            raise self.error(row, column, f"{show(value)} is not a number")
        if not -LARGEST_NUMBER <= value <= LARGEST_NUMBER:  # type: ignore[operator]
            raise self.error(
                row, column, f"{show(row.cells[column])} is above the limit of 1e15 in size"
            )
        return float(value) + 0.0  # -0 becomes 0

    def _decimal_mark(self, written: list[_Numeral], given: str | None) -> str:
        """The one mark of the whole table: the given one, or that which its numbers show."""
        telling = [numeral for numeral in written if len(numeral.readings) == 1]
        mark = given or (next(iter(telling[0].readings)) if telling else ".")
        for row, column, text, readings in telling:
            if mark not in readings:
                first = telling[0]
                rival = (
                    f"decimal={given!r} was given"
                    if given
                    else f"{show(first.text)} in row {first.row.number} has the other mark"
                )
                name = numerals.MARK_NAMES[numerals.OTHER_MARK[mark]]
                raise self.error(row, column, f"{show(text)} needs a {name}, but {rival}")

        # 1,234 is a fraction only where commas are known to be decimal, and a thousand only where
        # another number is grouped beyond doubt.
        other = numerals.OTHER_MARK[mark]
        if given or any(other in numeral.text for numeral in telling):
            return mark
        settled = bool(telling) or self.separator == ","
        for row, column, text, readings in written:
            if len(set(readings.values())) > 1 and (other in text or not settled):
                raise self.error(
                    row,
                    column,
                    f"{show(text)} may be {readings['.']:.15g} or {readings[',']:.15g}; "
                    "pass decimal='.' or decimal=',' to say which mark starts a fraction",
                )
        return mark


class _Numeral(NamedTuple):
    row: Row
    column: int
    text: str
    readings: dict[str, float]


def _content(cell: object) -> object:
    """Text in its tidy form, and empty text for every kind of missing value."""
    if isinstance(cell, str):
        return numerals.tidy(cell)
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return ""
    if isinstance(cell, decimal.Decimal):
        return "" if cell.is_nan() else cell
    inexact = isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Rational)
    return "" if inexact and math.isnan(cell) else cell  # type: ignore[arg-type]


def text_of(cell: object) -> str:
    return str(_content(cell))


def is_number(cell: object) -> bool:
    return bool(numerals.readings(text_of(cell)))


def header_matches(sheet: Sheet, expected: Expected) -> int:
    try:
        return len(_find_header(sheet.rows(), expected)[1])
    except ValueError:
        return 0


def read_table(sheets: list[Sheet], expected: Expected) -> Table:
    """The rows under the header that has the required columns."""
    matches = [header_matches(sheet, expected) for sheet in sheets]
    best = [sheet for sheet, count in zip(sheets, matches, strict=True) if count == max(matches)]
    if max(matches) == len(expected.columns) and best[0].source != best[-1].source:
        raise ValueError(
            f"{best[0].source} and {best[-1].source} both hold such a table; choose with sheet="
        )
    table = _assemble(best[0].source, best[0].rows(), best[0].separator, expected)
    if table.separator:
        _check_row_lengths(table, best[0].ends_line)
    return table


def _find_header(rows: Iterable[Row], expected: Expected) -> tuple[list[Row], list[str]]:
    """The rows down to the one that names most required columns, and the names that it has."""
    keys = {name: heading(name).key for name in expected.columns}
    seen: list[Row] = []
    best: tuple[int, list[str]] = 0, []
    for row in itertools.islice(rows, _HEADER_SEARCH_ROWS):
        seen.append(row)
        texts = dict.fromkeys(filter(_is_text, row.cells))
        labels = {one.key for one in expected.rename(list(map(heading, texts)))}
        found = [name for name, key in keys.items() if key in labels]
        if len(found) > len(best[1]):
            best = len(seen), found
        if len(found) == len(keys):
            break
    return seen[: best[0]], best[1]


def _is_text(cell: object) -> bool:
    return isinstance(cell, str)


def _assemble(source: str, rows: Iterable[Row], separator: str | None, expected: Expected) -> Table:
    required, most_rows, advice, rename = expected
    rows = iter(rows)
    top, found = _find_header(rows, expected)
    if not found:
        hint = ", parted by commas, semicolons or tabs" if separator else ""
        raise ValueError(
            f"{source} has no header with the columns {', '.join(required)}{hint}{advice}"
        )
    *above, labels = top
    table = Table(source, rename([heading(cell) for cell in labels.cells]), [], separator)
    if missing := [name for name in required if name not in found]:
        raise table.error(
            labels if labels.number else None,
            None,
            f"the header lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}; "
            f"it has {', '.join(show(one.text) for one in table.header[:30] if one.text)}{advice}",
        )
    places = table.columns(required).values()
    for row in above:
        count = sum(is_number(row.cell(k)) for k in places)
        # Row 0 holds a DataFrame's own labels, which may be numbers.
        if row.number > 0 and count >= len(places) - 1:
            raise table.error(row, None, "these numbers stand above the header; move them below")
    for row in rows:
        if separator:
            _check_quotes(table, row, separator)
        if any(map(text_of, row.cells)) and not _is_comment(row):
            table.rows.append(row)
        if len(table.rows) > most_rows:
            raise ValueError(f"{source} has more than the limit of {most_rows:,} rows")
    table.notes.extend(above)
    while table.rows and _is_footnote(table.rows[-1]):
        table.notes.append(table.rows.pop())
    if not table.rows:
        raise ValueError(f"{source} has no rows under its header")
    marked = [row for row in table.rows if _starts_with_hash(row)]
    if separator and 0 < len(marked) < len(table.rows):
        raise table.error(marked[0], None, "it may be commented out; delete the row or its '#'")
    return table


def texts_of(row: Row) -> list[str]:
    return list(filter(None, map(text_of, row.cells)))


def _is_footnote(row: Row) -> bool:
    """A name alone is none: it may be a row whose numbers are missing."""
    texts, count = texts_of(row), sum(map(is_number, row.cells))
    if _FOOTNOTE_MARKER.match(texts[0]):
        return count < 3
    return count == 0 and len(texts) < 5 and (len(texts[0].split()) > 3 or ":" in texts[0])


def _starts_with_hash(row: Row) -> bool:
    return text_of(row.cells[0]).startswith("#")


def _is_comment(row: Row) -> bool:
    return _starts_with_hash(row) and not any(map(is_number, row.cells))


def _check_quotes(table: Table, row: Row, separator: str) -> None:
    for column, cell in enumerate(row.cells):
        if csv_text.holds_rows(str(cell), separator):
            raise table.error(
                row,
                column if column < len(table.header) else None,
                "a quotation mark is left open, so the cell takes in the rows below",
            )


def _check_row_lengths(table: Table, ends_line: bool) -> None:
    """A separator too many or too few would move numbers into their neighbours' columns."""
    width = len(table.header)
    commas = table.separator == ","
    # Empty cells past the header are harmless, unless decimal commas may have pushed them there.
    may_trail = len({len(row.cells) for row in table.rows}) == 1 and (
        not commas or any("." in str(row.cells) for row in table.rows)
    )
    quote_hint = "; a cell with a comma in it needs quotation marks" if commas else ""
    for row in table.rows:
        count = len(row.cells)
        if count > width and (not may_trail or any(map(text_of, row.cells[width:]))):
            hint = quote_hint
        elif not any(one.text for one in table.header[count:]):
            continue
        elif row is table.rows[-1] and not ends_line:
            hint = "; the file may be cut short"
        elif not text_of(row.cells[-1]):
            hint = "; a cell seems to be missing"
        elif commas and any(re.fullmatch(r"0\d+", text_of(cell)) for cell in row.cells[1:]):
            hint = quote_hint
        else:
            continue  # only its empty cells at the end were left out
        cells = "1 cell" if count == 1 else f"{count} cells"
        raise table.error(row, None, f"it has {cells}, but the header has {width}{hint}")
