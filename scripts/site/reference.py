"""Makes the reference show each default as its value, and each argument behind `**options`."""

from __future__ import annotations

import inspect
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


class SpelledOutOptions(griffe.Extension):
    """Signatures name every keyword, and `minimize` explains them as `Algorithm.minimize` does."""

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        last = next(reversed(list(func.parameters)), None)
        found = last and re.fullmatch(r"Unpack\[(\w+)\]", str(last.annotation))
        if not found or func.docstring is None or func.parent is not func.module:
            return
        options = griffe.dynamic_import(f"{func.module.path}.{found[1]}")
        kept = [one for one in func.parameters if one is not last]
        kind = griffe.ParameterKind.keyword_only
        added = [
            griffe.Parameter(name, kind=kind, default="...") for name in options.__annotations__
        ]
        func.parameters = griffe.Parameters(*kept, *added)
        if func.path == "wolfcore._algorithms.registry.minimize":
            source = inspect.getdoc(griffe.dynamic_import("wolfcore.Algorithm.minimize")) or ""
            keywords = source[source.index("Keyword Args:") : source.index("Returns:")]
            text = re.sub(r"\n +\*\*options:.*?\n\n", "\n\n", func.docstring.value, flags=re.DOTALL)
            func.docstring.value = text.replace("Returns:", keywords + "Returns:")
