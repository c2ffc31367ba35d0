"""One HTML page of tables and figures, which needs no script and no other file."""

from __future__ import annotations

import base64
import html
import io
import warnings
from collections.abc import Callable, Iterable, Mapping
from importlib import resources

import matplotlib as mpl
from matplotlib.figure import Figure

from wolfcore._support.text import printable
from wolfcore._tables.writing import Table, to_html

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# Of the layers that a plot has marked as rasterized.
_DOTS_PER_INCH = 150


def render(
    heading: str, title: str, cautions: Iterable[str], sections: Mapping[str, Iterable[str]]
) -> str:
    """The sections are HTML, and the empty ones are left out. All else is plain text."""
    style = resources.files("wolfcore._tables").joinpath("page.css").read_text("utf-8")
    bodies = {name: body for name, parts in sections.items() if (body := "\n".join(parts))}
    links = " ".join(f'<a href="#part-{i}">{name}</a>' for i, name in enumerate(bodies))
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{text(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            f"<h1>{text(heading)}</h1>\n<p>{text(title)}</p>\n<nav>{links}</nav>",
            *map(warning, cautions),
            *(
                f'<h2 id="part-{index}">{name}</h2>\n{body}'
                for index, (name, body) in enumerate(bodies.items())
            ),
            "</body>\n</html>\n",
        ]
    )


def text(plain: str) -> str:
    return html.escape(printable(plain))


def note(plain: str) -> str:
    return f'<p class="note">{text(plain)}</p>'


def warning(plain: str) -> str:
    return f'<p class="warning">{text(plain)}</p>'


def table(content: Table, style: str = "") -> str:
    return f'<div class="scroll {style}">{to_html(content)}</div>'


def figures(images: Iterable[str], style: str = "") -> str:
    return f'<div class="{f"figures {style}".strip()}">{"".join(images)}</div>'


def figure(draw: Callable[..., object], description: str, height: float, width: float = 6) -> str:
    """`draw` takes `ax`. The sizes are in inches."""
    drawing = io.BytesIO()
    # The browser sets the text, so a glyph that Matplotlib's font lacks is no loss.
    with (
        mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "wolfcore", "text.usetex": False}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", message=r"Glyph \d+ .*missing")
        canvas = Figure(figsize=(width, height), layout="constrained")
        draw(ax=canvas.subplots())
        canvas.savefig(drawing, format="svg", dpi=_DOTS_PER_INCH, metadata={"Date": None})
    encoded = base64.b64encode(drawing.getvalue()).decode()
    return f'<img alt="{text(description)}" src="data:image/svg+xml;base64,{encoded}">'
