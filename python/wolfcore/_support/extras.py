"""Optional dependencies."""

from __future__ import annotations

import importlib
from types import ModuleType


def install_hint(package: str, extra: str) -> str:
    return (
        f"Install it with `pip install {package}`, or install the extra wolfcore[{extra}] with "
        f'`pip install ".[{extra}]"` in a clone of wolfcore.'
    )


def require(module_name: str, extra: str, distribution: str | None = None) -> ModuleType:
    """Imports a module, or says how to install it. Give `distribution` if pip's name differs."""
    try:
        return importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        package = module_name.partition(".")[0]
        wanted = distribution or package
        message = f"This needs {wanted}. {install_hint(wanted, extra)}"
        raise ModuleNotFoundError(message, name=package) from error
