"""Tables as the sheets of an Excel workbook."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping

from wolfcore._support.extras import require
from wolfcore._support.text import printable
from wolfcore._tables.writing import Table, is_number

_MOST_ROWS = 1_048_576
_WIDEST_COLUMN = 60


def to_workbook(sheets: Mapping[str, Table]) -> bytes:
    """Numbers are numbers, and text is never a formula or a link."""
    content = io.BytesIO()
    with require("xlsxwriter", "study").Workbook(content, {"in_memory": True}) as book:
        # With the prefix, text also stays text when someone edits its cell.
        text_styles = [book.add_format({"quote_prefix": True, "bold": on}) for on in (False, True)]
        for name, table in sheets.items():
            rows = [table.columns, *table.rows, (), *zip(table.notes)]
            if len(rows) > _MOST_ROWS:
                raise ValueError(f"a sheet holds {_MOST_ROWS:,} rows; write this table as .csv")
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for index, column in enumerate(zip(*table.cells(str), strict=True)):
                sheet.set_column(index, index, min(max(map(len, column)) + 3, _WIDEST_COLUMN))
            for row, values in enumerate(rows):
                for index, value in enumerate(values):
                    if isinstance(value, bool) or (is_number(value) and math.isfinite(value)):
                        sheet.write(row, index, value)
                    elif value is not None:
                        style = text_styles[row == 0 or (row - 1, index) in table.bold]
                        sheet.write_string(row, index, printable(str(value)), style)
    return content.getvalue()
