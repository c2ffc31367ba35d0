"""Warnings that point at the user's own line."""

from __future__ import annotations

import inspect
import warnings


def warn_user(message: str, category: type[Warning] = UserWarning) -> None:
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("wolfcore."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
