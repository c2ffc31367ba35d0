"""Several packs that exchange their best points."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Sequence
from typing import ClassVar

from wolfcore import _core
from wolfcore._algorithms.base import Algorithm
from wolfcore._model.packs import ISLANDS, configure, flatten_packs
from wolfcore._model.plan import Method
from wolfcore._support import checks

_DEFAULTS = dict(_core.islands([_core.configure("gwo", {}, False)], {}).parameters)


@dataclasses.dataclass(frozen=True)
class Islands(Algorithm):
    """Packs that search side by side, and pass their best points round a ring.

    An iteration is one iteration of each pack. The first pack gets `x0`.

    Args:
        packs: The algorithms, which may be the same or different ones.
        every: The iterations between two exchanges.
        migrants: How many of its best points a pack sends to the next. With 0 the packs are
            independent.

    Examples:
        >>> from wolfcore import FSGWO, VAGWO, Islands
        >>> islands = Islands([VAGWO(), FSGWO(), VAGWO()], every=10)
        >>> islands.minimize(lambda x: x @ x, [(-5, 5)] * 3, max_iter=40, seed=1).nfev
        4400
    """

    _name: ClassVar[str] = ISLANDS

    packs: Sequence[Algorithm]
    every: int = _DEFAULTS["every"]
    migrants: int = _DEFAULTS["migrants"]

    def __post_init__(self) -> None:
        packs = self.packs
        if not isinstance(packs, (list, tuple)) or not all(isinstance(p, Algorithm) for p in packs):
            raise TypeError(
                "packs must be a list of algorithms, such as [VAGWO(), FSGWO()], "
                f"got {checks.show(packs)}"
            )
        object.__setattr__(self, "packs", tuple(packs))
        for name, least in (("every", 1), ("migrants", 0)):
            object.__setattr__(self, name, checks.whole(name, getattr(self, name), least))
        self._method().blueprint()

    def _method(self) -> Method:
        methods = [pack._method() for pack in self.packs]
        parameters = flatten_packs([(one.name, one.parameters) for one in methods])
        parameters |= {"every": self.every, "migrants": self.migrants}
        known = [(one.name, one.configure) for one in methods]
        return Method(ISLANDS, parameters, functools.partial(configure, known_packs=known))
