"""Plots as files."""

from __future__ import annotations

import io
from collections.abc import Callable
from pathlib import Path

from wolfcore._cli.arguments import UsageError
from wolfcore._study.export import write_file
from wolfcore._support.extras import require

_SUFFIXES = (".png", ".pdf", ".svg")
_WIDTH = 6.4


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise UsageError(f"--plot must end in one of {', '.join(_SUFFIXES)}: {path}")
    require("matplotlib", "study")


def save_picture(draw: Callable[..., object], height: float, path: Path) -> None:
    figure = require("matplotlib.figure", "study").Figure((_WIDTH, height), layout="constrained")
    draw(ax=figure.subplots())
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower())
    write_file(path, picture.getvalue())
