"""The packs of `Islands` among a method's flat parameters, as a checkpoint holds them."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from wolfcore import _core

Parameters: TypeAlias = Mapping[str, Any]
Configure: TypeAlias = Callable[[str, Parameters, bool], _core.Blueprint]

ISLANDS = "islands"


def flatten_packs(packs: Sequence[tuple[str, Parameters]]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for k, (name, parameters) in enumerate(packs):
        flat[f"packs[{k}]"] = name
        flat |= {f"packs[{k}].{key}": value for key, value in parameters.items()}
    return flat


def configure(
    name: str,
    parameters: Parameters,
    own_objective: bool,
    known_packs: Sequence[tuple[str, Configure]] = (),
) -> _core.Blueprint:
    """An algorithm by its name. `known_packs` brings the code of packs written in Python."""
    if name != ISLANDS:
        return _core.configure(name, parameters, own_objective)
    own_code = {(k, pack): build for k, (pack, build) in enumerate(known_packs)}
    by_pack: dict[str, dict[str, Any]] = collections.defaultdict(dict)
    for key, value in parameters.items():
        owner, dot, setting = key.partition(".")
        if dot:
            by_pack[owner][setting] = value
    blueprints = []
    for k in itertools.takewhile(lambda k: f"packs[{k}]" in parameters, itertools.count()):
        pack, settings = parameters[f"packs[{k}]"], by_pack[f"packs[{k}]"]
        blueprints.append(own_code.get((k, pack), configure)(pack, settings, own_objective))
    shared = {key: parameters[key] for key in ("every", "migrants") if key in parameters}
    return _core.islands(blueprints, shared)
