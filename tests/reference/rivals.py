"""Ten rivals in plain NumPy, one member at a time, with the core's random streams."""

import math
from dataclasses import dataclass

import numpy as np

from reference.common import evaluate, scatter
from reference.streams import CONTROL, stream, wolf_streams


def pairs(random, count):
    """Two arrays of `count` uniform draws."""
    return np.array([random.pair() for _ in range(count)]).T


def pick(draw, count):
    return (np.asarray(draw) * count).astype(int)


def other_than(taken, draw, count):
    return [k for k in range(count) if k != taken][pick(draw, count - 1)]


def levy(r1, r2, beta=1.5):
    sigma = math.gamma(1 + beta) * math.sin(math.pi * beta / 2)
    sigma = (sigma / (math.gamma((1 + beta) / 2) * beta * 2 ** ((beta - 1) / 2))) ** (1 / beta)
    radius = np.sqrt(-2 * np.log(1 - r1))
    u, v = sigma * radius * np.cos(2 * np.pi * r2), radius * np.sin(2 * np.pi * r2)
    return u / abs(v) ** (1 / beta)


def overwrite(points, values, x, value):
    """The chain of `elseif` with which the authors of GWO and EO keep their best few points."""
    for k in range(len(values)):
        if value < values[k] and all(value > above for above in values[:k]):
            points[k], values[k] = x.copy(), value
            return


@dataclass
class Method:
    """`x` and `f` are the population, `tau` is t / T, and `trial` is one member's next point."""

    def search(self, box, seed, rounds):
        self.low, self.high = np.array(box).T
        self.n, self.dim = self.pop_size, len(box)
        self.rounds, self.control = rounds, stream(seed, CONTROL)
        streams = wolf_streams(seed, self.n)
        points, best_value = scatter(box, streams), math.inf
        for self.t in range(rounds):
            if self.t > 0:
                self.tau = self.t / rounds
                points = [self.trial(i, random) for i, random in enumerate(streams)]
                points = np.clip(points, self.low, self.high)
            points, values = map(np.array, (yield from evaluate(points)))
            if self.t == 0 or values.min() < best_value:
                self.best, best_value = points[values.argmin()].copy(), values.min()
            self.last = points
            if self.t == 0:
                self.x, self.f = points.copy(), values.copy()
                self.begin()
            else:
                self.survive(points, values)

    def begin(self):
        pass

    def keep_trials(self, points, values):
        self.x, self.f = points, values

    def keep_better(self, points, values):
        wins = values <= self.f
        self.x[wins], self.f[wins] = points[wins], values[wins]

    def keep_best(self, points, values):
        points, values = np.vstack([self.x, points]), np.hstack([self.f, values])
        kept = np.argsort(values, kind="stable")[: self.n]
        self.x, self.f = points[kept], values[kept]

    def sort(self):
        self.keep_best(self.x[:0], self.f[:0])


@dataclass
class WOA(Method):
    pop_size: int = 30
    b: float = 1.0
    survive = Method.keep_trials

    def trial(self, i, random):
        (r1, r2), (r3, p) = random.pair(), random.pair()
        a, a2 = 2 - 2 * self.tau, -1 - self.tau
        big_a, big_c, turns = 2 * a * r1 - a, 2 * r2, (a2 - 1) * r3 + 1
        others = self.x[pick(pairs(random, self.dim)[0], self.n), range(self.dim)]
        if p >= 0.5:
            spiral = math.exp(self.b * turns) * math.cos(2 * math.pi * turns)
            return abs(self.best - self.x[i]) * spiral + self.best
        prey = others if abs(big_a) >= 1 else self.best
        return prey - big_a * abs(big_c * prey - self.x[i])


@dataclass
class SCA(Method):
    pop_size: int = 30
    a: float = 2.0
    survive = Method.keep_trials

    def trial(self, i, random):
        r2, r3 = pairs(random, self.dim)
        r1 = self.a - self.tau * self.a
        return self.x[i] + r1 * np.cos(2 * np.pi * r2) * abs(2 * r3 * self.best - self.x[i])


@dataclass
class MFO(Method):
    pop_size: int = 30
    b: float = 1.0
    begin, survive = Method.sort, Method.keep_best

    def trial(self, i, random):
        flames = math.floor(self.n - self.tau * (self.n - 1) + 0.5)
        t = (-1 - self.tau - 1) * pairs(random, self.dim)[0] + 1
        distance = abs(self.x[i] - self.last[i])
        return distance * np.exp(self.b * t) * np.cos(2 * np.pi * t) + self.x[min(i, flames - 1)]


@dataclass
class GSA(Method):
    pop_size: int = 50
    g0: float = 100.0
    alpha: float = 20.0
    survive = Method.keep_trials

    def begin(self):
        self.v = np.zeros_like(self.x)

    def trial(self, i, random):
        fit = self.f if np.isfinite(self.f).all() else np.unique(self.f, return_inverse=True)[1]
        mass = (fit - fit.max()) / (fit.min() - fit.max()) if np.ptp(fit) else np.ones(self.n)
        mass = mass / mass.sum()
        gravity = self.g0 * math.exp(-self.alpha * self.tau)
        kbest = max(math.floor(self.n * (0.02 + 0.98 * (1 - self.tau)) + 0.5), 1)
        self.v[i] *= pairs(random, self.dim)[0]
        for k in np.argsort(fit, kind="stable")[:kbest]:
            gap = self.x[k] - self.x[i]
            force = gravity * mass[k] * gap / (np.linalg.norm(gap) + np.finfo(float).eps)
            self.v[i] += pairs(random, self.dim)[0] * force
        moved = self.x[i] + self.v[i]
        anew = scatter(list(zip(self.low, self.high, strict=True)), [random])[0]
        return np.where((moved < self.low) | (moved > self.high), anew, moved)


@dataclass
class GA(Method):
    pop_size: int = 50
    crossover: float = 0.9
    mutation: float | None = None
    eta_c: float = 20.0
    eta_m: float = 20.0
    begin, survive = Method.sort, Method.keep_best

    def tournament(self, random):
        return self.x[min(pick(random.pair(), self.n), key=lambda k: (self.f[k], k))]

    def trial(self, i, random):
        mother, father = self.tournament(random), self.tournament(random)
        mates = random.pair()[0] < self.crossover
        (chance, r), (side, u) = pairs(random, self.dim), pairs(random, self.dim)
        beta = np.where(u <= 0.5, 2 * u, 1 / (2 * (1 - u))) ** (1 / (self.eta_c + 1))
        near_mother = ((1 + beta) * mother + (1 - beta) * father) / 2
        near_father = ((1 - beta) * mother + (1 + beta) * father) / 2
        child = np.select([side < 0.25, side < 0.5], [near_father, near_mother], mother)
        power = 1 / (self.eta_m + 1)
        delta = np.where(r < 0.5, (2 * r) ** power - 1, 1 - (2 * (1 - r)) ** power)
        mutates = chance < (1 / self.dim if self.mutation is None else self.mutation)
        return (child if mates else mother) + mutates * delta * (self.high - self.low)


@dataclass
class CS(Method):
    pop_size: int = 25
    pa: float = 0.25
    alpha: float = 0.01
    survive = Method.keep_better

    def trial(self, i, random):
        x = self.x[i]
        if self.t % 2:
            r1, r2, r3, r4 = np.array([random.pair() + random.pair() for _ in x]).T
            normal = np.sqrt(-2 * np.log(1 - r3)) * np.cos(2 * np.pi * r4)
            return x + self.alpha * levy(r1, r2) * (x - self.best) * normal
        one, other = self.x[pick(random.pair(), self.n)]
        step = random.pair()[0] * (one - other)
        return x + step * (pairs(random, self.dim)[0] > self.pa)


@dataclass
class TLBO(Method):
    pop_size: int = 50
    survive = Method.keep_better

    def trial(self, i, random):
        x, draw = self.x[i], random.pair()[0]
        r = pairs(random, self.dim)[0]
        if self.t % 2:
            return x + r * (self.best - round(1 + draw) * self.x.mean(axis=0))
        k = other_than(i, draw, self.n)
        return x + r * (x - self.x[k] if self.f[i] < self.f[k] else self.x[k] - x)


@dataclass
class FPA(Method):
    pop_size: int = 25
    p: float = 0.8
    gamma: float = 0.01
    from_last_trial: bool = False
    survive = Method.keep_better

    def trial(self, i, random):
        (chance, epsilon), (r1, r2) = random.pair(), random.pair()
        flight = levy(*pairs(random, self.dim))
        if chance < self.p:
            return self.x[i] + self.gamma * flight * (self.best - self.x[i])
        j = pick(r1, self.n)
        start = self.last[i] if self.from_last_trial else self.x[i]
        return start + epsilon * (self.x[j] - self.x[other_than(j, r2, self.n)])


@dataclass
class EO(Method):
    pop_size: int = 30
    a1: float = 2.0
    a2: float = 1.0
    gp: float = 0.5

    def begin(self):
        self.pool, self.pool_values = self.x[np.arange(4) % self.n], [math.inf] * 4
        self.survive(self.x, self.f)

    def survive(self, points, values):
        for x, value in zip(points, values, strict=True):
            overwrite(self.pool, self.pool_values, x, value)
        self.keep_better(points, values)

    def trial(self, i, random):
        c, c_eq = self.x[i], [*self.pool, self.pool.mean(axis=0)][pick(random.pair()[0], 5)]
        r1, r2 = random.pair()
        rate, r = pairs(random, self.dim)
        rate, time = 1 - rate, (1 - self.tau) ** (self.a2 * self.tau)
        f = self.a1 * np.sign(r - 0.5) * (np.exp(-rate * time) - 1)
        g = 0.5 * r1 * (r2 >= self.gp) * (c_eq - rate * c) * f
        return c_eq + (c - c_eq) * f + g / rate * (1 - f)


@dataclass
class IGWO(Method):
    pop_size: int = 100

    def begin(self):
        self.leaders, self.leader_values = [self.x[0].copy()] * 3, [math.inf] * 3
        self.choose_leaders()

    def choose_leaders(self):
        for x, value in zip(self.x, self.f, strict=True):
            overwrite(self.leaders, self.leader_values, x, value)
        for k in (1, 2):
            if self.leader_values[k] == math.inf:
                self.leaders[k] = self.leaders[k - 1]

    def survive(self, points, values):
        if self.t % 2:
            self.led, self.led_values = points, values
            return
        led_wins = self.led_values < values
        points = np.where(led_wins[:, None], self.led, points)
        self.keep_better(points, np.minimum(self.led_values, values))
        self.choose_leaders()

    def trial(self, i, random):
        x = self.x[i]
        if self.t % 2:
            r1, r2 = pairs(random, 3 * self.dim).reshape(2, self.dim, 3).transpose(0, 2, 1)
            a, leaders = 2 - 2 * self.tau, np.array(self.leaders)
            new = np.mean(leaders - (2 * a * r1 - a) * abs(2 * r2 * leaders - x), axis=0)
        else:
            radius = math.dist(x, self.led[i])
            near = np.array([other for other in self.x if math.dist(x, other) <= radius])
            stranger = self.x[pick(random.pair()[0], self.n)]
            choice, r = pairs(random, self.dim)
            new = x + r * (near[pick(choice, len(near)), range(self.dim)] - stranger)
        halves = [(x + self.low) / 2, (x + self.high) / 2]
        return np.select([new < self.low, new > self.high], halves, new)
