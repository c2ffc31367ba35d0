"""Users' pickles name the modules of earlier releases. This lets them load."""

import importlib
import sys
import types

_MOVED = {
    "_algorithm": "_algorithms.base",
    "_algorithms.least_squares": "_fits.least_squares",
    "_baselines": "_algorithms.baselines",
    "_checkpoint_header": "_checkpoint.header",
    "_constraints": "_model.constraints",
    "_papers": "_algorithms.papers",
    "_pools.errors": "_evaluation.pools.errors",
    "_result": "_run.result",
    "_variables": "_model.variables",
    "problems._dispatch": "problems._load_dispatch.problem",
    "problems._emissions": "problems._load_dispatch.emissions",
    "problems._losses": "problems._load_dispatch.losses",
    "problems._problem": "_model.problem",
    "problems._schedule": "problems._load_dispatch.schedule",
    "problems._units": "problems._load_dispatch.units",
}


class _OldModule(types.ModuleType):
    """Imports today's module only when a pickle asks for one of its names."""

    def __getattr__(self, name: str) -> object:
        # Tools that walk sys.modules ask each one for `__file__` and the like.
        if name.startswith("__"):
            raise AttributeError(name)
        moved = _MOVED[self.__name__.removeprefix("wolfcore.")]
        return getattr(importlib.import_module(f"wolfcore.{moved}"), name)


def register() -> None:
    for name in _MOVED:
        sys.modules[f"wolfcore.{name}"] = _OldModule(f"wolfcore.{name}")
