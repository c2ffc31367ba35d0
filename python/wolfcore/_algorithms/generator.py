"""`wolfcore.algorithm`: a generator function as an algorithm."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any, ClassVar, Concatenate, ParamSpec

from wolfcore import _core
from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.pack import Search
from wolfcore._algorithms.stepper import Stepper, Steps
from wolfcore._model.plan import OWN_CODE, Method, Parameters
from wolfcore._support import checks
from wolfcore._support.fingerprint import fingerprint

Settings = ParamSpec("Settings")


@dataclasses.dataclass(frozen=True)
class GeneratorAlgorithm(Algorithm):
    """The base of the classes that `algorithm` makes."""

    _function: ClassVar[Callable[..., Steps]]

    def __post_init__(self) -> None:
        # Only the function knows which values its other parameters may take.
        if (size := getattr(self, "pop_size", None)) is not None:
            object.__setattr__(self, "pop_size", checks.whole("pop_size", size))

    def _method(self) -> Method:
        described = {
            name: value if type(value) in (int, float, str) else fingerprint(value)
            for name, value in self._parameters.items()
        }
        return Method(self._name, {OWN_CODE: True, **described}, self._configure)

    def _configure(self, name: str, parameters: Parameters, light: bool) -> _core.Blueprint:
        settings = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        begin = functools.partial(type(self)._function, **settings)
        return _core.generators.blueprint(functools.partial(Stepper, self._name, begin))


def algorithm(
    function: Callable[Concatenate[Search, Settings], Steps],
) -> Callable[Settings, Algorithm]:
    """Makes a generator function an algorithm like any other.

    The function yields points, as (n, dim), and each `yield` gives them back as a scored pack. One
    `yield` is one iteration. wolfcore clips the points, evaluates them, keeps the best and ends the
    run, so the function never returns. The default budget is 10,000 evaluations per variable.

    Args:
        function: Its first argument is the search, which has `low`, `high`, `dim`, `rng`,
            `progress` and `uniform(n)`. Its other arguments are the algorithm's parameters.

    Returns:
        A subclass of `Algorithm` with those parameters.

    Examples:
        >>> import wolfcore
        >>> @wolfcore.algorithm
        ... def Walk(search, step=0.1):
        ...     here = yield search.uniform(1)
        ...     while True:
        ...         there = yield search.rng.normal(here.x, step)
        ...         here = here.keep_better(there)
        >>> Walk(step=0.3).minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=500, seed=1).fun < 0.1
        True
    """
    if not inspect.isgeneratorfunction(function):
        raise TypeError(
            "@wolfcore.algorithm needs a function that yields its points, as in "
            f"`pack = yield search.uniform(30)`; got {checks.show(function)}"
        )
    name = getattr(function, "__name__", "")
    if not name.isidentifier():
        raise TypeError("@wolfcore.algorithm needs a function with a name, defined by `def`")
    parameters = list(inspect.signature(function).parameters.values())
    if not parameters or parameters[0].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
        raise TypeError(f"{name} must take the search as its first argument: def {name}(search)")
    kind = dataclasses.make_dataclass(
        name,
        [(each.name, "typing.Any", _field(name, each)) for each in parameters[1:]],
        bases=(GeneratorAlgorithm,),
        namespace={"_name": name, "_function": staticmethod(function), "__doc__": function.__doc__},
        frozen=True,
    )
    # So pickle finds the class where the function was defined.
    kind.__module__, kind.__qualname__ = function.__module__, function.__qualname__
    return kind


def _field(owner: str, parameter: inspect.Parameter) -> Any:
    name, default = parameter.name, parameter.default
    if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
        raise TypeError(f"each parameter of {owner} must be one that can be given by name: {name}")
    if name.startswith("_") or name == "self" or hasattr(Algorithm, name):
        raise TypeError(f"{owner} cannot have a parameter called {name}; give it another name")
    options: dict[str, Any] = {"kw_only": parameter.kind is parameter.KEYWORD_ONLY}
    if default is not parameter.empty:
        # A dataclass takes a list or an array as a default only from a factory.
        hashable = type(default).__hash__ is not None
        options |= {"default": default} if hashable else {"default_factory": lambda: default}
    return dataclasses.field(**options)
