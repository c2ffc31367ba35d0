"""A Markdown extension that typesets equations, and prepares tables for small screens."""

from __future__ import annotations

import html
import re

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor

_EQUATION = re.compile(r"^```math\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_TABLE = re.compile(r"<table>.*?</table>", re.DOTALL)
# A phone has room for this many columns.
_FEW_COLUMNS = 2


class Pages(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        # Before the other fenced blocks are read, and after all HTML is in place.
        md.preprocessors.register(_Equations(md), "equations", 28)
        md.postprocessors.register(_Tables(md), "labelled_tables", 0)


class _Equations(Preprocessor):
    """Browsers draw MathML themselves, so the site needs no script from the network."""

    def run(self, lines: list[str]) -> list[str]:
        return _EQUATION.sub(self._typeset, "\n".join(lines)).split("\n")

    def _typeset(self, found: re.Match[str]) -> str:
        equation = convert(found[1], display="block")
        return self.md.htmlStash.store(f'<div class="equation">{equation}</div>')


class _Tables(Postprocessor):
    def run(self, text: str) -> str:
        # A mean stays on one line with its standard error.
        return _TABLE.sub(lambda found: _labelled(found[0].replace(" ± ", "&nbsp;±&nbsp;")), text)


def _labelled(table: str) -> str:
    """Each cell gets its column's heading, which a narrow screen shows beside it."""
    headings = re.findall(r"<th(?: [^>]*)?>(.*?)</th>", table, re.DOTALL)
    if len(headings) <= _FEW_COLUMNS:
        return table
    labels = [html.escape(html.unescape(re.sub(r"<[^>]*>", "", one))) for one in headings]
    start, *cells = table.split("<td")
    named = (f'<td data-label="{labels[k % len(labels)]}"{cell}' for k, cell in enumerate(cells))
    return start + "".join(named)
