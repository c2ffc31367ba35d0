"""The keyword arguments of a run. `Algorithm.minimize` says what each means."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from wolfcore._run.porting import ADVICE
from wolfcore._support import checks

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike

    from wolfcore._run.result import Result
    from wolfcore._support.files import PathLike


class StopOptions(TypedDict, total=False):
    max_iter: int | None
    max_evals: int | None
    max_time: float | None
    target: float | None
    patience: int | None


class RunOptions(StopOptions, total=False):
    x0: Any
    integrality: ArrayLike | None
    constraints: Any
    penalty: float | None
    cache: bool | None
    seed: int | np.random.SeedSequence | np.random.Generator | None
    rng: int | np.random.SeedSequence | np.random.Generator | None
    history: bool | Literal["full"]
    log: PathLike | None
    known: Any


class SolveOptions(RunOptions, total=False):
    args: Any
    jac: Callable[..., Any] | bool | str | None
    batched: bool
    vectorized: bool
    workers: Any
    asynchronous: bool
    eval_timeout: float | None
    callback: Callable[[Result], object] | None
    progress: bool | None
    checkpoint: PathLike | None
    on_error: Literal["raise", "skip"]


def refuse_unknown(options: Mapping[str, object], known: type) -> None:
    for name in options:
        if name not in known.__annotations__:
            if name in ADVICE:
                raise TypeError(f"unknown argument {name!r}: {ADVICE[name]}")
            raise TypeError(checks.unknown_name("argument", name, known.__annotations__))
