"""The algorithms of the papers, with the papers' defaults."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from wolfcore._algorithms.base import Algorithm, core_defaults

_GWO = core_defaults("gwo")
_VAGWO = core_defaults("vagwo")
_AGWO = core_defaults("agwo")
_FSGWO = core_defaults("fsgwo")
_BGWO = core_defaults("bgwo")
_GBO = core_defaults("gbo")
_IGBO = core_defaults("igbo")


@dataclass(frozen=True)
class GWO(Algorithm):
    """The grey wolf optimizer (Mirjalili et al. 2014). Its default budget is 500 iterations.

    Attributes:
        pop_size: Wolves.
        schedule: How the coefficient a falls from 2.
        leaders: Whether a replaced leader is dropped or moves down a rank.

    Examples:
        >>> from wolfcore import GWO
        >>> result = GWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "gwo"
    pop_size: int = _GWO["pop_size"]
    _: KW_ONLY
    schedule: Literal["linear", "mgwo", "ee", "augmented", "mal"] = _GWO["schedule"]
    leaders: Literal["overwrite", "demote"] = _GWO["leaders"]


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

    Examples:
        >>> from wolfcore import VAGWO
        >>> result = VAGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "vagwo"
    pop_size: int = _VAGWO["pop_size"]
    _: KW_ONLY
    a: tuple[float, float] = _VAGWO["a"]
    c: tuple[float, float] = _VAGWO["c"]
    k: tuple[float, float] = _VAGWO["k"]
    v_max: float = _VAGWO["v_max"]
    elitism: bool = _VAGWO["elitism"]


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

    Examples:
        >>> from wolfcore import AGWO
        >>> result = AGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "agwo"
    pop_size: int = _AGWO["pop_size"]
    _: KW_ONLY
    epsilon: float | None = None
    gamma: float = _AGWO["gamma"]
    window: int = _AGWO["window"]
    delta: float = _AGWO["delta"]
    three_point: bool = _AGWO["three_point"]
    smoothing: float = _AGWO["smoothing"]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.epsilon is None:
            in_force = dict(self._method().blueprint().parameters)
            object.__setattr__(self, "epsilon", in_force["epsilon"])

    def _with(self, **changes: Any) -> AGWO:
        return super()._with(**({"epsilon": None} if "three_point" in changes else {}) | changes)


@dataclass(frozen=True)
class FSGWO(Algorithm):
    """The fuzzy strategy GWO (Qin et al. 2022). Its budget is 10,000 evaluations per variable.

    Attributes:
        pop_size: Wolves; at least 3.
        c: The learning rate of the step size and the crossover threshold.
        updating: Whether wolves are replaced after the whole pack is evaluated, or one by one.
        ablation: "fsgwo1" draws both controls uniformly; "fsgwo2" learns from a random wolf.

    Examples:
        >>> from wolfcore import FSGWO
        >>> result = FSGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "fsgwo"
    pop_size: int = _FSGWO["pop_size"]
    _: KW_ONLY
    c: float = _FSGWO["c"]
    updating: Literal["deferred", "immediate"] = _FSGWO["updating"]
    ablation: Literal["fsgwo1", "fsgwo2"] | None = None


@dataclass(frozen=True)
class BGWO(Algorithm):
    """The binary GWO (Emary et al. 2016), for bits only. Its default budget is 70 iterations.

    Attributes:
        pop_size: Wolves.
        variant: 1 for bGWO1, which is biased towards ones; 2 for bGWO2, biased towards zeros.

    Examples:
        >>> from wolfcore import Binary
        >>> BGWO().minimize(sum, [Binary()] * 10, seed=1).fun
        0.0
    """

    _name = "bgwo"
    pop_size: int = _BGWO["pop_size"]
    _: KW_ONLY
    variant: int = _BGWO["variant"]


@dataclass(frozen=True)
class _GradientBased(Algorithm):
    pop_size: int = _GBO["pop_size"]
    _: KW_ONLY
    pr: float = _GBO["pr"]
    beta: tuple[float, float] = _GBO["beta"]
    block_size: int = _GBO["block_size"]


@dataclass(frozen=True)
class GBO(_GradientBased):
    """The gradient-based optimizer (Ahmadianfar et al. 2020), which uses no derivatives.

    Its default budget is 1000 iterations after the first population.

    Attributes:
        pop_size: Search agents.
        pr: The probability of the local escaping operator.
        beta: The (min, max) of the step's schedule.
        block_size: Points evaluated together; the published method has 1.

    Examples:
        >>> from wolfcore import GBO
        >>> result = GBO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "gbo"


@dataclass(frozen=True, kw_only=True)
class IGBO(_GradientBased):
    """The improved GBO (Altbawi et al. 2023). It seldom beats GBO away from the origin.

    Attributes:
        omega: The (min, max) of the inertia weight.
        g: The (min, max) of the factor on the step towards the best point.
        pop_size: As for GBO, whose default budget it has too.
        pr: As for GBO.
        beta: As for GBO.
        block_size: As for GBO.

    Examples:
        >>> from wolfcore import IGBO
        >>> result = IGBO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "igbo"
    omega: tuple[float, float] = _IGBO["omega"]
    g: tuple[float, float] = _IGBO["g"]
