"""The problems of the benchmark. The default was tuned on one part and is reported on the other.

The textbook problems are pygmo's, and so independent of wolfcore's own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pygmo
from numpy.typing import ArrayLike, NDArray

from bench.fronts import formulas

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    outputs: Callable[[Array], Array]  # the objectives, then the inequalities
    bounds: Array
    objectives: int
    # The least and the greatest values of the true front. If unknown, those of the best found.
    extent: tuple[ArrayLike, ArrayLike] | None = None
    integers: tuple[int, ...] = ()


def _textbook(name: str, problem: object, extent: tuple[ArrayLike, ArrayLike] = (0, 1)) -> Case:
    wrapped = pygmo.problem(problem)
    group = "constrained" if wrapped.get_nic() else "textbook"
    bounds = np.transpose(wrapped.get_bounds())
    return Case(name, group, wrapped.fitness, bounds, wrapped.get_nobj(), extent)


def zdt(number: int, dim: int) -> Case:
    extent = {3: ([0, -0.7734], [0.8518, 1]), 6: ([0.2808, 0], [1, 0.9212])}.get(number, (0, 1))
    return _textbook(f"zdt{number}", pygmo.zdt(number, dim), extent)


def dtlz(number: int, dim: int, objectives: int = 3) -> Case:
    extents = {1: (0, 0.5), 5: (0, [0.7071, 0.7071, 1]), 7: ([0, 0, 2.614], [0.8594, 0.8594, 6])}
    problem = pygmo.dtlz(number, dim, objectives)
    return _textbook(f"dtlz{number}_{objectives}", problem, extents.get(number, (0, 1)))


def wfg(number: int, objectives: int, dim: int = 12) -> Case:
    extent = 0, 2 * np.arange(1, objectives + 1)
    return _textbook(
        f"wfg{number}_{objectives}", pygmo.wfg(number, dim, objectives, 4 if dim > 6 else 2), extent
    )


def cec(name: str, dim: int) -> Case:
    return _textbook(name, pygmo.cec2009(int(name[2:]), name.startswith("cf"), dim))


def _rotation(rng: np.random.Generator, dim: int) -> Array:
    return np.ascontiguousarray(np.linalg.qr(rng.normal(size=(dim, dim)))[0])


def moved(case: Case, optimum: float, rotate: bool) -> Case:
    """The variables that set the distance from the front get another optimum, and are mixed."""
    name = f"{case.name}_{'rotated' if rotate else 'shifted'}"
    rng = np.random.default_rng(list(name.encode()))
    first = case.objectives - 1
    dim, (low, high) = len(case.bounds) - first, case.bounds[-1]
    centre = low + (high - low) * rng.uniform(0.2, 0.8, dim)
    rotation = _rotation(rng, dim) if rotate else np.eye(dim)

    def outputs(x: Array) -> Array:
        return case.outputs(formulas.moved(x, first, centre, rotation, low, high, optimum))

    return replace(case, name=name, group="moved", outputs=outputs)


def landscapes(dim: int, *names: str) -> Case:
    name = f"{'_'.join(names)}_{dim}"
    rng = np.random.default_rng(list(name.encode()))
    kinds = np.array([formulas.LANDSCAPES.index(one) for one in names])
    centres = rng.uniform(-3.5, 3.5, (len(names), dim))
    rotations = np.array([_rotation(rng, dim) for _ in names])

    def outputs(x: Array) -> Array:
        return formulas.landscapes(x, kinds, centres, rotations)

    extent = 0, np.max([outputs(centre) for centre in centres], axis=0)
    return Case(name, "moved", outputs, np.tile([-5.0, 5.0], (dim, 1)), len(names), extent)


def _design(
    formula: Callable[[Array], Array], bounds: ArrayLike, objectives: int = 2, integers: int = 0
) -> Case:
    box = np.array(bounds, dtype=float)
    name = f"{formula.__name__}_{len(box)}"
    return Case(name, "constrained", formula, box, objectives, None, tuple(range(integers)))


def _portfolio(dim: int) -> Case:
    rng = np.random.default_rng(dim)
    returns = rng.uniform(0.02, 0.12, dim)
    loadings = rng.normal(size=(dim, dim)) * returns

    def portfolio(x: Array) -> Array:
        return formulas.portfolio(x, returns, loadings)

    return _design(portfolio, [(0, 0.4)] * dim)


def _tune() -> list[Case]:
    return [
        *(zdt(1, 30), zdt(4, 10), dtlz(1, 7), dtlz(7, 22), dtlz(2, 14, 5)),
        *(cec("uf1", 10), cec("uf4", 30), cec("uf6", 10), cec("uf8", 10)),
        *(wfg(1, 2), wfg(4, 3), wfg(9, 2)),
        moved(zdt(3, 30), 0.0, rotate=False),
        moved(zdt(2, 10), 0.0, rotate=True),
        moved(dtlz(2, 12), 0.5, rotate=True),
        moved(dtlz(1, 7), 0.5, rotate=False),
        landscapes(10, "sphere", "ellipsoid"),
        landscapes(5, "rosenbrock", "rastrigin"),
        landscapes(10, "rastrigin", "ackley"),
        landscapes(20, "ridge", "powers"),
        landscapes(8, "cigar", "ellipsoid", "rosenbrock"),
        *(cec("cf1", 10), cec("cf6", 10)),
        _design(formulas.osyczka, [(0, 10), (0, 10), (1, 5), (0, 6), (1, 5), (0, 10)]),
        _design(formulas.tanaka, [(0, np.pi)] * 2),
        _design(formulas.i_beam, [(10, 80), (10, 50), (0.9, 5), (0.9, 5)]),
        _design(formulas.heat_sink, _HEAT_SINK, 3, integers=1),
    ]


def _report() -> list[Case]:
    return [
        *(zdt(2, 30), zdt(3, 30), zdt(6, 10), dtlz(3, 7), dtlz(4, 12), dtlz(5, 12)),
        *(cec("uf2", 30), cec("uf7", 10), cec("uf9", 10), wfg(2, 3), wfg(6, 2)),
        moved(zdt(1, 30), 0.0, rotate=False),
        moved(zdt(4, 10), 0.0, rotate=False),
        moved(zdt(3, 10), 0.0, rotate=True),
        landscapes(20, "cigar", "powers"),
        landscapes(10, "ackley", "ellipsoid"),
        landscapes(10, "rosenbrock", "ridge"),
        landscapes(10, "sphere", "rastrigin"),
        landscapes(6, "sphere", "powers", "ridge"),
        *(cec("cf2", 10), cec("cf4", 10), _portfolio(12)),
        _design(formulas.srinivas, [(-20, 20)] * 2),
        _design(formulas.stepped_beam, [(1, 5)] * 5 + [(30, 65)] * 5, integers=2),
        _design(formulas.tube_column, [(0.05, 0.5)] * 3 + [(0.002, 0.02)] * 3, 3),
    ]


_HEAT_SINK = [(5, 50), (3e-4, 3e-3), (0.01, 0.08), (0.04, 0.2), (0.5, 8)]
PARTS = {"tune": _tune, "report": _report}
