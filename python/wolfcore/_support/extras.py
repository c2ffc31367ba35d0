"""Optional dependencies."""

from __future__ import annotations

import importlib
from types import ModuleType


def install_hint(package: str, extra: str) -> str:
    return (
        f"Install it with `pip install {package}`, or install the extra wolfcore[{extra}] with "
        f'`pip install ".[{extra}]"` in a clone of wolfcore.'
    )


def require(module_name: str, extra: str) -> ModuleType:
    """Imports a module, or says how to install it."""
    try:
        return importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        package = module_name.partition(".")[0]
        message = f"This needs {package}. {install_hint(package, extra)}"
        raise ModuleNotFoundError(message, name=package) from error
