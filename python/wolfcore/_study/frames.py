"""A DataFrame that is printed whole. Importing this module imports pandas."""

from __future__ import annotations

from typing import Any

import pandas as pd

from wolfcore._tables.writing import Table, to_html, to_text


class WholeFrame(pd.DataFrame):
    """Only the printing differs. Whatever is computed from it is a plain DataFrame."""

    def __repr__(self) -> str:
        return to_text(Table.from_frame(self).for_reading()).rstrip("\n")

    def _repr_html_(self) -> str:
        return to_html(Table.from_frame(self).for_reading())

    def __reduce__(self) -> tuple[Any, ...]:
        return pd.DataFrame, (pd.DataFrame(self),)
