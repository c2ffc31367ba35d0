"""BGWO against a plain reference, and against chances that were simulated from the equations."""

import math
import re
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import wolfcore
from reference.common import evaluate, mean, scatter
from reference.grey_wolf import Leaders
from reference.lockstep import Disagreement, core_of, each_objective, each_size, follow
from reference.streams import wolf_streams
from wolfcore import Binary, Choice, Integer, Real

each_variant = pytest.mark.parametrize("variant", [1, 2])


def sigmoid(z):
    return 1 / (1 + math.exp(-10 * (z - 0.5)))


def step(leader, x, a, random):
    r1, r2 = random.pair()
    return a * (2 * r1 - 1) * abs(2 * r2 * leader - x)


@dataclass
class BGWO:
    pop_size: int = 8
    variant: int = 2

    def search(self, box, seed, rounds):
        streams, leaders = wolf_streams(seed, self.pop_size), Leaders("overwrite")
        pack = [[float(r >= 0.5) for r in x] for x in scatter([(0, 1)] * len(box), streams)]
        for t in range(rounds):
            pack, values = yield from evaluate(pack)
            leaders.offer(pack, values)
            guides, a = list(zip(*leaders.guides(pack), strict=True)), 2 * (1 - t / rounds)
            pack = [
                [float(self.bit(*at, a, random)) for at in zip(guides, x, strict=True)]
                for x, random in zip(pack, streams, strict=True)
            ]

    def bit(self, guides, x, a, random):
        if self.variant == 1:
            choice, r = random.pair()
            leader = guides[int(3 * choice)]
            return sigmoid(step(leader, x, a, random)) >= r or leader == 1
        y = [leader - step(leader, x, a, random) for leader in guides]
        return sigmoid(mean(y)) >= random.pair()[0]


def follow_bits(reference, *objective, dim=9, core=None, **options):
    on_bits = SimpleNamespace(start=partial((core or core_of(reference)).start, integrality=True))
    return follow(reference, *objective, box=[(0, 1)] * dim, core=on_bits, **options)


def test_defaults_are_the_papers():
    follow_bits(BGWO(), core=wolfcore.BGWO())
    assert wolfcore.BGWO().minimize(sum, [Binary()] * 20).nfev == 560


@each_variant
@each_objective
def test_awkward_objectives(objective, variant):
    follow_bits(BGWO(6, variant), objective, rounds=8)


@each_variant
@each_size(1)
def test_sizes(pop_size, dim, variant):
    follow_bits(BGWO(pop_size, variant), dim=dim, rounds=6)


def test_the_other_variant_is_caught():
    with pytest.raises(Disagreement, match="apart"):
        follow_bits(BGWO(variant=1), core=wolfcore.BGWO())


# The chance that the new bit is 1, by the number of leaders at 1 and the wolf's own bit.
STATES = [(0, 0), (0, 1), (1, 0), (2, 1), (3, 0), (3, 1)]
CHANCES = {
    (1, 2): [0.0067, 0.374, 0.338, 0.792, 1, 1],
    (1, 0): [0.0067, 0.0067, 0.338, 0.669, 1, 1],
    (2, 2): [0.0067, 0.243, 0.341, 0.615, 0.740, 0.882],
    (2, 0): [0.0067, 0.0067, 0.159, 0.841, 0.993, 0.993],
}


@pytest.mark.parametrize(("variant", "a"), CHANCES)
def test_the_chance_of_a_one(variant, a):
    wolves, dim, rounds = (200, 4000, 2) if a else (100, 2000, 60)
    run = wolfcore.BGWO(wolves, variant=variant).start([Binary()] * dim, max_iter=rounds, seed=1)
    # The first three wolves lead for good. In the last round a is 2, or 0.07.
    leaders = run.ask()[:3].sum(axis=0)
    for t in range(rounds - 1):
        old = run.ask()
        run.tell(np.arange(wolves) + t * wolves)
    new = run.ask()
    for (ones, bit), expected in zip(STATES, CHANCES[variant, a], strict=True):
        drawn = new[(leaders == ones) & (old == bit)]
        if a == 0 and (variant, ones, bit) == (1, 3, 0):
            assert len(drawn) == 0  # all took the leaders' bit long ago
            continue
        error = math.sqrt(expected * (1 - expected) / len(drawn))
        assert drawn.mean() == pytest.approx(expected, abs=4 * error + 0.001)


@each_variant
def test_any_variable_with_two_values_is_a_bit(variant):
    def run(*bounds):
        algorithm = wolfcore.BGWO(variant=variant)
        result = algorithm.minimize(lambda x: 0.0, bounds, seed=1, max_iter=5, history="full")
        return np.vstack(result.history.positions)

    found = run(Integer(4, 5), Real(-1, 2, step=3), Choice([10, 30]), Integer(1, 1), (7, 7))
    assert np.array_equal(found, run(*[Binary()] * 5) * [1, 3, 20, 0, 0] + [4, -1, 10, 1, 7])


@pytest.mark.parametrize("other", [(0, 1), Integer(0, 2), Choice([1, 2, 3]), Real(1, 2, log=True)])
def test_other_variables_are_refused(other):
    with pytest.raises(ValueError, match=re.escape("bits only, but bounds[1]")):
        wolfcore.BGWO().minimize(pytest.fail, [Binary(), other])


@pytest.mark.parametrize("variant", [0, 3, 1.5, "2"])
def test_an_unknown_variant(variant):
    with pytest.raises((TypeError, ValueError), match="variant"):
        wolfcore.BGWO(variant=variant)
