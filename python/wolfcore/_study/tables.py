"""The command line's way to `_tables.writing`."""

from wolfcore._tables.writing import Table, to_text

__all__ = ["Table", "to_text"]
