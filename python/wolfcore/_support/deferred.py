"""Fields of a dataclass that are computed when they are first read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


class _Deferred:
    def __init__(self, compute: Callable[[], object]) -> None:
        self.compute = compute


def deferred(compute: Callable[[], object]) -> Any:
    """Stands for the value of a field that `may_defer` names."""
    return _Deferred(compute)


class _Field:
    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        if isinstance(value := vars(instance)[self._name], _Deferred):
            value = vars(instance)[self._name] = value.compute()
        return value

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self._name] = value


def settle(instance: object) -> dict[str, Any]:
    """Computes the deferred fields, and gives all fields."""
    return {name: getattr(instance, name) for name in list(vars(instance))}


def may_defer(*names: str) -> Callable[[_Class], _Class]:
    def decorate(kind: _Class) -> _Class:
        for name in names:
            setattr(kind, name, _Field(name))
        kind.__getstate__ = settle  # type: ignore[attr-defined, method-assign, assignment, unused-ignore]
        return kind

    return decorate
