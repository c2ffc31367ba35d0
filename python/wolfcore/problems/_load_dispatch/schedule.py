"""A dispatch as a table by unit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from wolfcore._support.extras import require
from wolfcore._support.text import printable
from wolfcore.problems._load_dispatch.units import OFF, Unit

_AT_LIMIT = 1e-4  # MW


class UnitOutput(NamedTuple):
    name: str
    output: float
    cost: float
    limit: str


@dataclass(frozen=True, repr=False)
class Schedule:
    """What each unit delivers and costs. Print it to get a table.

    Attributes:
        units: For each row of the table: `name`, `output` in MW, fuel `cost`, and the `limit` that
            holds the unit there, or "" if it is free to move.
        demand: In MW.
        loss: In transmission, in MW.
        cost: Of all units.
    """

    units: tuple[UnitOutput, ...]
    demand: float
    loss: float
    cost: float

    def to_frame(self) -> Any:
        """The units as a pandas DataFrame. The demand and the loss are in its `attrs`."""
        frame = require("pandas", "study").DataFrame(self.units).set_index("name")
        frame.attrs = {"demand": self.demand, "loss": self.loss}
        return frame

    def __repr__(self) -> str:
        output = math.fsum(one.output for one in self.units)
        rows = [("unit", "MW", "cost", "limit")]
        rows += [
            (printable(name), f"{power:.4f}", f"{cost:.2f}", limit)
            for name, power, cost, limit in (*self.units, ("total", output, self.cost, ""))
        ]
        rest = {"demand": self.demand, "loss": self.loss}
        if abs(short := self.demand + self.loss - output) > _AT_LIMIT:
            rest["short" if short > 0 else "surplus"] = abs(short)
        rows += [(name, f"{power:.4f}", "", "") for name, power in rest.items()]
        a, b, c = (max(len(row[k]) for row in rows) for k in range(3))
        return "\n".join(
            f"{name:<{a}}  {power:>{b}}  {cost:>{c}}  {limit}".rstrip()
            for name, power, cost, limit in rows
        )


def binding_limit(unit: Unit, output: float) -> str:
    if unit == OFF:
        return "off"
    limits = [("p_max", unit.p_max), ("p_min", unit.p_min)]
    limits += [("ramp_up", unit.high), ("ramp_down", unit.low)]
    limits += [("zone", edge) for zone in unit.zones for edge in zone]
    if name := next((name for name, at in limits if abs(output - at) <= _AT_LIMIT), None):
        return name
    return "" if any(low <= output <= high for low, high in unit.allowed()) else "broken"
