"""One dict of `param_distributions`: from points to candidates, and to a log's rows and back."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from wolfcore._log.points import label_of
from wolfcore._model.variables import Binary, Choice, Integer, Real
from wolfcore._support import checks
from wolfcore.sklearn._memory import Scored

Candidate: TypeAlias = dict[str, Any]
# Every candidate that was handed out, by `identity`, with its score; NaN if it failed.
Scores: TypeAlias = dict[Hashable, float]

# Keeps a distribution without ends finite.
_LEAST_SHARE = 1e-6
_QUANTILES = Real(_LEAST_SHARE, 1 - _LEAST_SHARE)


def identity(candidate: Candidate) -> Hashable:
    """Equal for equal candidates. The type counts, as max_features=1 is not max_features=1.0."""
    return frozenset((name, _value_identity(value)) for name, value in candidate.items())


def _value_identity(value: Any) -> Hashable:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        return np.ndarray, _value_identity(value.tolist())
    if isinstance(value, (list, tuple)):
        return type(value), tuple(map(_value_identity, value))
    if isinstance(value, dict):
        return dict, identity(value)
    kind: object = type(value)
    return kind, value if isinstance(value, Hashable) else id(value)


class Grid:
    def __init__(self, given: Any) -> None:
        if not isinstance(given, Mapping):
            raise TypeError(
                f"param_distributions must be a dict or a list of dicts, got {checks.show(given)}"
            )
        self._given = given
        self._decoders: dict[str, Callable[[Any], Any]] = {}
        self.variables: dict[str, Any] = {}
        for name, entry in given.items():
            self.variables[name], decoder = _read_variable(name, entry)
            if decoder:
                self._decoders[name] = decoder
        conditional = any(one.when for one in self.variables.values())
        self._fixed = {
            name: one.options[0]
            for name, one in self.variables.items()
            if isinstance(one, Choice) and len(one.options) == 1 and not conditional
        }
        self.bounds = {name: one for name, one in self.variables.items() if name not in self._fixed}
        # The candidates that were scored before this search, each with its point.
        self.known: list[tuple[Hashable, Candidate]] = []

    def decode(self, point: Candidate) -> Candidate:
        decoded = {name: one(point[name]) for name, one in self._decoders.items() if name in point}
        return self._fixed | point | decoded

    def labels(self, candidate: Candidate) -> dict[str, Any]:
        """The candidate as plain values."""
        labels = {name: label_of(value) for name, value in candidate.items()}
        for name, value in candidate.items():
            if isinstance(variable := self.variables[name], Choice):
                place = list(map(_value_identity, variable.options)).index(_value_identity(value))
                labels[name] = _labels_of(variable)[place]
        return labels

    def recall(self, row: Scored, scores: Scores) -> Candidate | None:
        """Notes the row's score and returns its candidate, if that is new and of this grid."""
        labels = {name: label for name, label in row.labels.items() if label is not None}
        try:
            located = {name: self._locate(name, label) for name, label in labels.items()}
        except (LookupError, TypeError, ValueError):
            return None
        candidate = {name: value for name, (value, _) in located.items()}
        applying = {name for name in self.variables if self._applies(name, candidate)}
        if applying != candidate.keys() or (key := identity(candidate)) in scores:
            return None
        scores[key] = row.value
        self.known.append((key, {n: at for n, (_, at) in located.items() if n in self.bounds}))
        return candidate

    def _applies(self, name: str, candidate: Candidate) -> bool:
        conditions = (self.variables[name].when or {}).items()
        return all(
            other in candidate and candidate[other] in (one if isinstance(one, list) else [one])
            for other, one in conditions
        )

    def _locate(self, name: str, label: Any) -> tuple[Any, Any]:
        """The parameter's value and its variable's. Raises if the grid has no such value."""
        variable, given = self.variables[name], self._given[name]
        if isinstance(variable, Choice):
            option = variable.options[_labels_of(variable).index(label)]
            return option, option
        if isinstance(variable, Binary):
            return bool([0, 1].index(label)), int(label)
        whole = isinstance(variable, Integer) if name not in self._decoders else label % 1 == 0
        value = place = int(label) if whole and label % 1 == 0 else float(label)
        if variable is _QUANTILES:
            low, high = given.support()
            value = value if hasattr(given, "pmf") else float(value)
            place = min(max(float(given.cdf(value)), _LEAST_SHARE), 1 - _LEAST_SHARE)
        elif name in self._decoders:
            low, high, place = -math.inf, math.inf, 0  # No seed is known to give this draw.
        else:
            low, high = variable.low, variable.high
            steps = (value - low) / (variable.step or math.inf)
            if not math.isclose(steps, round(steps), abs_tol=1e-9):
                raise ValueError(f"{value} lies between two steps")
        if not low <= value <= high:
            raise ValueError(f"{value} is out of range")
        return value, place


def _labels_of(choice: Choice) -> list[Any]:
    """A file does not tell 1 from 1.0, or one lambda from another, so the later is numbered."""
    labels: dict[Any, None] = {}
    for place, label in enumerate(map(label_of, choice.options), 1):
        labels[f"{label} #{place}" if label in labels else label] = None
    return list(labels)


def _read_variable(name: object, given: Any) -> tuple[Any, Callable[[Any], Any] | None]:
    """The variable to search, and what turns its value into the parameter's, if they differ."""
    place = f"param_distributions[{name!r}]"
    if not isinstance(name, str):
        raise TypeError(f"{place}: the name of a parameter must be a string")
    if isinstance(given, (Real, Integer, Choice)):
        return given, None
    if isinstance(given, Binary):
        # scikit-learn refuses 0 and 1 for a flag.
        return given, bool
    if hasattr(given, "ppf"):
        return _read_distribution(place, given)
    if hasattr(given, "rvs"):
        # Nothing is known of its order, so the search can only repeat a good draw.
        return Integer(0, 2**31 - 1), lambda seed: given.rvs(random_state=seed)
    if isinstance(given, (str, bytes)) or not isinstance(given, (Sequence, np.ndarray)):
        raise TypeError(
            f"{place} must be a list, a SciPy distribution, or a variable such as Real, "
            f"got {checks.show(given)}; a single value goes in a list"
        )
    if len(given) == 0:
        raise ValueError(f"{place} is empty; it needs at least one value")
    if isinstance(given, range) and given.step == 1:
        return Integer(given[0], given[-1]), None
    options = list({_value_identity(option): option for option in given}.values())
    # Only in sorted numbers does the search take neighbours to be alike.
    if all(isinstance(option, numbers.Real) for option in options):
        options.sort()
    return Choice(options), None


def _read_distribution(place: str, given: Any) -> tuple[Any, Callable[[Any], Any] | None]:
    if math.isnan(given.ppf(0.5)):
        raise ValueError(f"{place} is a distribution with invalid parameters")
    if getattr(getattr(given, "dist", None), "name", None) == "randint":
        return Integer(*given.support()), None
    whole = hasattr(given, "pmf")
    return _QUANTILES, partial(_quantile, given, whole)


def _quantile(distribution: Any, whole: bool, share: float) -> float:
    value = float(distribution.ppf(share))
    return int(value) if whole and value.is_integer() else value
