"""A change in the data of a model is noticed, and its own logs and counters are no change."""

import itertools
import re
import runpy

import pytest

from wolfcore._support.inputs import changed_input, input_digests

MODEL = """
import dataclasses, functools, itertools, logging, pathlib, threading, time, types
import numpy as np, pandas as pd, scipy.interpolate, scipy.sparse

class Plant:
    efficiency = 101

    def __init__(self, demand):
        self.demand, self._loss, self.made_at = demand, 102, time.time()
        self.calls, self.seen = 0, {}

    def set_demand(self, demand):
        self.demand = demand

    @functools.cached_property
    def reserve(self):
        return self.demand + 103

    def cost(self, x):
        self.calls += 1
        self.seen[x] = self.calls
        return self.demand * self._loss * self.efficiency + self.reserve

@dataclasses.dataclass(slots=True)
class Fuel:
    price: float

def steep(x):
    return x + 104

plant, demand = Plant(105), 106
site = types.SimpleNamespace(plants=[Plant(107)], fuel=Fuel(108))
settings = {"weights": [109], "shape": steep, "last": None}
outages, frame = {110}, pd.DataFrame({"c111": [112], "kind": ["k113"]})
curve = scipy.interpolate.interp1d([0, 1], [0, 114])
matrix, folder = scipy.sparse.eye(3) * 115, pathlib.Path("case116")
for_a_library = Fuel(0), types.SimpleNamespace(unnamed=117)
log, count, calls, buffer = [], [0], 0, np.zeros(1)
rng, lock, ticket = np.random.default_rng(), threading.Event(), itertools.count()
logger = logging.getLogger("model")

def cost(x, memory={}):
    global calls
    calls += 1
    count[0] += 1
    log.append(x)
    memory[x] = buffer[:] = settings["last"] = rng.random() + next(ticket)
    lock.set()
    logger.debug("%s", (outages, frame, matrix, folder, for_a_library))
    fresh = Plant(0)
    fresh.demand = demand
    parts = [one.cost(x) for one in (plant, fresh, *site.plants)]
    return sum(parts) + site.fuel.price + settings["shape"](x) + settings["weights"][0] + curve(x)
"""


@pytest.fixture
def load(tmp_path):
    numbers = itertools.count()

    def cost_in(source):
        script = tmp_path / f"model{next(numbers)}.py"
        script.write_text(source)
        return runpy.run_path(str(script))["cost"]

    return cost_in


@pytest.mark.parametrize("number", re.findall(r"1[01]\d", MODEL))
def test_each_number_of_the_model_counts(load, number):
    before, after = load(MODEL), load(MODEL.replace(number, "999"))
    assert changed_input(input_digests(before), input_digests(after))


def test_what_the_model_itself_changes_does_not_count(load):
    used = load(MODEL)
    used(0.5)
    assert input_digests(used) == input_digests(load(MODEL))


def test_without_source_a_log_does_not_count_but_an_object_does():
    source = "log = []\ndef cost(x):\n    log.append(x)\n    return plant.demand"
    digests = []
    for demand in (1, 1, 2):
        names = {"plant": type("Plant", (), {"demand": demand})()}
        exec(source, names)
        names["cost"](len(digests))
        digests.append(input_digests(names["cost"]))
    assert digests[0] == digests[1]
    assert changed_input(digests[0], digests[2]) == "plant"
