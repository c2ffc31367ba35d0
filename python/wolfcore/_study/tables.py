"""Tables as text, CSV, Markdown, LaTeX and HTML, in each of which a name stays plain text."""

from __future__ import annotations

import csv
import html
import io
import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from wolfcore._support.text import printable

if TYPE_CHECKING:
    import pandas as pd

_DIGITS = 6
_MISSING = "-"
_FORMULA_START = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
_MARKDOWN_SYNTAX = re.compile(r"[\\`*\[\]{}!#]|(?<![^\W_])_|_(?![^\W_])")
# Not every Markdown dialect takes a backslash before these, but all take a character reference.
_MARKDOWN_REFERENCES = re.compile(r"[&<>|~$^@]|:(?=\S)|(?<=www)\.")
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        # Braces keep these from acting on the `\\` before them or joining into a ligature.
        **{character: "{" + character + "}" for character in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "'": r"\textquotesingle{}",
    }
)


class Table(NamedTuple):
    """Column names, and rows of text, numbers, truth values and None for what is missing."""

    columns: Sequence[str]
    rows: Sequence[Sequence[object]]

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Table:
        if frame.index.dtype.kind != "i" or any(frame.index.names):
            frame = frame.reset_index()
        columns = [
            " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
            for name in frame.columns
        ]
        cells = frame.astype(object).where(frame.notna(), None)
        return cls(columns, list(cells.itertuples(index=False, name=None)))

    def records(self) -> list[dict[str, object]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def numeric_columns(self) -> list[bool]:
        return [
            all(row[index] is None or _is_number(row[index]) for row in self.rows)
            for index in range(len(self.columns))
        ]

    def cells(
        self, escape: Callable[[str], str], number: Callable[[str], str] = str
    ) -> list[list[str]]:
        """The header and the rows, as a reader should see them."""

        def show(value: object) -> str:
            if value is None or (isinstance(value, float) and math.isnan(value)):
                return _MISSING
            if _is_number(value):
                return number(format_number(value))
            return escape(printable(str(value)))

        return [[show(value) for value in row] for row in (self.columns, *self.rows)]


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def format_number(value: object) -> str:
    return str(value) if isinstance(value, numbers.Integral) else f"{value:.{_DIGITS}g}"


def _aligned(cells: list[list[str]], numeric: list[bool]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ]
        for row in cells
    ]


def _lines(lines: Iterable[str]) -> str:
    return "".join(line + "\n" for line in lines)


def to_text(table: Table) -> str:
    rows = _aligned(table.cells(str), table.numeric_columns())
    return _lines("  ".join(row).rstrip() for row in rows)


def to_csv(table: Table) -> str:
    """Numbers keep every digit; text that a spreadsheet would run gets a leading apostrophe."""

    def guard(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value

    text = io.StringIO()
    # Quoting all text keeps it in one cell where the semicolon is the separator, too.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(
        [guard(value) for value in row] for row in (table.columns, *table.rows)
    )
    return text.getvalue()


def _escape_markdown(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        return f"&#{ord(match[1])};" if match[1] else "\\" + match[0]

    return re.sub(f"({_MARKDOWN_REFERENCES.pattern})|{_MARKDOWN_SYNTAX.pattern}", escape, text)


def to_markdown(table: Table) -> str:
    numeric = table.numeric_columns()
    header, *body = table.cells(_escape_markdown)
    rule = ["--:" if right else "---" for right in numeric]
    return _lines(f"| {' | '.join(row)} |" for row in _aligned([header, rule, *body], numeric))


def _escape_latex(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", text.translate(_LATEX))


def _latex_number(text: str) -> str:
    mantissa, _, exponent = text.replace("inf", r"\infty").partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def to_latex(table: Table) -> str:
    """A `tabular` that needs no package."""
    alignment = "".join("r" if right else "l" for right in table.numeric_columns())
    header, *body = (" & ".join(row) + r" \\" for row in table.cells(_escape_latex, _latex_number))
    rule = r"\hline"
    return _lines(
        [rf"\begin{{tabular}}{{{alignment}}}", rule, header, rule, *body, rule, r"\end{tabular}"]
    )


def to_html(table: Table, marked_rows: Iterable[int] = ()) -> str:
    classes = [' class="number"' if right else "" for right in table.numeric_columns()]
    marked = set(marked_rows)

    def row(tag: str, cells: list[str], mark: bool = False) -> str:
        inner = "".join(f"<{tag}{c}>{cell}</{tag}>" for c, cell in zip(classes, cells, strict=True))
        return f'<tr class="marked">{inner}</tr>' if mark else f"<tr>{inner}</tr>"

    header, *body = table.cells(html.escape)
    rows = _lines(row("td", cells, index in marked) for index, cells in enumerate(body))
    return f"<table>\n<thead>{row('th', header)}</thead>\n<tbody>\n{rows}</tbody>\n</table>"


WRITERS: dict[str, Callable[[Table], str]] = {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}


def table_writer(path: str | os.PathLike[str]) -> Callable[[Table], str]:
    suffix = Path(path).suffix.lower()
    if suffix not in WRITERS:
        raise ValueError(
            f"a table's file name must end in one of {', '.join(WRITERS)}: {os.fspath(path)}"
        )
    return WRITERS[suffix]
