"""Seeded random mixes of variables, constraints, methods and options."""

import dataclasses
import json
import math
import zlib

import numpy as np

import wolfcore
from wolfcore import Auto, Binary, Choice, Equality, Inequality, Integer, Islands, Outcome, Real
from wolfcore._algorithms.registry import ALGORITHMS

PLAIN_KINDS = [
    lambda: (-3.0, 5.0),
    lambda: (2.0, 2.0),
    lambda: Real(0.01, 10, log=True),
    lambda: Real(-1, 1, step=0.25),
    lambda: Integer(-2, 6),
    lambda: Integer(1, 300, log=True),
    Binary,
    lambda: Choice([4.0, 1.0, 2.5]),
    lambda: wolfcore.Permutation(8),
    lambda: wolfcore.Fractions(3, high=0.6),
]
NAMED_KINDS = [
    lambda: Choice(["steel", "=oak", None]),
    lambda: wolfcore.Permutation(["a", "b", "c", "d"]),
    lambda: wolfcore.Fractions(["sand", "lime", "water"], low=0.05),
]
FRONT_METHODS = ["auto", "nsga2", "mogwo"]
TOLERANCE = 0.3


def numbers_of(point):
    """Any point as numbers."""
    if isinstance(point, dict):
        return [number for one in point.values() for number in numbers_of(one)]
    if isinstance(point, (list, np.ndarray)):
        return [(k + 1) * number / 3 for k, one in enumerate(point) for number in numbers_of(one)]
    if point is None or isinstance(point, str):
        return [float(zlib.crc32(repr(point).encode()) % 5)]
    return [float(point)]


def key_of(point):
    return json.dumps(point, default=np.ndarray.tolist)


def limit(point):
    return math.sin(sum(numbers_of(point))) - 0.7


def screen(point):
    return math.cos(3 * sum(numbers_of(point))) - 0.9


def balance(point):
    return math.sin(2 * sum(numbers_of(point)))


class Broken(Exception):
    """Ends a run, as a lost licence would."""


@dataclasses.dataclass
class Mix:
    method: object
    bounds: object
    options: dict
    objectives: int
    maximize: bool
    told: bool
    failure: str | None
    layout: str | None = None

    def answer(self, point):
        """The values, or None for a point that fails."""
        x = numbers_of(point)
        if self.failure and zlib.crc32(repr(x).encode()) % 7 == 0:
            return None
        return [sum(abs(one - k - 0.3) ** 1.5 for one in x) for k in range(self.objectives)]

    def simulate(self, point):
        values = self.answer(point)
        if values is None and self.failure == "raises":
            raise ArithmeticError("diverged")
        if values is None:
            return math.nan
        value = values if self.objectives > 1 else values[0]
        if not self.told:
            return value
        return Outcome(
            value, inequalities=self.told_limits(point), info={"size": len(numbers_of(point))}
        )

    @staticmethod
    def gradient(x):
        weights = np.arange(1, len(x) + 1) / 3
        gaps = weights * x - 0.3
        return 1.5 * weights * np.sign(gaps) * np.sqrt(np.abs(gaps))

    @staticmethod
    def told_limits(point):
        limits = {"stress": -limit(point) - 1.6, "heat": balance(point) - 0.95}
        # Their order must not matter.
        return limits if sum(numbers_of(point)) % 2 < 1 else dict(reversed(limits.items()))

    def is_feasible(self, point):
        met = [value <= 0 for value in self.told_limits(point).values()] if self.told else []
        for one in self.options.get("constraints", ()):
            if isinstance(one, Equality):
                met.append(abs(balance(point)) <= TOLERANCE)
            else:
                met.append(getattr(one, "g", one)(point) <= 0)
        return all(met)

    def solve(self, fun, **more):
        options = self.options | more | ({"on_error": "skip"} if self.failure == "raises" else {})
        if self.layout == "batched":
            each, options["batched"] = fun, True
            fun = lambda rows: [each(x) for x in rows]  # noqa: E731
        if self.layout == "jac":
            options["jac"] = self.gradient
        if self.objectives > 1:
            directions = ["max" if self.maximize else "min"] * self.objectives
            return wolfcore.pareto(
                fun, self.bounds, method=self.method, directions=directions, **options
            )
        call = self.method.maximize if self.maximize else self.method.minimize
        return call(fun, self.bounds, **options)

    def start(self, **more):
        return self.method.start(self.bounds, maximize=self.maximize, **self.options | more)


def pick(rng, options):
    return options[rng.integers(len(options))]


def draw_method(rng):
    def small(method):
        sizes = {"pop_size": int(rng.integers(6, 20))}
        if getattr(method, "block_size", 1) > 1:
            sizes["block_size"] = 1
        return dataclasses.replace(method, **sizes)

    kind = rng.integers(6)
    if kind < 2:
        return pick(rng, [Auto(), Auto(), Auto(batch_size=4)])
    if kind == 2:
        packs = [Auto(), small(wolfcore.DE()), small(wolfcore.GWO()), wolfcore.CMAES()]
        return Islands([pick(rng, packs), pick(rng, packs)], every=2)
    return small(pick(rng, list(ALGORITHMS.values())))


def draw_bounds(rng):
    count = int(rng.integers(1, 5))
    if rng.random() < 0.5:
        return [pick(rng, PLAIN_KINDS)() for _ in range(count)] + [(-1.0, 1.0)] * rng.integers(2)
    bounds = {f"v{k}": pick(rng, PLAIN_KINDS + NAMED_KINDS)() for k in range(count)}
    if rng.random() < 0.3:
        bounds |= {"mode": Choice(["on", "off"]), "gain": Real(0, 2, when={"mode": "on"})}
        bounds |= {"boost": Binary(when={"mode": "on"}), "by": Integer(1, 4, when={"boost": 1})}
    return bounds


def random_points(bounds, count, seed):
    if isinstance(bounds, list):
        bounds = [(-1, 1) if one == (None, None) else one for one in bounds]
    return list(wolfcore.DE(max(count, 4)).start(bounds, seed=seed).ask())[:count]


def draw_mix(seed):
    rng = np.random.default_rng(seed)
    objectives = 2 if rng.random() < 0.2 else 1
    method = pick(rng, FRONT_METHODS) if objectives > 1 else draw_method(rng)
    bounds, told = draw_bounds(rng), rng.random() < 0.4
    every = [limit, Inequality(screen, keep_feasible=True), Equality(balance, tol=TOLERANCE)]
    constraints = [every[k] for k in rng.permutation(3) if rng.random() < 0.3]
    options = {
        "seed": seed,
        "max_evals": int(rng.integers(35, 90)),
        "cache": pick(rng, [None, None, True, False]),
        "history": pick(rng, [True, True, "full", False]),
    }
    if constraints:
        options["constraints"] = constraints
    if (constraints or told) and objectives == 1 and rng.random() < 0.25:
        options["penalty"] = 1e3
    if starts := pick(rng, [0, 0, 1, 3, 30]):
        options["x0"] = random_points(bounds, starts, seed + 1)
    failure = pick(rng, [None, None, "nan", "raises"])
    mix = Mix(method, bounds, options, objectives, rng.random() < 0.3, told, failure)
    if isinstance(bounds, list):
        # A batch that raises fails as a whole, and its constraints take batches too.
        takes_batches = failure != "raises" and not constraints
        mix.layout = pick(
            rng, [None, "batched" if takes_batches else None, "jac" if objectives == 1 else None]
        )
        if starts and method == Auto() and isinstance(bounds[-1], tuple) and rng.random() < 0.5:
            bounds[-1] = (None, None)
    return mix, rng
