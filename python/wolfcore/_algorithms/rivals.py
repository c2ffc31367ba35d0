"""The algorithms that papers on grey wolves compare with. `wolfcore.rivals` exports them.

An iteration evaluates `pop_size` points, so a generation of CS, TLBO or I-GWO is two iterations.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from wolfcore._algorithms.base import Algorithm, core_defaults

_WOA = core_defaults("woa")
_SCA = core_defaults("sca")
_MFO = core_defaults("mfo")
_GSA = core_defaults("gsa")
_GA = core_defaults("ga")
_CS = core_defaults("cs")
_TLBO = core_defaults("tlbo")
_FPA = core_defaults("fpa")
_EO = core_defaults("eo")
_IGWO = core_defaults("igwo")


@dataclass(frozen=True)
class WOA(Algorithm):
    """The whale optimization algorithm (Mirjalili and Lewis 2016).

    Attributes:
        pop_size: Whales.
        b: The shape of the spiral.

    Examples:
        >>> from wolfcore.rivals import WOA
        >>> result = WOA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "woa"
    pop_size: int = _WOA["pop_size"]
    _: KW_ONLY
    b: float = _WOA["b"]


@dataclass(frozen=True)
class SCA(Algorithm):
    """The sine cosine algorithm (Mirjalili 2016).

    Attributes:
        pop_size: Agents.
        a: The first amplitude of a step. It falls to 0 over the budget.

    Examples:
        >>> from wolfcore.rivals import SCA
        >>> result = SCA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "sca"
    pop_size: int = _SCA["pop_size"]
    _: KW_ONLY
    a: float = _SCA["a"]


@dataclass(frozen=True)
class MFO(Algorithm):
    """Moth-flame optimization (Mirjalili 2015). The result's `population` holds the flames.

    Attributes:
        pop_size: Moths.
        b: The shape of the spiral.

    Examples:
        >>> from wolfcore.rivals import MFO
        >>> result = MFO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "mfo"
    pop_size: int = _MFO["pop_size"]
    _: KW_ONLY
    b: float = _MFO["b"]


@dataclass(frozen=True)
class GSA(Algorithm):
    """The gravitational search algorithm (Rashedi, Nezamabadi-pour and Saryazdi 2009).

    Attributes:
        pop_size: Agents; at least 2.
        g0: The first gravitational constant. It is a length, in the units of the variables.
        alpha: The rate at which that constant decays over the budget.

    Examples:
        >>> from wolfcore.rivals import GSA
        >>> result = GSA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "gsa"
    pop_size: int = _GSA["pop_size"]
    _: KW_ONLY
    g0: float = _GSA["g0"]
    alpha: float = _GSA["alpha"]


@dataclass(frozen=True)
class GA(Algorithm):
    """A real-coded genetic algorithm with simulated binary crossover (Deb and Agrawal 1995).

    Parents win binary tournaments, mutation is polynomial, and the best of the parents and children
    survive.

    Attributes:
        pop_size: Members; at least 2.
        crossover: The probability that a child has two parents.
        mutation: The probability that a variable mutates. None means 1 / dim.
        eta_c: The distribution index of crossover. A higher one keeps a child nearer a parent.
        eta_m: The same for mutation.

    Examples:
        >>> from wolfcore.rivals import GA
        >>> result = GA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "ga"
    pop_size: int = _GA["pop_size"]
    _: KW_ONLY
    crossover: float = _GA["crossover"]
    mutation: float | None = None
    eta_c: float = _GA["eta_c"]
    eta_m: float = _GA["eta_m"]


@dataclass(frozen=True)
class CS(Algorithm):
    """Cuckoo search (Yang and Deb 2009). A generation is two iterations.

    Attributes:
        pop_size: Nests; at least 2.
        pa: The discovery rate. As in the authors' code, it is the probability that a variable
            stays as it is in the second step.
        alpha: The scale of a Levy flight.

    Examples:
        >>> from wolfcore.rivals import CS
        >>> result = CS().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "cs"
    pop_size: int = _CS["pop_size"]
    _: KW_ONLY
    pa: float = _CS["pa"]
    alpha: float = _CS["alpha"]


@dataclass(frozen=True)
class TLBO(Algorithm):
    """Teaching-learning-based optimization (Rao, Savsani and Vakharia 2011).

    A generation is two iterations.

    Attributes:
        pop_size: Learners; at least 2.

    Examples:
        >>> from wolfcore.rivals import TLBO
        >>> result = TLBO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "tlbo"
    pop_size: int = _TLBO["pop_size"]


@dataclass(frozen=True)
class FPA(Algorithm):
    """The flower pollination algorithm (Yang 2012).

    Attributes:
        pop_size: Flowers; at least 2.
        p: The probability of global pollination, which is a Levy flight.
        gamma: The scale of that flight.

    Examples:
        >>> from wolfcore.rivals import FPA
        >>> result = FPA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "fpa"
    pop_size: int = _FPA["pop_size"]
    _: KW_ONLY
    p: float = _FPA["p"]
    gamma: float = _FPA["gamma"]


@dataclass(frozen=True)
class EO(Algorithm):
    """The equilibrium optimizer (Faramarzi, Heidarinejad, Stephens and Mirjalili 2020).

    Attributes:
        pop_size: Particles.
        a1: The weight of exploration.
        a2: The weight of exploitation.
        gp: The generation probability: the share of moves without the generation term.

    Examples:
        >>> from wolfcore.rivals import EO
        >>> result = EO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "eo"
    pop_size: int = _EO["pop_size"]
    _: KW_ONLY
    a1: float = _EO["a1"]
    a2: float = _EO["a2"]
    gp: float = _EO["gp"]


@dataclass(frozen=True)
class IGWO(Algorithm):
    """I-GWO, the improved grey wolf optimizer (Nadimi-Shahraki, Taghian and Mirjalili 2021).

    A generation is two iterations.

    Attributes:
        pop_size: Wolves.

    Examples:
        >>> from wolfcore.rivals import IGWO
        >>> result = IGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "igwo"
    pop_size: int = _IGWO["pop_size"]
