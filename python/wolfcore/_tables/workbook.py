"""From an .xlsx or .ods workbook to rows of cells."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree import ElementTree

from wolfcore._support.checks import show, unknown_name

MOST_UNPACKED_BYTES = 50_000_000
MOST_CELLS = 5_000_000
_STARTS_WITH_A_NUMBER = re.compile(r"\W{0,3}\d")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
_DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, EOFError, RuntimeError)


class Unreadable(str):
    """Stands in a cell that has no value. Its text is the reason."""


_ERROR = Unreadable("the cell holds an error; correct its formula")
_UNCOMPUTED = Unreadable(
    "its formula was never computed; open the workbook in a spreadsheet, recalculate and save it"
)


class _Merge(NamedTuple):
    rows: range
    columns: range


@dataclass
class _Survey:
    """What calamine does not tell. It reads an error as empty, and fills a sheet's whole extent."""

    rows: int = 0
    columns: int = 0
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    merged: list[_Merge] = field(default_factory=list)

    def note(self, row: int, column: int, fault: Unreadable | None) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        if fault:
            self.unreadable[row, column] = fault


def read_sheets(path: str, data: bytes, wanted: str | None) -> dict[str, list[list[Any]]]:
    """The rows of the sheet of that name, or else of every visible sheet."""
    import python_calamine as calamine

    try:
        surveys = _survey(path, data)
        if sum(one.rows * one.columns for one in surveys.values()) > MOST_CELLS:
            raise ValueError(f"{path} spans more than the limit of {MOST_CELLS:,} cells")
        book = calamine.load_workbook(io.BytesIO(data))
        if wanted is not None and wanted not in surveys:
            raise ValueError(f"{path}: {unknown_name('sheet', wanted, surveys)}")
        visible = calamine.SheetVisibleEnum.Visible
        names = [one.name for one in book.sheets_metadata if one.visible == visible]
        return {
            name: _completed(book.get_sheet_by_name(name).to_python(False), surveys[name])
            for name in ([wanted] if wanted is not None else names)
            if name in surveys
        }
    except (*_DAMAGE, calamine.CalamineError) as error:
        raise ValueError(
            f"{path} is damaged, or is no .xlsx or .ods workbook: {show(str(error))}"
        ) from None


def _completed(rows: list[list[Any]], survey: _Survey) -> list[list[Any]]:
    rows += [[] for _ in range(survey.rows - len(rows))]
    for row in rows:
        row += [""] * (survey.columns - len(row))
    for (place, column), fault in survey.unreadable.items():
        rows[place][column] = fault
    _fill_merged(rows, survey.merged)
    return rows


def _fill_merged(rows: list[list[Any]], merged: list[_Merge]) -> None:
    """A merged cell holds for all that it covers, except in titles, headers and notes."""
    counts = [len(row) - row.count("") for row in rows]
    for places, columns in merged:
        if not 0 <= places.start < len(rows) or columns.start >= len(rows[0]):
            continue
        first = rows[places.start]
        if counts[places.start] > 1 and any(_STARTS_WITH_A_NUMBER.match(str(c)) for c in first):
            covered = slice(columns.start, columns.stop)
            cells = [first[columns.start]] * len(first[covered])
            for place in range(places.start, min(places.stop, len(rows))):
                # A row with nothing of its own only makes the one above it taller.
                if counts[place]:
                    rows[place][covered] = cells


def _survey(path: str, data: bytes) -> dict[str, _Survey]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 10**6
            raise ValueError(f"{path} unpacks to more than the limit of {limit} MB")
        # This also finds a member that is larger than it says.
        if (damaged := archive.testzip()) is not None:
            raise zipfile.BadZipFile(damaged)
        if "content.xml" in archive.namelist():
            tables = _children(_parse(archive, "content.xml"), "table")
            return {_attribute(table, "name"): _survey_ods(table) for table in tables}
        links = _children(_parse(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
        files = {one.attrib["Id"]: posixpath.join("xl", one.attrib["Target"]) for one in links}
        book = _parse(archive, "xl/workbook.xml")
        # XlsxWriter, which pandas uses, saves 0 for each formula and leaves the work to Excel.
        no_values = ["", "0"] if any(map(_awaits_computing, _children(book, "calcPr"))) else [""]
        return {
            sheet.attrib["name"]: _survey_xlsx(
                _parse(archive, files[_attribute(sheet, "id")]), no_values
            )
            for sheet in _children(book, "sheet")
        }


def _awaits_computing(settings: ElementTree.Element) -> bool:
    on_load, on_save = settings.get("fullCalcOnLoad"), settings.get("calcOnSave")
    return on_load in ("1", "true") or on_save in ("0", "false")


def _parse(archive: zipfile.ZipFile, name: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(name.lstrip("/")))


def _children(element: ElementTree.Element, tag: str) -> Iterator[ElementTree.Element]:
    return element.iterfind(f".//{{*}}{tag}")


def _attribute(element: ElementTree.Element, name: str, default: str = "") -> str:
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), default)


def _count(element: ElementTree.Element, name: str) -> int:
    text = _attribute(element, name, "1")
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise SyntaxError(f"{name} is {text}")
    return int(text)


def _place(reference: str) -> tuple[int, int]:
    if (found := _REFERENCE.fullmatch(reference.upper())) is None:
        raise SyntaxError(f"a cell is named {reference}")
    letters = enumerate(reversed(found[1]))
    return int(found[2]) - 1, sum((ord(one) - 64) * 26**k for k, one in letters) - 1


def _survey_xlsx(sheet: ElementTree.Element, no_values: list[str]) -> _Survey:
    survey, row = _Survey(), -1
    for line in _children(sheet, "row"):
        row, column = _count(line, "r") - 1 if "r" in line.attrib else row + 1, -1
        for cell in line:
            row, column = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            if len(cell):
                kind, value = cell.get("t"), cell.findtext("{*}v") or ""
                uncomputed = cell.find("{*}f") is not None and value in no_values and kind != "str"
                fault = _ERROR if kind == "e" else _UNCOMPUTED if uncomputed else None
                survey.note(row, column, fault)
    for merge in _children(sheet, "mergeCell"):
        first, _, last = merge.attrib["ref"].partition(":")
        (top, left), (bottom, right) = _place(first), _place(last or first)
        survey.merged.append(_Merge(range(top, bottom + 1), range(left, right + 1)))
    return survey


def _survey_ods(table: ElementTree.Element) -> _Survey:
    survey, row = _Survey(), 0
    for line in _children(table, "table-row"):
        rows, column = _count(line, "number-rows-repeated"), 0
        for cell in line:
            columns = _count(cell, "number-columns-repeated")
            if len(cell) or _attribute(cell, "value-type") or _attribute(cell, "formula"):
                kinds = [v for key, v in cell.items() if key.endswith("}value-type")]
                fault = _ERROR if "error" in kinds else None if kinds or len(cell) else _UNCOMPUTED
                survey.note(row + rows - 1, column + columns - 1, fault)
                down, across = (
                    _count(cell, f"number-{way}-spanned") for way in ("rows", "columns")
                )
                if down * across > 1:
                    survey.merged.append(
                        _Merge(range(row, row + down), range(column, column + across))
                    )
            column += columns
        row += rows
    return survey
