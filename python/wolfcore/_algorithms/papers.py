"""The algorithms of the five papers, with the papers' defaults."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from wolfcore._algorithms.base import Algorithm


@dataclass(frozen=True)
class GWO(Algorithm):
    """The grey wolf optimizer (Mirjalili et al. 2014). Its default budget is 500 iterations.

    Attributes:
        pop_size: Wolves.
        schedule: How the coefficient a falls from 2.
        leaders: Whether a replaced leader is dropped or moves down a rank.
    """

    _name = "gwo"
    pop_size: int = 30
    _: KW_ONLY
    schedule: Literal["linear", "mgwo", "ee", "augmented", "mal"] = "linear"
    leaders: Literal["overwrite", "demote"] = "overwrite"


@dataclass(frozen=True)
class VAGWO(Algorithm):
    """The velocity-aided GWO (Rezaei et al. 2022). Its default budget is 1000 iterations.

    Attributes:
        pop_size: Wolves.
        a: The (start, end) of the step's size.
        c: The (start, end) of the noise on a leader's position.
        k: The (start, end) of the velocity's inertia.
        v_max: The largest mean velocity, as a share of each variable's range.
        elitism: Whether a wolf stays where it is if its move is worse.
    """

    _name = "vagwo"
    pop_size: int = 30
    _: KW_ONLY
    a: tuple[float, float] = (math.sqrt(2), 0.0)
    c: tuple[float, float] = (1.0, 0.0)
    k: tuple[float, float] = (0.9, 0.4)
    v_max: float = 0.1
    elitism: bool = True


@dataclass(frozen=True)
class AGWO(Algorithm):
    """The adaptive GWO (Meidani et al. 2022). It stops itself, by default within 1000 iterations.

    Attributes:
        pop_size: Wolves.
        epsilon: The least fall of the pack's mean that is no stall, in the objective's units.
            None means 1e-5, or 0 with `three_point`.
        gamma: What a stall multiplies the coefficient a by.
        window: Iterations in the moving mean, and in the warm-up.
        delta: A stall with a below this ends the run.
        three_point: True is AGWO-delta, which also scales a by the trend of the values.
        smoothing: The weight of that trend.
    """

    _name = "agwo"
    pop_size: int = 50
    _: KW_ONLY
    epsilon: float | None = None
    gamma: float = 0.95
    window: int = 10
    delta: float = 1e-3
    three_point: bool = False
    smoothing: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.epsilon is None:
            object.__setattr__(self, "epsilon", 0.0 if self.three_point else 1e-5)


@dataclass(frozen=True)
class FSGWO(Algorithm):
    """The fuzzy strategy GWO (Qin et al. 2022). Its budget is 10,000 evaluations a variable.

    Attributes:
        pop_size: Wolves; at least 3.
        c: The learning rate of the step size and the crossover threshold.
        updating: Whether wolves are replaced after the whole pack is evaluated, or one by one.
        ablation: "fsgwo1" draws both controls uniformly; "fsgwo2" learns from a random wolf.
    """

    _name = "fsgwo"
    pop_size: int = 50
    _: KW_ONLY
    c: float = 0.2
    updating: Literal["deferred", "immediate"] = "deferred"
    ablation: Literal["fsgwo1", "fsgwo2"] | None = None


@dataclass(frozen=True)
class _GradientBased(Algorithm):
    pop_size: int = 50
    _: KW_ONLY
    pr: float = 0.5
    beta: tuple[float, float] = (0.2, 1.2)
    block_size: int = 1


@dataclass(frozen=True)
class GBO(_GradientBased):
    """The gradient-based optimizer (Ahmadianfar et al. 2020), which uses no derivatives.

    Its default budget is 1000 iterations after the first population.

    Attributes:
        pop_size: Search agents.
        pr: The probability of the local escaping operator.
        beta: The (min, max) of the step's schedule.
        block_size: Points evaluated together; the published method has 1.
    """

    _name = "gbo"


@dataclass(frozen=True, kw_only=True)
class IGBO(_GradientBased):
    """The improved GBO (Altbawi et al. 2023). It seldom beats GBO away from the origin.

    Attributes:
        omega: The (min, max) of the inertia weight.
        g: The (min, max) of the factor on the step towards the best point.

    The other parameters and the budget are GBO's.
    """

    _name = "igbo"
    omega: tuple[float, float] = (0.7, 1.2)
    g: tuple[float, float] = (1.0, 10.0)
