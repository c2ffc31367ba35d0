"""Tables as text, CSV, Markdown, LaTeX and HTML, in each of which a name stays plain text."""

from __future__ import annotations

import csv
import html
import io
import math
import numbers
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from wolfcore._support.text import printable

if TYPE_CHECKING:
    import pandas as pd

MINUS = "\N{MINUS SIGN}"

_DIGITS = 6
_TEXT_WIDTH = 100
_MISSING = "-"
_FORMULA_START = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
_MARKDOWN_SYNTAX = re.compile(r"[\\`*\[\]{}!#]|(?<![^\W_])_|_(?![^\W_])")
# Not every Markdown dialect takes a backslash before these, but all take a character reference.
_MARKDOWN_REFERENCES = re.compile(r"[&<>|~$^@]|:(?=\S)|(?<=www)\.")
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return rf"\ensuremath{{\{name.title() if letter.isupper() else name.lower()}}}"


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
        "±": r"\ensuremath{\pm}",
        MINUS: r"\ensuremath{-}",
        **{letter: _greek(letter) for letter in _GREEK},
    }
)


class Table(NamedTuple):
    """Column names, and rows of text, numbers, truth values and None for what is missing."""

    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    # Places in `rows`, as (row, column).
    bold: frozenset[tuple[int, int]] = frozenset()
    notes: Sequence[str] = ()
    # How many of the last rows sum up the others.
    totals: int = 0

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

    def for_reading(self) -> Table:
        """With a share of feasible runs as their count, since "feasible 1" reads as one run."""
        if not {"runs", "feasible"} <= set(self.columns):
            return self
        runs, share = self.columns.index("runs"), self.columns.index("feasible")
        rows: list[list[Any]] = [list(row) for row in self.rows]
        for row in rows:
            if row[share] is None:
                continue
            # The table may be a user's own, in which the column means something else.
            if not (isinstance(row[share], float) and is_number(row[runs]) and row[share] <= 1):
                return self
            count = row[share] * row[runs]
            if not math.isfinite(count) or not math.isclose(count, round(count)):
                return self
            row[share] = round(count)
        return self._replace(rows=rows)

    def records(self) -> list[dict[str, object]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def numeric_columns(self) -> list[bool]:
        return [
            all(row[index] is None or is_number(row[index]) for row in self.rows)
            for index in range(len(self.columns))
        ]

    def cells(
        self,
        escape: Callable[[str], str],
        number: Callable[[str], str] = str,
        bold: str = "{}",
    ) -> list[list[str]]:
        """The header and the rows, as a reader should see them."""

        def show(value: object) -> str:
            if value is None or (isinstance(value, float) and math.isnan(value)):
                return _MISSING
            if is_number(value):
                return number(format_number(value))
            return escape(printable(str(value)))

        cells = [[show(value) for value in row] for row in (self.columns, *self.rows)]
        for row, column in self.bold:
            cells[row + 1][column] = bold.format(cells[row + 1][column])
        return cells


def is_number(value: object) -> TypeGuard[float]:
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
    rows = _aligned(table.cells(str, bold="*{}"), table.numeric_columns())
    notes = [textwrap.fill(printable(note), _TEXT_WIDTH) for note in table.notes]
    return _lines([*("  ".join(row).rstrip() for row in rows), *([""] if notes else []), *notes])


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
    header, *body = table.cells(_escape_markdown, bold="**{}**")
    rule = ["--:" if right else "---" for right in numeric]
    lines = [f"| {' | '.join(row)} |" for row in _aligned([header, rule, *body], numeric)]
    return _lines([*lines, *(f"\n{_markdown_paragraph(note)}" for note in table.notes)])


def _markdown_paragraph(text: str) -> str:
    """Its start must not begin a list."""
    escaped = _escape_markdown(printable(text).lstrip())
    return re.sub(r"^(\d+)([.)])|^[-+](?=[-\s])", lambda m: f"{m[1] or ''}\\{m[0][-1]}", escaped)


def escape_latex(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", printable(text).translate(_LATEX))


def _latex_number(text: str) -> str:
    mantissa, _, exponent = text.replace("inf", r"\infty").partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def to_latex(table: Table) -> str:
    """A `tabular` that needs no package, and its notes as paragraphs."""
    alignment = "".join("r" if right else "l" for right in table.numeric_columns())
    cells = table.cells(escape_latex, _latex_number, r"{{\bfseries\boldmath {}}}")
    header, *body = (" & ".join(row) + r" \\" for row in cells)
    rule = r"\hline"
    if table.totals:
        body.insert(-table.totals, rule)
    begin, end = rf"\begin{{tabular}}{{{alignment}}}", r"\end{tabular}"
    notes = (rf"\par\smallskip\noindent {escape_latex(note)}" for note in table.notes)
    return _lines([begin, rule, header, rule, *body, rule, end, *notes])


def to_html(table: Table) -> str:
    classes = [' class="number"' if right else "" for right in table.numeric_columns()]

    def row(tag: str, cells: list[str]) -> str:
        inner = "".join(f"<{tag}{c}>{cell}</{tag}>" for c, cell in zip(classes, cells, strict=True))
        return f"<tr>{inner}</tr>"

    header, *body = table.cells(html.escape, bold="<strong>{}</strong>")
    rows = [row("td", cells) for cells in body]
    end = len(rows) - table.totals
    parts = {"thead": [row("th", header)], "tbody": rows[:end], "tfoot": rows[end:]}
    sections = _lines(f"<{tag}>\n{_lines(part)}</{tag}>" for tag, part in parts.items() if part)
    notes = _lines(f"<p>{html.escape(printable(note))}</p>" for note in table.notes)
    return f"<table>\n{sections}</table>\n{notes}"
