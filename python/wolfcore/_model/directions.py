"""Whether each of several objectives is minimised or maximised.

The directions reach the core, and a saved run, among the parameters of the algorithm.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from wolfcore._support import checks
from wolfcore._support.checks import Array

_WORDS = {"min": "min", "minimize": "min", "max": "max", "maximize": "max"}


def read_directions(given: object) -> tuple[str, ...]:
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, (Sequence, np.ndarray)) or not len(given):
        raise TypeError(
            "directions must be a list with 'min' or 'max' for each objective, "
            f"got {checks.show(given)}"
        )
    for k, word in enumerate(given):
        if not isinstance(word, str) or word not in _WORDS:
            raise ValueError(f"directions[{k}] must be 'min' or 'max', got {checks.show(word)}")
    return tuple(_WORDS[word] for word in given)


def as_parameters(directions: Sequence[str]) -> dict[str, str]:
    return {f"directions[{k}]": word for k, word in enumerate(directions)}


def directions_in(parameters: Mapping[str, object]) -> tuple[str, ...]:
    words = (parameters.get(f"directions[{k}]") for k in itertools.count())
    return tuple(map(str, itertools.takewhile(bool, words)))


def signs_of(directions: Sequence[str]) -> Array:
    """The factors after which every objective is to be minimised."""
    return np.array([1.0 if word == "min" else -1.0 for word in directions])
