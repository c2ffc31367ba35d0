"""Feeds `load` files that are wrong under a right checksum, and goes on with those it accepts.

python -m checkpoints.fuzz_reader FOLDER CASES SEED [algorithm ...], from tests/. A crash or a hang
ends the process, with the guilty file in FOLDER/case.wolf.
"""

import copy
import dataclasses
import faulthandler
import json
import math
import random
import sys
from pathlib import Path

import numpy as np

import wolfcore
from checkpoints.common import ripples
from checkpoints.container import join, split
from on_bits import EVERY_ALGORITHM

NUMBERS = [0.0, 1.0, -1.0, 0.5, 1e-300, 1e9, 1e18, 1e300, -1e300, math.inf, -math.inf, math.nan]
WORDS = [0, 1, 2, 3, 7, 8, 100, 2**31, 2**32, 2**61, 2**63, 2**64 - 1]
WORDS += np.array(NUMBERS).view(np.uint64).tolist()
VALUES = [*NUMBERS, 0, 1, 2, -1, 10**4, 10**7, 2**63, 10**400, None, True, "", "full", "\ud800"]
VALUES += [[], {}, [[]], [0, 1], {"object": 1}, {"float": "x"}, {"dict": [1]}, *EVERY_ALGORITHM]
NAMED = {
    "a": wolfcore.Integer(-5, 5),
    "b": wolfcore.Real(0.1, 5, log=True),
    "c": wolfcore.Choice([0, 1.5, 3]),
}


def step(run):
    points = run.ask()
    assert len(points) > 0, "a run that asks for nothing never ends"
    if isinstance(points, list):
        rows = [
            [one if type(one) in (int, float) else 0 for one in point.values()] for point in points
        ]
        points = np.array([[min(max(one, -9), 9) for one in row] for row in rows], dtype=float)
    with np.errstate(all="ignore"):
        run.tell(ripples(points), equalities=points[:, 0] - 1, tol=3)
    return len(points)


def originals(algorithm, path, rng):
    """Files from all through a plain run and a mixed one, before and inside an ask()."""
    small = dataclasses.replace(algorithm, pop_size=10)
    budget = 4000 if isinstance(algorithm, (wolfcore.Auto, wolfcore.CMAES)) else 200
    for run in (
        small.start([(-5, 5)] * 3, max_evals=budget, seed=1, x0=[1, 2, 3], history=False),
        small.start(NAMED, max_evals=120, seed=1, history="full"),
    ):
        spent = due = 0
        while not run.done:
            if spent >= due:
                if rng.random() < 0.5:
                    run.ask()
                path.unlink(missing_ok=True)
                run.save(path)
                yield split(path.read_bytes())
                due = 1.2 * spent + 10
            spent += step(run)


def mutate_state(state, rng):
    words = np.frombuffer(state, "<u8").tolist()
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        # Small words are the lengths, indices and flags.
        counts = [k for k, word in enumerate(words) if 0 < word < 2**20]
        at = rng.choice(counts) if counts and rng.random() < 0.4 else rng.randrange(len(words))
        size = rng.choice([1, 2, 3, 4, 6, 9, 30])
        match rng.randrange(7):
            case 0 | 1 | 2:
                words[at] = rng.choice(WORDS)
            case 3:
                words[at] = (words[at] + rng.choice([-1, 1, 2 ** rng.randrange(64)])) % 2**64
            case 4:
                words[at : at + size] = [rng.choice(WORDS)] * len(words[at : at + size])
            case 5:  # a longer list, with a length to match
                words[at : at + 1] = [(words[at] + size) % 2**64] + [rng.choice(WORDS)] * size
            case 6:  # a shorter one
                size = min(words[at], rng.choice([size, words[at]]))
                words[at : at + 1 + size] = [words[at] - size]
    return np.array(words, "<u8").tobytes()


def mutate_header(header, rng):
    node = header = copy.deepcopy(header)
    while True:
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], (dict, list)) and node[key] and rng.random() < 0.8):
            break
        node = node[key]
    if rng.random() < 0.1:
        del node[key]
    else:
        node[key] = rng.choice(VALUES)
    return header


def accepts(path):
    try:
        run = wolfcore.load(path)
    except ValueError as error:
        assert "is damaged" in str(error)
        return False
    try:
        spent = 0
        while not run.done and spent < 40:
            spent += step(run) + 3
        repr(run.result())
    except (ValueError, RuntimeError):
        pass  # such as a choice at NaN, or a header that now asks for constraints
    return True


def main(folder, cases, seed, *names):
    import resource

    faulthandler.enable()
    path, accepted = Path(folder) / "case.wolf", {}
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    for name in names or EVERY_ALGORITHM:
        rng = random.Random(f"{name} {seed}")
        files = list(originals(EVERY_ALGORITHM[name], path, rng))
        accepted[name] = 0
        for _ in range(int(cases)):
            header, state = rng.choice(files)
            if rng.random() < 0.25:
                header = mutate_header(header, rng)
            else:
                state = mutate_state(state, rng)
            path.unlink()
            path.write_bytes(join(header, state))
            faulthandler.dump_traceback_later(30, exit=True)
            accepted[name] += accepts(path)
        faulthandler.cancel_dump_traceback_later()
    growth = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    megabytes = growth / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"accepted": accepted, "megabytes": megabytes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
