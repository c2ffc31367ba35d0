"""What a run has shown, as one HTML page."""

from __future__ import annotations

import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from wolfcore._log import cells
from wolfcore._log.findings import figures, ranking
from wolfcore._log.findings.figures import Figures
from wolfcore._log.findings.importance import Importance, mean_importance
from wolfcore._log.findings.scales import Scale
from wolfcore._log.records import STATUS_NAMES
from wolfcore._log.rows import Rows
from wolfcore._tables import page
from wolfcore._tables.writing import Table

_ALTERNATIVES = 5
_MOST_TABLE_ROWS = 100
_MOST_FRONT_ROWS = 20
_MOST_OBJECTIVES_DRAWN = 4
_MOST_ERRORS = 10
_LONGEST_TEXT = 300
# Of the range that was tried.
_AT_THE_END = 1e-3
# A job file names each constraint by its limit.
_LIMIT = re.compile(r"(.+?) ([<>])= ([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)")


def render(rows: Rows, found: Sequence[Importance]) -> str:
    """`found` has an entry for each objective."""
    plots = Figures(rows)
    names = [name for name in mean_importance(found).shares if plots.scales[name].varies]
    several = len(rows.maximize) > 1
    sections = {
        "The front": _front(plots) if several else (),
        "A balanced design" if several else "The best design": _best(plots),
        "Progress": _progress(plots),
        "What matters": _importance(plots, found),
        "Each variable": _each_variable(plots, names),
        "All variables at once": _parallel(plots, names),
        "Other good designs": _alternatives(plots),
        "Failures": _failures(plots),
    }
    return page.render("wolfcore run", _title(plots), _cautions(plots), sections)


def _title(plots: Figures) -> str:
    rows = plots.rows
    goals = zip(plots.value_names, rows.maximize, strict=True)
    facts = [
        f"{rows.summary()}.",
        f"Goal: {', '.join(('maximize ' if up else 'minimize ') + name for name, up in goals)}.",
    ]
    if seconds := np.nansum(rows.seconds):
        unit, size = ("hours", 3600) if seconds >= 7200 else ("seconds", 1)
        facts.append(f"The evaluations took {float(f'{seconds / size:.3g}'):g} {unit} in all.")
    return " ".join(facts)


def _cautions(plots: Figures) -> Iterator[str]:
    if not len(plots.order):
        yield "No evaluation has given a value yet."
    elif not plots.rows.feasible[plots.order[0]]:
        yield "No design is known to meet all limits. The one below comes nearest."


def _table(columns: Sequence[str], rows: Any) -> str:
    def brief(cell: object) -> object:
        long = isinstance(cell, str) and len(cell) > _LONGEST_TEXT
        return f"{str(cell)[:_LONGEST_TEXT]}…" if long else cell

    listed = [list(map(brief, row)) for row in rows]
    more = len(listed) - _MOST_TABLE_ROWS
    notes = [f"{more:,} more are in the log."] * (more > 0)
    return page.table(Table(columns, listed[:_MOST_TABLE_ROWS], notes=notes)) if listed else ""


def _cells(named: dict[str, cells.Column]) -> dict[str, list[Any]]:
    return {name: cells.values_of(column) for name, column in named.items()}


def _values(plots: Figures, rows: Rows) -> dict[str, cells.Column]:
    return dict(zip(plots.value_names, rows.values.T, strict=True))


def _best(plots: Figures) -> Iterator[str]:
    if not len(plots.order):
        return
    best = plots.rows.take(plots.order[:1])
    values = ", ".join(f"{name} = {one[0]:.6g}" for name, one in _values(plots, best).items())
    yield f"<p><strong>{page.text(values)}</strong>, in the row with the id {best.ids[0]}.</p>"
    variables = (
        (name, value, _tried(plots.scales[name], plots.order[0]))
        for name, (value,) in _cells(best.variables).items()
    )
    outputs = {name: value for name, (value,) in _cells(best.info).items() if value is not None}
    yield '<div class="beside">'
    yield _table(("variable", "value", "tried"), variables)
    yield _table(("limit", "value", "margin", ""), _limits(best, outputs))
    yield _table(("output", "value"), outputs.items())
    yield "</div>"
    if best.constraints:
        yield page.note(
            "A margin is the distance to the limit. It is negative if the limit is broken."
        )


def _tried(scale: Scale, row: int) -> str:
    if scale.labels:
        return f"{len(scale.labels):,} different"
    ends = {0: ", at the low end", 1: ", at the high end"}
    place = (text for end, text in ends.items() if abs(scale.unit(row) - end) <= _AT_THE_END)
    return f"{scale.low:.4g} to {scale.high:.4g}{next(place, '')}"


def _limits(best: Rows, outputs: dict[str, Any]) -> list[tuple[str, Any, Any, str]]:
    """The tightest first."""
    limits = []
    for name, (value,) in sorted(best.inequalities.items(), key=lambda item: -item[1][0]):
        state = "met" if value <= 0 else "broken" if value > 0 else "unknown"
        limit = _LIMIT.fullmatch(name)
        if limit and isinstance(output := outputs.get(limit[1]), (int, float)):
            margin = (output - float(limit[3])) * (1 if limit[2] == ">" else -1)
            limits.append((name, output, margin + 0, state))
        else:
            limits.append((name if limit else f"{name} ≤ 0", value, 0 - value, state))
    state = "met" if best.feasible[0] else ""
    return limits + [(f"{name} = 0", one[0], None, state) for name, one in best.equalities.items()]


def _objectives(plots: Figures) -> range:
    return range(min(len(plots.rows.maximize), _MOST_OBJECTIVES_DRAWN) if len(plots.order) else 0)


def _front(plots: Figures) -> Iterator[str]:
    front = plots.rows.take(ranking.on_front(plots.rows))
    if not len(front):
        return
    yield f"<p>No feasible design beats these {len(front):,} in every objective.</p>"
    yield page.figures([page.figure(plots.front, "The front", 4.5)])
    places = np.linspace(0, len(front) - 1, min(len(front), _MOST_FRONT_ROWS)).astype(np.intp)
    shown = front.take(np.argsort(front.values[:, 0])[places])
    variables = itertools.islice(_cells(shown.variables).items(), figures.MOST_AXES)
    named = [("id", shown.ids.tolist()), *_cells(_values(plots, shown)).items(), *variables]
    yield _table([name for name, _ in named], zip(*(one for _, one in named), strict=True))
    if len(shown) < len(front):
        yield page.note(f"The table has {len(shown)} of them, from one end to the other.")


def _progress(plots: Figures) -> Iterator[str]:
    if objectives := _objectives(plots):
        width = 6 if len(objectives) > 1 else 11
        drawn = (page.figure(partial(plots.progress, k), "Progress", 4, width) for k in objectives)
        yield page.figures(drawn, "" if len(objectives) > 1 else "wide")
        if sum(map(len, plots.groups.values())) < len(plots.rows):
            yield page.note("The plots of this page show a sample of the rows.")


def _importance(plots: Figures, found: Sequence[Importance]) -> Iterator[str]:
    for k in _objectives(plots):
        if len(found) > 1:
            yield f"<h3>{page.text(plots.value_names[k])}</h3>"
        shares, caution = found[k]
        if caution:
            yield page.warning(f"{caution[0].upper()}{caution[1:]}.")
        if sum(shares.values()) > 0:
            height = 0.9 + 0.28 * min(len(shares), figures.MOST_BARS)
            draw = partial(figures.importance, found[k])
            yield page.figures([page.figure(draw, "Importance", height)])
    if any(sum(one.shares.values()) > 0 for one in found):
        yield page.note(
            "The shares are estimates over the ranges that were tried. They leave the limits out: "
            "a variable with a small share may still decide whether a design is feasible."
        )


def _each_variable(plots: Figures, names: list[str]) -> Iterator[str]:
    if not (objectives := _objectives(plots)) or not names:
        return
    shown = names[: figures.MOST_AXES // len(objectives)]
    for k in objectives:
        draws = ((partial(plots.value_against, name, k, False), name) for name in shown)
        yield page.figures((page.figure(draw, name, 2.7, 3.6) for draw, name in draws), "small")
    left_out = f" {len(names) - len(shown):,} more variables are not shown."
    yield page.note(
        "The marks mean the same as under Progress." + left_out * (len(shown) < len(names))
    )


def _parallel(plots: Figures, names: list[str]) -> Iterator[str]:
    if len(plots.order) and len(names) > 1:
        shown = set(names[: figures.MOST_AXES])
        draw = partial(plots.parallel_coordinates, [name for name in plots.scales if name in shown])
        if len(shown) > 5:
            yield page.figures([page.figure(draw, "Parallel coordinates", 4.5, 12)], "wide")
        else:
            yield page.figures([page.figure(draw, "Parallel coordinates", 4)])
        yield page.note(
            "Each line is a design. The best is orange, good ones are dark, poor ones are yellow, "
            "and infeasible ones are grey."
        )


def _alternatives(plots: Figures) -> Iterator[str]:
    good = plots.rows.take(ranking.alternatives(plots.rows, _ALTERNATIVES))
    if len(good) > 1:
        yield "<p>Each is the best feasible design that differs clearly from those before it.</p>"
        named = [*_cells(_values(plots, good)).items(), *_cells(good.variables).items()]
        yield _table(["", *(f"id {one}" for one in good.ids)], ([n, *row] for n, row in named))


def _failures(plots: Figures) -> Iterator[str]:
    rows, count = plots.rows, int(plots.failed.sum())
    if not count:
        return
    yield f"<p>{count:,} of {len(rows):,} evaluations gave no finite value.</p>"
    regions = plots.regions
    yield _table(
        ("where", "evaluations there", "failed there"),
        (
            (f"{r.variable} {r.condition}", r.inside.sum(), plots.failed[r.inside].sum())
            for r in regions
        ),
    )
    if count < len(rows):
        if not regions:
            yield "<p>No single variable tells where they happen.</p>"
        yield page.figures([page.figure(plots.failures, "Where evaluations failed", 4.5)])
    failed = rows.take(plots.failed)
    kinds = collections.defaultdict(list)
    for row, (status, error) in enumerate(zip(failed.status.tolist(), failed.errors, strict=True)):
        # Messages that differ only in their numbers are of one kind.
        kinds[status, re.sub(r"[-+.\de]*\d", "", error or "")].append(row)
    commonest = sorted(kinds.values(), key=len, reverse=True)[:_MOST_ERRORS]
    yield _table(
        ("count", "status", "first id", "its error"),
        (
            (1 + len(more), STATUS_NAMES[failed.status[k]], failed.ids[k], failed.errors[k])
            for k, *more in commonest
        ),
    )
