"""Writing a table to a file, in the format that the file's suffix names."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from wolfcore._study.workbook import to_workbook
from wolfcore._support.extras import require
from wolfcore._support.files import PathLike, path_text, write_atomically
from wolfcore._tables import writing

_WRITERS: dict[str, Callable[[writing.Table], str | bytes]] = {
    ".csv": writing.to_csv,
    ".md": lambda table: writing.to_markdown(table.for_reading()),
    ".tex": lambda table: writing.to_latex(table.for_reading()),
    ".xlsx": lambda table: to_workbook({"Table": table.for_reading()}),
}


def format_of(path: PathLike) -> str:
    """The suffix of a file that a table can be written to."""
    suffix = Path(path_text("path", path)).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"a table's file name must end in one of {', '.join(_WRITERS)}: {path}")
    if suffix == ".xlsx":
        require("xlsxwriter", "study")
    return suffix


def write_table(path: PathLike, table: writing.Table) -> None:
    write_file(path, _WRITERS[format_of(path)](table))


def write_file(path: PathLike, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    write_atomically(path_text("path", path), data)
