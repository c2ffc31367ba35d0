"""Which subsets are allowed and what they cost, from the selector's arguments."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wolfcore._support import checks
from wolfcore._support.checks import Array

Mask: TypeAlias = NDArray[np.bool_]

# As in Emary et al. 2016: all the features together cost about one point of accuracy.
_PRICE_OF_ALL = 0.01


class SubsetRules(NamedTuple):
    cap: int
    kept: Mask
    prices: Array


def read_rules(count: int, names: Any, max_features: Any, keep: Any, price: Any) -> SubsetRules:
    """`names` is None if the `count` features have none."""
    positions = {} if names is None else {name: j for j, name in enumerate(names)}
    cap, kept = _read_cap(max_features, count), _read_kept(keep, count, positions)
    if kept.sum() > cap:
        raise ValueError(f"keep has {kept.sum()} features, but max_features allows only {cap}")
    return SubsetRules(cap, kept, _read_prices(price, count, positions))


def _read_cap(given: Any, count: int) -> int:
    if given is None:
        return count
    if isinstance(given, numbers.Integral):
        return min(count, checks.whole("max_features", given))
    if not 0 < checks.real("max_features", given) <= 1:
        raise ValueError(f"max_features must be an integer, or a share in (0, 1], got {given}")
    # The allowance makes 0.29 of 100 features 29, and not 28.
    return max(1, math.floor(given * count + 1e-9))


def _read_kept(given: Any, count: int, positions: Mapping[str, int]) -> Mask:
    kept = np.zeros(count, dtype=bool)
    if given is None:
        return kept
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if entries and all(isinstance(entry, (bool, np.bool_)) for entry in entries):
        if len(entries) != count:
            raise ValueError(f"keep is a mask of {len(entries)}, but X has {count} features")
        return np.array(entries)
    kept[[_position("keep", entry, count, positions) for entry in entries]] = True
    return kept


def _read_prices(given: Any, count: int, positions: Mapping[str, int]) -> Array:
    prices = np.full(count, _PRICE_OF_ALL / count)
    # By position, the prices in a pandas Series could go to other features.
    if isinstance(given, Mapping) or hasattr(given, "iloc"):
        for feature, price in given.items():
            place = _position("price", feature, count, positions)
            prices[place] = checks.real(f"price[{feature!r}]", price)
    elif given is not None:
        listed = checks.real_array("price", given)
        if listed.shape not in ((), (count,)):
            raise ValueError(f"price has the shape {listed.shape}, but X has {count} features")
        prices[:] = listed
    if not np.all(np.isfinite(prices) & (prices >= 0)):
        raise ValueError(f"price must be finite and at least 0, got {checks.show(given)}")
    return prices


def _position(argument: str, feature: Any, count: int, positions: Mapping[str, int]) -> int:
    if isinstance(feature, str):
        if not positions:
            raise ValueError(
                f"{argument} names {feature!r}, but the columns of X have no names. In a pipeline, "
                "set_output(transform='pandas') passes the names on."
            )
        if feature not in positions:
            raise ValueError(f"{argument}: {checks.unknown_name('feature', feature, positions)}")
        return positions[feature]
    position = checks.whole(f"a position in {argument}", feature, -count)
    if position >= count:
        raise ValueError(f"{argument} has the position {position}, but X has {count} features")
    return position
