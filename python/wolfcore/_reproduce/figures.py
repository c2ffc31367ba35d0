"""The published figures, as printed."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from importlib import resources

STATISTICS = ("mean", "median", "best", "worst", "std")


@dataclass(frozen=True)
class Row:
    """What a paper prints for one algorithm on one problem.

    The figures stay text, because their digits say how far they were rounded.
    """

    table: str
    algorithm: str
    problem: str
    figures: dict[str, str]


def published_rows(paper: str, table: str, rivals: bool = False) -> list[Row]:
    name = f"{paper}_rivals.csv" if rivals else f"{paper}.csv"
    file = resources.files("wolfcore._reproduce").joinpath("published").joinpath(name)
    return [
        Row(
            table,
            line["algorithm"],
            line["problem"],
            {name: line[name] for name in STATISTICS if line.get(name)},
        )
        for line in csv.DictReader(file.read_text("utf-8").splitlines())
        if line["table"] == table
    ]
