"""The algorithms that papers on grey wolves compare with. `wolfcore.rivals` exports them.

An iteration evaluates `pop_size` points, but more in FDA and MPSO. A generation of CS, TLBO or
I-GWO is two iterations.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal

from wolfcore._algorithms.base import Algorithm, core_defaults
from wolfcore._model.plan import Parameters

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
_AOA = core_defaults("aoa")
_AO = core_defaults("ao")
_FDA = core_defaults("fda")
_AVOA = core_defaults("avoa")
_SOGWO = core_defaults("sogwo")
_HPSOGWO = core_defaults("hpsogwo")
_MPSO = core_defaults("mpso")


@dataclass(frozen=True)
class _WithLaterOption(Algorithm):
    """At its default the option is left unsaid, so that checkpoints from before it still match."""

    _later_option: ClassVar[str]

    @property
    def _parameters(self) -> Parameters:
        unsaid = self._later_option, core_defaults(self._name)[self._later_option]
        return dict(item for item in super()._parameters.items() if item != unsaid)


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
class TLBO(_WithLaterOption):
    """Teaching-learning-based optimization (Rao, Savsani and Vakharia 2011).

    A generation is two iterations.

    Attributes:
        pop_size: Learners; at least 2.
        updating: With "deferred", all learners move at once. With "immediate" they move one after
            another, as in the usual programs, and workers are of no use.

    Examples:
        >>> from wolfcore.rivals import TLBO
        >>> result = TLBO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "tlbo"
    _later_option = "updating"
    pop_size: int = _TLBO["pop_size"]
    _: KW_ONLY
    updating: Literal["deferred", "immediate"] = _TLBO["updating"]


@dataclass(frozen=True)
class FPA(_WithLaterOption):
    """The flower pollination algorithm (Yang 2012).

    Attributes:
        pop_size: Flowers; at least 2.
        p: The probability of global pollination, which is a Levy flight.
        gamma: The scale of that flight.
        from_last_trial: A local step starts from the flower's last trial, even a rejected one. With
            `p=0.2`, these are the moves of the author's program.

    Examples:
        >>> from wolfcore.rivals import FPA
        >>> result = FPA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "fpa"
    _later_option = "from_last_trial"
    pop_size: int = _FPA["pop_size"]
    _: KW_ONLY
    p: float = _FPA["p"]
    gamma: float = _FPA["gamma"]
    from_last_trial: bool = _FPA["from_last_trial"]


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


@dataclass(frozen=True)
class AOA(Algorithm):
    """The arithmetic optimization algorithm (Abualigah, Diabat, Mirjalili et al. 2021).

    It evaluates one point at a time, so workers are of no use.

    Attributes:
        pop_size: The trials of an iteration.
        alpha: A higher one shrinks the steps sooner.
        mu: The place in each variable's range whose value scales its steps.

    Examples:
        >>> from wolfcore.rivals import AOA
        >>> result = AOA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "aoa"
    pop_size: int = _AOA["pop_size"]
    _: KW_ONLY
    alpha: float = _AOA["alpha"]
    mu: float = _AOA["mu"]


@dataclass(frozen=True)
class AO(Algorithm):
    """The Aquila optimizer (Abualigah, Yousri, Abd Elaziz et al. 2021), kept inside the box.

    Attributes:
        pop_size: Eagles.
        alpha: In the last third of a run, the weight of the way from the mean to the best point.
        delta: In the same move, the weight of a random point on the box's diagonal.

    Examples:
        >>> from wolfcore.rivals import AO
        >>> result = AO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "ao"
    pop_size: int = _AO["pop_size"]
    _: KW_ONLY
    alpha: float = _AO["alpha"]
    delta: float = _AO["delta"]


@dataclass(frozen=True)
class FDA(Algorithm):
    """The flow direction algorithm (Karami, Valikhan Anaraki, Farzin and Mirjalili 2021).

    Flows move one after another, and an iteration evaluates `(beta + 1) * pop_size` points.

    Attributes:
        pop_size: Flows.
        beta: The neighbours that a flow tries before it moves; at most `pop_size`.
        v_max: The largest speed, as a share of each variable's range.

    Examples:
        >>> from wolfcore.rivals import FDA
        >>> result = FDA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "fda"
    pop_size: int = _FDA["pop_size"]
    _: KW_ONLY
    beta: int = _FDA["beta"]
    v_max: float = _FDA["v_max"]


@dataclass(frozen=True)
class AVOA(Algorithm):
    """African vultures optimization (Abdollahzadeh, Gharehchopogh and Mirjalili 2021).

    Attributes:
        pop_size: Vultures.
        p1: The probability of the first of two moves while |F| is at least 1.
        p2: The same while |F| is under 0.5, as in the authors' code.
        p3: The same in between.
        alpha: The probability of following the best vulture rather than the second.
        gamma: The exponent that shapes the late swings of F.

    Examples:
        >>> from wolfcore.rivals import AVOA
        >>> result = AVOA().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "avoa"
    pop_size: int = _AVOA["pop_size"]
    _: KW_ONLY
    p1: float = _AVOA["p1"]
    p2: float = _AVOA["p2"]
    p3: float = _AVOA["p3"]
    alpha: float = _AVOA["alpha"]
    gamma: float = _AVOA["gamma"]


@dataclass(frozen=True)
class SOGWO(Algorithm):
    """GWO with selective opposition (Dhargupta, Ghosh, Mirjalili and Sarkar 2020).

    Opposition needs wolves that are far apart in the variables' own units. In a small box this is
    plain GWO.

    Attributes:
        pop_size: Wolves.

    Examples:
        >>> from wolfcore.rivals import SOGWO
        >>> result = SOGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "sogwo"
    pop_size: int = _SOGWO["pop_size"]


@dataclass(frozen=True)
class HPSOGWO(Algorithm):
    """The hybrid of particle swarm and grey wolf optimization (Singh and Singh 2017).

    Attributes:
        pop_size: Wolves.

    Examples:
        >>> from wolfcore.rivals import HPSOGWO
        >>> result = HPSOGWO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "hpsogwo"
    pop_size: int = _HPSOGWO["pop_size"]


@dataclass(frozen=True)
class MPSO(Algorithm):
    """The modified particle swarm of Liu, Zhang and Tu (2020).

    An iteration evaluates `pop_size + 1` points. Adding a constant to the objective changes the
    search.

    Attributes:
        pop_size: Particles; at least 3.
        c1: The pull towards an exemplar.
        c2: The pull towards the mean of the particles' best points.
        w_min: The range of the chaotic part of the inertia weight.
        w_max: The largest inertia weight, which is possible at the end of a run.
        v_max: The largest velocity, as a share of each variable's range.

    Examples:
        >>> from wolfcore.rivals import MPSO
        >>> result = MPSO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 0.1
        True
    """

    _name = "mpso"
    pop_size: int = _MPSO["pop_size"]
    _: KW_ONLY
    c1: float = _MPSO["c1"]
    c2: float = _MPSO["c2"]
    w_min: float = _MPSO["w_min"]
    w_max: float = _MPSO["w_max"]
    v_max: float = _MPSO["v_max"]
