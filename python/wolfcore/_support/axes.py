"""What all plots share: axes, colours, literal text, and a scale that suits the values."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wolfcore._support.extras import require
from wolfcore._support.text import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_LINE_STYLES = ("-", "--", "-.", ":")
_MORE_COLOURS = ("black", "navy", "goldenrod", "darkgreen", "magenta")
# In points.
_LEGEND_BELOW_AXES = 34
_LEGEND_HANDLE_WIDTH = 40
_LEGEND_LETTER_WIDTH = 5.5
_LOG_FROM_RATIO = 100.0
_MINOR_TICKS_UP_TO_DECADES = 6
# Matplotlib's transforms and tick locators overflow beyond these.
_LARGEST = 1e200
_SMALLEST = 1e-300
_WIDEST_SYMLOG_RATIO = 1e290


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        ax = require("matplotlib.pyplot", "study").subplots(layout="constrained")[1]
    return ax


def colour(index: int) -> str:
    """Matplotlib's ten colours, then five more before any comes again."""
    place = index % (10 + len(_MORE_COLOURS))
    return f"C{place}" if place < 10 else _MORE_COLOURS[place - 10]


def line_style(index: int) -> dict[str, Any]:
    """A colour and dash pattern; the patterns tell lines apart in grey print too."""
    return {"color": colour(index), "linestyle": _LINE_STYLES[index % len(_LINE_STYLES)]}


def literal(text: str, width: int = 28) -> str:
    """A user's text, wrapped, and such that Matplotlib does not read it as mathematics."""
    return textwrap.fill(printable(text), width).replace("$", r"\$")


def title(ax: Axes, name: str, note: str = "") -> None:
    lines = [literal(name, 60)] + ([literal(note, 70)] if note else [])
    ax.set_title("\n".join(lines), fontsize="small" if note else "medium")


def value_label(best_known: float) -> str:
    return "value \N{MINUS SIGN} best known" if best_known else "value"


def name_rows(ax: Axes, labels: Sequence[str]) -> None:
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)


def legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """A legend below the axes, where it covers nothing."""
    figure: Any = ax.figure.figure
    longest = max(len(line) for label in labels for line in label.split("\n"))
    width = ax.bbox.width * 72 / figure.dpi
    columns = max(1, int(width // (_LEGEND_HANDLE_WIDTH + _LEGEND_LETTER_WIDTH * longest)))
    offset_copy = require("matplotlib.transforms", "study").offset_copy
    # The labels go in afterwards, since Matplotlib may drop those that begin with an underscore.
    box = ax.legend(
        handles,
        ["?"] * len(labels),
        fontsize="small",
        frameon=False,
        ncols=columns,
        columnspacing=1.2,
        borderaxespad=0,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-_LEGEND_BELOW_AXES, units="points"),
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)
    if figure.get_layout_engine() is None:
        _make_room_for(box, ax)


def _make_room_for(box: Artist, ax: Axes) -> None:
    """Shorten the axes if the legend would leave the figure or reach the axes below."""
    place, cell = ax.get_position(), ax.get_subplotspec()
    bottom = box.get_window_extent().transformed(ax.figure.transSubfigure.inverted()).y0
    floor = 0.0
    if cell is not None and not cell.is_last_row():
        floor = cell.get_position(ax.figure).y0  # type: ignore[arg-type]
    lift = min(max(floor - bottom, 0.0), place.height / 2)
    ax.set_position((place.x0, place.y0 + lift, place.width, place.height - lift))
    ax.set_in_layout(True)  # For a later tight_layout.


def say_if_empty(ax: Axes, values: ArrayLike) -> None:
    if not np.isfinite(values).any():
        ax.text(0.5, 0.5, "nothing finite to draw", ha="center", transform=ax.transAxes)


def drawable(values: ArrayLike) -> NDArray[np.float64]:
    """The values, with gaps for infinite ones and the rest within Matplotlib's range."""
    array = np.asarray(values, dtype=np.float64)
    limited = np.where(np.abs(array) < _SMALLEST, 0.0, np.clip(array, -_LARGEST, _LARGEST))
    return np.where(np.isfinite(array), limited, np.nan)


def fit_scale(ax: Axes, axis: Literal["x", "y"], values: ArrayLike) -> None:
    """Choose a linear, logarithmic or symmetric logarithmic scale for `drawable` values.

    Call it before drawing. A logarithmic scale is for values that span two decades; if zero or
    negative values are among them, it is linear around zero so that none is hidden.
    """
    array = np.ravel(values)
    array = array[np.isfinite(array)]
    sizes = np.abs(array[array != 0])
    if not len(sizes) or sizes.max() < _LOG_FROM_RATIO * sizes.min():
        return
    set_scale = getattr(ax, f"set_{axis}scale")
    low, high = float(array.min()), float(array.max())
    smallest, largest = float(sizes.min()), float(sizes.max())
    if low <= 0:
        smallest = 10.0 ** math.floor(math.log10(max(smallest, largest / _WIDEST_SYMLOG_RATIO)))
    decades = math.log10(largest) - math.log10(smallest)
    margin = 10 ** min(decades / 25, 5)
    if low > 0:
        set_scale("log")
        low, high = low / margin, high * margin
    else:
        set_scale("symlog", linthresh=smallest, linscale=max(decades / 8, 0.5))
        low = min(low * margin, -smallest / 3)
        high = max(high * margin, smallest / 3) if high >= 0 else high / margin
    getattr(ax, f"set_{axis}ticks")(_decade_ticks(low, high, smallest))
    getattr(ax, f"set_{axis}lim")(low, high)
    if decades > _MINOR_TICKS_UP_TO_DECADES:
        getattr(ax, f"set_{axis}ticks")([], minor=True)


def _decade_ticks(low: float, high: float, smallest: float) -> list[float]:
    """A few powers of ten, and zero; Matplotlib's own ticks crowd or overflow on wide scales."""
    signs = [sign for sign, end in ((-1, -low), (1, high)) if end >= smallest]
    bottom, top = math.log10(smallest), math.log10(max(-low, high))
    wanted = (top - bottom) * len(signs) / 6
    step = next(step for step in (1, 2, 3, 5, 10, 20, 30, 50, 100, 200) if step >= wanted)
    powers = range(math.ceil(bottom / step) * step, math.floor(top) + 1, step)
    ticks = [0.0] + [sign * 10.0**power for sign in signs for power in powers]
    return sorted(tick for tick in ticks if low <= tick <= high)
