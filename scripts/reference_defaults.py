"""Makes the reference show each default as its value, not as the code that supplies it."""

from __future__ import annotations

import re
from typing import Any

import griffe


class DefaultValues(griffe.Extension):
    def on_attribute_instance(self, *, attr: griffe.Attribute, **_: Any) -> None:
        if attr.parent is not None and attr.parent.is_class:
            attr.value = _evaluated(attr.value, attr.module)

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        for parameter in func.parameters:
            parameter.default = _evaluated(parameter.default, func.module)


def _evaluated(default: Any, module: griffe.Module) -> Any:
    """The value of a constant or of its entry, as in `_GWO["pop_size"]`; all else as it is."""
    found = re.fullmatch(r"([A-Z_][A-Z_\d]+)(?:\['(\w+)'\])?", str(default))
    if found is None:
        return default
    constant = griffe.dynamic_import(f"{module.path}.{found[1]}")
    return repr(constant if found[2] is None else constant[found[2]])
