"""What a job asks of the program's outputs: objectives, and limits in the outputs' own units."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

_COMPARISON = re.compile("(<=|>=|=<|=>|==|<|>|=|\u2264|\u2265)")
_LESS = ("<=", "=<", "<", "\u2264")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FORMS = "write a limit as 'gain >= 30' or '4 <= v_out <= 8'"


class Limit(NamedTuple):
    output: str
    upper: bool
    bound: float
    scale: float

    @property
    def name(self) -> str:
        return f"{self.output} {'<=' if self.upper else '>='} {self.bound!r}".removesuffix(".0")

    def margin(self, value: float) -> float:
        """In the output's unit. It is negative if the limit is broken."""
        return self.bound - value if self.upper else value - self.bound

    def inequality(self, value: float) -> float:
        """As a share of the bound, so that volts and nanoamperes weigh the same."""
        return -self.margin(value) / self.scale


class Goal(NamedTuple):
    objectives: dict[str, str]  # each output with "min" or "max"
    limits: tuple[Limit, ...]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.objectives, *(limit.output for limit in self.limits)]))

    @property
    def several_objectives(self) -> bool:
        return len(self.objectives) > 1

    @property
    def maximizes(self) -> bool:
        return list(self.objectives.values()) == ["max"]

    def values(self, numbers: Mapping[str, float]) -> list[float]:
        """NaN stands for an output that is not among `numbers`."""
        return [numbers.get(name, math.nan) for name in self.objectives]

    def inequalities(self, numbers: Mapping[str, float]) -> dict[str, float]:
        return {one.name: one.inequality(numbers.get(one.output, math.nan)) for one in self.limits}

    def rank(self, numbers: Mapping[str, float]) -> tuple[float, float]:
        """The order of a run with one objective: by violation, then by value."""
        violation = sum(max(one, 0.0) for one in self.inequalities(numbers).values())
        return violation, self.values(numbers)[0] * (-1 if self.maximizes else 1)


def read_limits(text: str) -> list[Limit]:
    """The one or two limits of a text such as `4 <= v_out <= 8`."""
    parts = [part.strip() for part in _COMPARISON.split(text.replace("\u2212", "-"))]
    terms, signs = parts[::2], parts[1::2]
    if {"=", "=="} & set(signs):
        raise ValueError(
            f"{text!r}: no simulation is exact; write a range, as '4.99 <= v_out <= 5.01'"
        )
    places = [k for k, term in enumerate(terms) if not _NUMBER.fullmatch(term)]
    if len(places) > 1 and all(terms):
        raise ValueError(
            f"{text!r} must compare one output with plain numbers, which have the output's own "
            f"unit and a decimal point; {_FORMS}"
        )
    if len(terms) not in (2, 3) or len(places) != 1 or not all(terms):
        raise ValueError(f"{text!r} is no limit; {_FORMS}")
    (place,) = places
    bounds = {
        (sign in _LESS) == (k >= place): float(terms[k + (k >= place)])
        for k, sign in enumerate(signs)
    }
    if len(bounds) < len(signs) or (len(terms) == 3 and place != 1):
        raise ValueError(f"{text!r} is no range; {_FORMS}")
    if not all(map(math.isfinite, bounds.values())):
        raise ValueError(f"{text!r} has a number that is too large")
    if bounds.get(False, -math.inf) > bounds.get(True, math.inf):
        raise ValueError(f"no value can meet {text!r}")
    # A bound of 0 says nothing about the unit.
    fallback = max(map(abs, bounds.values())) or 1.0
    return [Limit(terms[place], upper, one, abs(one) or fallback) for upper, one in bounds.items()]
