"""PSO, DE/rand/1/bin and L-SHADE, as their papers give them."""

import math
from dataclasses import dataclass

from reference.common import clip, evaluate, scatter
from reference.streams import CONTROL, coordinate_pairs, coordinate_streams, stream, wolf_streams

BLOCK, STRETCH = 8, 128


@dataclass
class PSO:
    pop_size: int = 40
    w: float = 0.7298
    c1: float = 1.49618
    c2: float = 1.49618
    v_max: float = 0.5
    w_end: float | None = None

    def search(self, box, seed, rounds):
        streams = wolf_streams(seed, self.pop_size)
        swarm, f = yield from evaluate(scatter(box, streams))
        bests, best_f = [list(x) for x in swarm], f
        velocities = [[0.0] * len(box) for _ in swarm]
        for t in range(1, rounds):
            w = self.w if self.w_end is None else self.w + (self.w_end - self.w) * t / rounds
            leader = bests[best_f.index(min(best_f))]
            for x, v, best, random in zip(swarm, velocities, bests, streams, strict=True):
                for j, (low, high) in enumerate(box):
                    r1, r2 = random.pair()
                    pull = self.c1 * r1 * (best[j] - x[j]) + self.c2 * r2 * (leader[j] - x[j])
                    limit = self.v_max * (high - low)
                    v[j] = clip(w * v[j] + pull, -limit, limit)
                    x[j] += v[j]
                    if not low <= x[j] <= high:
                        x[j], v[j] = clip(x[j], low, high), 0.0
            swarm, f = yield from evaluate(swarm)
            for i, x in enumerate(swarm):
                if f[i] <= best_f[i]:
                    bests[i], best_f[i] = list(x), f[i]


def blocks_of(size):
    return [range(first, min(first + BLOCK, size)) for first in range(0, size, BLOCK)]


def pick(r, choices, *taken):
    free = [choice for choice in choices if choice not in taken]
    return free[int(r * len(free))]


def crossed(x, mutations, streams, box, repaired):
    """The trials of a block, from each member's mutant, crossover rate and forced draw."""
    free = [j for j, (low, high) in enumerate(box) if low < high]
    trials = [list(parent) for parent in x]
    for start in range(0, len(box), STRETCH):
        stretch = range(start, min(len(box), start + STRETCH))
        words = [coordinate_pairs(streams, len(stretch), 1) for _ in x[::2]]
        for k, (mutant, rate, forced) in enumerate(mutations):
            for j, (high_half, low_half) in zip(stretch, words[k // 2], strict=True):
                if (high_half if k % 2 else low_half) < rate or j == pick(forced, free):
                    trials[k][j] = mutant[j]
            if outside := [j for j in stretch if trials[k][j] != clip(trials[k][j], *box[j])]:
                inside = repaired(trials[k], x[k], stretch, box, streams)
                for j in outside:
                    trials[k][j] = inside[j - start]
    return trials


def redrawn(trial, parent, stretch, box, streams):
    pairs = zip(stretch, coordinate_pairs(streams, len(stretch), 1), strict=True)
    return [box[j][0] + r * (box[j][1] - box[j][0]) for j, (r, _) in pairs]


def halfway(trial, parent, stretch, box, streams):
    return [(parent[j] + clip(trial[j], *box[j])) / 2 for j in stretch]


def select(members, f, trials, trial_f):
    for i, trial in enumerate(trials):
        if trial_f[i] <= f[i]:
            members[i], f[i] = trial, trial_f[i]


@dataclass
class DE:
    pop_size: int = 50
    f: float = 0.5
    cr: float = 0.9

    def search(self, box, seed, rounds):
        everyone, blocks = range(self.pop_size), blocks_of(self.pop_size)
        groups = [coordinate_streams(seed, k) for k in range(len(blocks))]
        x, f = yield from evaluate(scatter(box, wolf_streams(seed, self.pop_size)))
        for _ in range(1, rounds):
            trials = []
            for block, streams in zip(blocks, groups, strict=True):
                draws = [random.pair() + random.pair() for random in streams]
                mutations = []
                for i, r in zip(block, draws, strict=False):
                    r1 = pick(r[0], everyone, i)
                    r2 = pick(r[1], everyone, i, r1)
                    r3 = pick(r[2], everyone, i, r1, r2)
                    columns = zip(x[r1], x[r2], x[r3], strict=True)
                    mutant = [a + self.f * (b - c) for a, b, c in columns]
                    mutations.append((mutant, self.cr, r[3]))
                trials += crossed([x[i] for i in block], mutations, streams, box, redrawn)
            select(x, f, *(yield from evaluate(trials)))


def rounded(value):
    return math.floor(value + 0.5)


def drop(rows, i):
    rows[i] = rows[-1]
    rows.pop()


def lehmer_mean(values, weights):
    total = sum(w * value for w, value in zip(weights, values, strict=True))
    squares = sum(w * value * value for w, value in zip(weights, values, strict=True))
    return squares / total if total > 0 else 0


def controls(streams, memory):
    """Equations 1 and 2: F and CR for each stream. All draw again while any F is not above 0."""
    slots = [memory[random.below(len(memory))] for random in streams]
    normals = [random.normal() for random in streams]
    rates = [
        0 if mean is None else clip(mean + 0.1 * normal, 0, 1)
        for (_, mean), normal in zip(slots, normals, strict=True)
    ]
    weights = [0] * len(streams)
    while 0 in weights:
        for k, random in enumerate(streams):
            for r in random.pair():
                cauchy = slots[k][0] + 0.1 * math.tan(math.pi * (0.5 - r))
                weights[k] = weights[k] or clip(cauchy, 0, 1)
    return list(zip(weights, rates, strict=True))


@dataclass
class LSHADE:
    pop_size: int

    def search(self, box, seed, rounds):
        groups = [coordinate_streams(seed, k) for k in range(len(blocks_of(self.pop_size)))]
        control, archive = stream(seed, CONTROL), []
        memory, slot = [(0.5, 0.5)] * 6, 0
        x, f = yield from evaluate(scatter(box, wolf_streams(seed, self.pop_size)))
        for done in range(1, rounds):
            size = 4 + rounded((1 - done / rounds) * (self.pop_size - 4))  # Eq. 10
            for i in sorted(sorted(range(len(x)), key=f.__getitem__)[size:], reverse=True):
                drop(x, i)
                drop(f, i)
            room = rounded(2.6 * size)
            while len(archive) > room:
                drop(archive, control.below(len(archive)))

            trials, used = self.generation(x, f, archive, memory, groups, box)
            trials, trial_f = yield from evaluate(trials)
            winners = [i for i in range(size) if trial_f[i] < f[i]]
            for i in winners:
                if len(archive) < room:
                    archive.append(x[i])
                else:
                    archive[control.below(room)] = x[i]
            if winners:  # Algorithm 1
                gains = [clip(f[i] - trial_f[i], 1e-300, 1e300) for i in winners]
                mean_f, mean_cr = (
                    lehmer_mean([used[i][k] for i in winners], gains) for k in (0, 1)
                )
                memory[slot] = mean_f, None if memory[slot][1] is None else mean_cr or None
                slot = (slot + 1) % len(memory)
            select(x, f, trials, trial_f)

    @staticmethod
    def generation(x, f, archive, memory, groups, box):
        everyone, pool = range(len(x)), x + archive
        elite = sorted(sorted(everyone, key=f.__getitem__)[: max(2, rounded(0.11 * len(x)))])
        trials, used = [], []
        for block, streams in zip(blocks_of(len(x)), groups, strict=False):
            draws = [random.pair() + random.pair() for random in streams]
            used += controls(streams, memory)
            mutations = []
            for i, r in zip(block, draws, strict=False):
                weight, rate = used[i]
                r1 = pick(r[0], everyone, i)
                r2 = pick(r[1], range(len(pool)), i, r1)
                columns = zip(x[i], x[pick(r[2], elite)], x[r1], pool[r2], strict=True)
                mutant = [own + weight * (best - own + a - b) for own, best, a, b in columns]
                mutations.append((mutant, rate, r[3]))  # Eq. 3
            trials += crossed([x[i] for i in block], mutations, streams, box, halfway)
        return trials, used
