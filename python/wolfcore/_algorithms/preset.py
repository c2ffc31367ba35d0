"""A problem that brings the options of its own runs, as a job file does."""

from __future__ import annotations

import abc
from typing import Any


class Preset(abc.ABC):
    @abc.abstractmethod
    def _solve(self, method: Any, bounds: Any, caller: str, options: dict[str, Any]) -> Any:
        """Does the work of `caller`, which is "minimize", "maximize" or "pareto"."""

    @abc.abstractmethod
    def _for_study(self) -> dict[str, Any]:
        """It as a dict of `minimize`'s arguments."""
