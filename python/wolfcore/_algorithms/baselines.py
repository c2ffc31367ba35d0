"""The default method, and the established algorithms that a study needs as rivals."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from wolfcore._algorithms.base import Algorithm, core_defaults

_PSO = core_defaults("pso")
_DE = core_defaults("de")
_CMAES = core_defaults("cmaes")
_AUTO = core_defaults("auto")


@dataclass(frozen=True)
class PSO(Algorithm):
    """Particle swarm optimization with one global best (Kennedy and Eberhart 1995).

    The defaults are the constriction of Clerc and Kennedy 2002. Its budget is 10,000 evaluations
    per variable.

    Attributes:
        pop_size: Particles.
        w: The inertia weight.
        w_end: If given, the weight goes from `w` to this in a straight line over the budget.
        c1: The pull towards a particle's own best point.
        c2: The pull towards the swarm's best point.
        v_max: The largest velocity, as a share of each variable's range.

    Examples:
        >>> from wolfcore import PSO
        >>> result = PSO().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "pso"
    pop_size: int = _PSO["pop_size"]
    _: KW_ONLY
    w: float = _PSO["w"]
    w_end: float | None = None
    c1: float = _PSO["c1"]
    c2: float = _PSO["c2"]
    v_max: float = _PSO["v_max"]


@dataclass(frozen=True)
class DE(Algorithm):
    """Differential evolution, DE/rand/1/bin (Storn and Price 1997).

    Its budget is 10,000 evaluations per variable.

    Attributes:
        pop_size: Members; at least 4.
        f: The weight of the difference, from 0 to 2.
        cr: The probability that a variable comes from the mutant.

    Examples:
        >>> from wolfcore import DE
        >>> result = DE().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "de"
    pop_size: int = _DE["pop_size"]
    _: KW_ONLY
    f: float = _DE["f"]
    cr: float = _DE["cr"]


@dataclass(frozen=True)
class LSHADE(Algorithm):
    """L-SHADE (Tanabe and Fukunaga 2014). Its budget is 10,000 evaluations per variable.

    Attributes:
        pop_size: The first population, which shrinks to 4 over the budget. None means 18 per
            variable, or fewer above 333 variables.

    Examples:
        >>> from wolfcore import LSHADE
        >>> result = LSHADE().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "lshade"
    pop_size: int | None = None


@dataclass(frozen=True)
class CMAES(Algorithm):
    """CMA-ES with the active update and restarts (Hansen 2016; Auger and Hansen 2005).

    Its budget is 10,000 evaluations per variable. Above 200 variables it learns only their scales.

    Attributes:
        pop_size: The first population, which doubles at each restart. None means 4 + 3 ln(dim).
        sigma: The first step size, as a share of each variable's range.

    Examples:
        >>> from wolfcore import CMAES
        >>> result = CMAES().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "cmaes"
    pop_size: int | None = None
    _: KW_ONLY
    sigma: float = _CMAES["sigma"]


@dataclass(frozen=True, repr=False)
class Auto(Algorithm):
    """The default method: global searches take turns, and local ones polish the best point.

    It plans for the budget that it is given, by default 10,000 evaluations per variable.

    Attributes:
        pop_size: The evaluations that count as one iteration, and the largest batch. Each of its
            searches chooses its own population.
        batch_size: The points that can be evaluated at once, such as the number of workers. Every
            batch then has this size and counts as one iteration, and Auto plans for few rounds.
            None plans for few evaluations.

    Examples:
        >>> from wolfcore import Auto
        >>> result = Auto().minimize(lambda x: x @ x, [(-5, 5)] * 2, max_evals=3000, seed=1)
        >>> result.fun < 1e-3
        True
    """

    _name = "auto"
    pop_size: int = _AUTO["pop_size"]
    _: KW_ONLY
    batch_size: int | None = None

    def __repr__(self) -> str:
        # A study knows an algorithm by this text, and older ones have no batch_size in it.
        batch = "" if self.batch_size is None else f", batch_size={self.batch_size}"
        return f"{type(self).__qualname__}(pop_size={self.pop_size}{batch})"
