"""The rivals of 2017 to 2021, and TLBO as it is usually run, in plain NumPy."""

import math
from dataclasses import dataclass

import numpy as np

from reference.common import evaluate, scatter
from reference.rivals import Method, levy, overwrite, pairs, pick
from reference.streams import CONTROL, coordinate_pairs, coordinate_streams, stream, wolf_streams

EPS = np.finfo(float).eps


def normal(r1, r2):
    return np.sqrt(-2 * np.log(1 - r1)) * np.cos(2 * np.pi * r2)


@dataclass
class AO(Method):
    pop_size: int = 30
    alpha: float = 0.1
    delta: float = 0.1
    survive = Method.keep_better

    def trial(self, i, random):
        t, end, x = self.t, self.rounds - 1, self.x[i]
        if i == 0:
            self.g = self.control.symmetric()
            self.q = t ** (self.control.symmetric() / (end - 1) ** 2)
        (choice, k), (r1, r2) = random.pair(), random.pair()
        flight = levy(*pairs(random, self.dim))
        if t <= 2 * end / 3:
            if choice < 0.5:
                return (1 - t / end) * self.best + r1 * (x.mean() - self.best)
            j = np.arange(1, self.dim + 1)
            theta = 3 * np.pi / 2 - 0.005 * j
            spiral = (10 + 0.0265 * j) * (np.cos(theta) - np.sin(theta))
            return self.best * flight + self.x[pick(k, self.n)] + r1 * spiral
        if choice < 0.5:
            point = self.low + r2 * (self.high - self.low)
            return self.alpha * (self.best - self.x.mean(axis=0)) - r1 + self.delta * point
        return self.q * self.best - self.g * r1 * x - 2 * (1 - t / end) * flight + self.g * r2


@dataclass
class Led(Method):
    def begin(self):
        self.leaders, self.leader_values = [self.x[0].copy()] * 3, [math.inf] * 3
        self.survive(self.x, self.f)

    def survive(self, points, values):
        self.keep_trials(points, values)
        for x, value in zip(points, values, strict=True):
            overwrite(self.leaders, self.leader_values, x, value)
        for k in (1, 2):
            if self.leader_values[k] == math.inf:
                self.leaders[k] = self.leaders[k - 1]

    @property
    def a(self):
        return 2 - 2 * (self.t - 1) / self.rounds


@dataclass
class AVOA(Led):
    pop_size: int = 30
    p1: float = 0.6
    p2: float = 0.4
    p3: float = 0.6
    alpha: float = 0.8
    gamma: float = 2.5

    def trial(self, i, random):
        if i == 0:
            tau, r1, r2 = (self.t - 1) / self.rounds, self.control.uniform(), self.control.uniform()
            wave = math.sin(math.pi * tau / 2) ** self.gamma + math.cos(math.pi * tau / 2) - 1
            self.p = (2 * r1 + 1) * (1 - tau) + (4 * r2 - 2) * wave
        (hunger, which), (chance, _), (r1, r2) = random.pair(), random.pair(), random.pair()
        flight, x, f = levy(*pairs(random, self.dim)), self.x[i], self.p * (2 * hunger - 1)
        guide = self.leaders[0 if which < self.alpha else 1]
        if abs(f) >= 1:
            if chance < self.p1:
                return guide - f * abs(2 * r1 * guide - x)
            return guide - f + r1 * (self.low + r2 * (self.high - self.low))
        if abs(f) >= 0.5:
            if chance < self.p3:
                return (f + r2) * abs(2 * r1 * guide - x) - (guide - x)
            return guide - guide * x * (r1 * np.cos(x) + r2 * np.sin(x)) / (2 * np.pi)
        if chance >= self.p2:
            return guide - f * abs(guide - x) * flight
        with np.errstate(all="ignore"):
            y = np.mean([one - f * one * x / (one - x**2) for one in self.leaders[:2]], axis=0)
        return np.where(np.isnan(y), x, y)


@dataclass
class SOGWO(Led):
    pop_size: int = 50

    def begin(self):
        super().begin()
        self.lo, self.hi, self.mirrored = self.low, self.high, 0

    def trial(self, i, random):
        if i == 0:
            self.mirror = self.lo + self.hi
        x, gaps = self.x[i].copy(), abs(self.x[i] - self.x[0])
        if i >= 3 and 6 * (gaps**2).sum() >= self.n * (self.n**2 - 1):
            for j in np.flatnonzero(gaps < self.a)[:1]:
                x[j] = self.mirror[j] - x[j]
                self.mirrored += 1
        r1, r2 = pairs(random, 3 * self.dim).reshape(2, self.dim, 3).transpose(0, 2, 1)
        leaders = np.array(self.leaders)
        new = np.mean(leaders - self.a * (2 * r1 - 1) * abs(2 * r2 * leaders - x), axis=0)
        if i > 0:
            self.lo, self.hi = np.minimum(self.lo, new), np.maximum(self.hi, new)
        return new


@dataclass
class HPSOGWO(Led):
    pop_size: int = 30

    def trial(self, i, random):
        if self.t == 1:
            if i == 0:
                self.w, self.v = 0.5 + self.control.uniform() / 2, np.empty_like(self.x)
            self.v[i] = 0.3 * normal(*pairs(random, self.dim))
        x, leaders = self.x[i], np.array(self.leaders)
        q = np.array([random.pair() + random.pair() + random.pair() for _ in x]).T
        y = leaders - self.a * (2 * q[:3] - 1) * abs(0.5 * leaders - self.w * x)
        self.v[i] = self.w * (self.v[i] + 0.5 * (q[2:5] * (y - x)).sum(axis=0))
        return x + self.v[i]


@dataclass
class Stepwise:
    """`iterate(t, end)` makes the batches of one iteration, for t from 1 to `end`."""

    def search(self, box, seed, rounds):
        self.low, self.high = np.array(box).T
        self.n, self.dim = self.pop_size, len(box)
        self.control, self.coordinates = stream(seed, CONTROL), coordinate_streams(seed)
        self.x, self.f = yield from self.score(scatter(box, wolf_streams(seed, self.n)))
        self.best, self.best_value = self.x[self.f.argmin()].copy(), self.f.min()
        for t in range(1, rounds):
            yield from self.iterate(t, rounds - 1)

    def score(self, points):
        points, values = yield from evaluate(np.clip(points, self.low, self.high))
        return np.array(points), np.array(values)

    def draws(self, count=1):
        """2 * count arrays, with a uniform draw for each coordinate."""
        return np.array(coordinate_pairs(self.coordinates, self.dim, count)).T

    def offer(self, x, value):
        if value < self.best_value:
            self.best, self.best_value = x.copy(), value

    def attempt(self, i, y):
        (y,), (value,) = yield from self.score([y])
        if value < self.f[i]:
            self.x[i], self.f[i] = y, value
            self.offer(y, value)

    def choose(self, count, among):
        among = sorted(among)
        return [among.pop(self.control.below(len(among))) for _ in range(count)]


@dataclass
class AOA(Stepwise):
    pop_size: int = 30
    alpha: float = 5.0
    mu: float = 0.499

    def iterate(self, t, end):
        p, m = 1 - (t / end) ** (1 / self.alpha), 0.2 + 0.8 * t / end
        s = self.low + self.mu * (self.high - self.low)
        for i in range(self.n):
            kind, side = self.draws()
            scaled = np.where(side < 0.5, self.best * s / (p + EPS), self.best * s * p)
            moved = np.where(side < 0.5, self.best - p * s, self.best + p * s)
            yield from self.attempt(i, np.where(kind < m, scaled, moved))


@dataclass
class FDA(Stepwise):
    pop_size: int = 30
    beta: int = 1
    v_max: float = 0.1

    def iterate(self, t, end):
        if t == 1:
            order = np.argsort(self.f, kind="stable")
            self.x, self.f = self.x[order], self.f[order]
        w = (1 - t / end + EPS) ** (2 * self.control.normal()) * t / end * self.draws().prod(axis=0)
        for i, x in enumerate(self.x):
            neighbours = []
            for _ in range(self.beta):
                r1, r2, (u, _, *n) = self.control.uniform(), self.control.uniform(), self.draws(2)
                u = self.low + u * (self.high - self.low)
                neighbours.append(x + normal(*n) * w * (r1 * u - r2 * x) * math.dist(self.best, x))
            points, values = yield from self.score(neighbours)
            yield from self.attempt(i, self.flow(i, points[values.argmin()], values.min()))

    def flow(self, i, z, value):
        x = self.x[i]
        if value < self.f[i]:
            h, v_max = math.sqrt(math.dist(z, x)), self.v_max * (self.high - self.low)
            v = self.control.normal() * (value - self.f[i]) / h
            return x + (-np.sign(v) * v_max if abs(v) > v_max.max() else v) * (z - x) / h
        k = self.control.below(self.n)
        if self.f[k] <= self.f[i]:
            return x + normal(*self.draws()) * (self.x[k] - x)
        return x + self.control.normal() * (self.best - x)


@dataclass
class MPSO(Stepwise):
    pop_size: int = 50
    c1: float = 2.0
    c2: float = 2.0
    w_min: float = 0.4
    w_max: float = 0.9
    v_max: float = 0.5

    def iterate(self, t, end):
        limit = self.v_max * (self.high - self.low)
        if t == 1:
            self.z, self.p, self.pf = self.control.uniform(), self.x.copy(), self.f.copy()
            self.v = np.array([(2 * self.draws()[0] - 1) * limit for _ in self.x])
        self.z = 4 * self.z * (1 - self.z)
        w = self.w_min * self.z + (self.w_max - self.w_min) * (t + 1) / (end + 1)
        pair = self.pf[self.choose(2, range(self.n))]
        with np.errstate(all="ignore"):
            quotients = np.exp(self.f) / np.exp(self.f.mean())
        for i, x in enumerate(self.x):
            exemplar = self.p[pair.argmin() if pair.min() < self.pf[i] else i]
            r1, r2 = self.draws()
            pull = self.c1 * r1 * (exemplar - x) + self.c2 * r2 * (self.p.mean(axis=0) - x)
            v = self.v[i] = np.clip(w * self.v[i] + pull, -limit, limit)
            jumps = quotients[i] > self.control.uniform()
            self.x[i] = w * x + (1 - w) * v + self.best if jumps else x + v
        self.x, self.f = yield from self.score(self.x)
        worst = self.f.argmax()
        a, b = self.p[self.choose(2, set(range(self.n)) - {worst})]
        (y,), (value,) = yield from self.score([self.best + self.control.uniform() * (a - b)])
        if value < self.f[worst]:
            self.x[worst], self.f[worst] = y, value
        better = self.f < self.pf
        self.p[better], self.pf[better] = self.x[better], self.f[better]
        self.offer(self.p[self.pf.argmin()], self.pf.min())


@dataclass
class ImmediateTLBO(Stepwise):
    pop_size: int = 50

    def iterate(self, t, end):
        teacher, mean = self.best, self.x.mean(axis=0)
        for i, x in enumerate(self.x):
            if t % 2:
                way = teacher - (1 + self.control.below(2)) * mean
            else:
                (k,) = self.choose(1, set(range(self.n)) - {i})
                way = x - self.x[k] if self.f[i] < self.f[k] else self.x[k] - x
            yield from self.attempt(i, x + self.draws()[0] * way)
