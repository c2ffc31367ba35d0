"""From the files of earlier releases to today's format. See docs/formats/checkpoint.md."""

from __future__ import annotations

import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._model.plan import Plan
from wolfcore._support.checks import Array

_PAPERS = ("gwo", "vagwo", "agwo", "fsgwo", "gbo", "igbo")
_KEEP_MEMBERS = ("pso", "de", "lshade")
_BLOCK = 8


def upgrade_header(header: Any, version: int) -> Any:
    if version == 1:
        constraints = [one | {"keep_feasible": []} for one in header["constraints"]]
        return header | {"constraints": constraints, "levels": [], "cache": None}
    return header


def upgrade_state(state: bytes, version: int, plan: Plan) -> bytes:
    return _into_sections(state, plan) if version == 1 else state


def _into_sections(state: bytes, plan: Plan) -> bytes:
    """Version 1 was one row of words: the open batch, the algorithm, and the records."""
    words = np.frombuffer(state, "<u8")
    space = plan.space
    box, step = space.for_core().box(), space.table[:, 2]
    free = np.flatnonzero(box[:, 1] - box[:, 0] > 1.5 * step)
    free = free if len(free) else np.array([0])
    capacity = _capacity(plan, len(free))
    first = 7 + 3 * capacity
    last = _start_of_records(words, first, len(box))
    batch, algorithm = words[:first].tobytes(), words[first:last]
    sections = {"records": words[last:].tobytes()}
    if plan.algorithm not in _PAPERS:
        sections["snapshot"] = _snapshot(algorithm, plan.algorithm, capacity, box, free)
    sections["algorithm"] = algorithm.tobytes()
    sections["batch"] = batch[:32] + struct.pack("<Q", capacity) + batch[32:]
    return b"".join(
        struct.pack("<16sQQ", name.encode(), 1, len(body)) + body for name, body in sections.items()
    )


def _capacity(plan: Plan, free: int) -> int:
    """The most points that a batch had."""
    size: Any = plan.parameters.get("pop_size")
    if plan.algorithm == "cmaes":
        return 8 * int(size or 4 + math.floor(3 * math.log(free)))
    return int(size or min(18 * free, max(2_000_000 // free, 20)))


def _start_of_records(words: NDArray[np.uint64], first: int, dim: int) -> int:
    """The records end the state, and the five lists of the history end the records."""
    fixed = 11 + dim

    def reaches_the_end(start: int) -> bool:
        place = start + fixed
        lengths: list[int] = []
        while len(lengths) < 5 and place < len(words):
            lengths.append(int(words[place]))
            place += 1 + lengths[-1]
        return place == len(words) and len(lengths) == 5 and len(set(lengths[:3])) == 1

    # Each list of the history has an entry for each iteration, or none at all.
    starts = np.arange(first, len(words) - fixed - 4)
    rows = words[starts + fixed]
    likely = ((rows == words[starts + 1]) | (rows == 0)) & (words[starts + 1] <= words[starts])
    likely &= (words[starts] < 2**53) & (words[starts + 3] <= 1) & (words[starts + 4] <= 1)
    for start in starts[likely][::-1].tolist():
        if reaches_the_end(start):
            return int(start)
    raise ValueError("the saved state does not fit the run's settings")


def _snapshot(
    words: NDArray[np.uint64], name: str, capacity: int, box: Array, free: NDArray[np.intp]
) -> bytes:
    """The open batch and the population of a search of the unit box."""
    dim, numbers = len(box), words.view("<f8")
    place = 15 + 2 * len(free)
    size, padded = int(words[place]), -(-capacity // _BLOCK) * _BLOCK
    blocks = numbers[place + 1 : place + 1 + padded * dim].reshape(-1, dim, _BLOCK)
    batch = blocks.transpose(0, 2, 1).reshape(padded, dim)[:size]
    place += 1 + _BLOCK + padded * dim

    def next_list(words_an_entry: int = 1) -> Array:
        nonlocal place
        start = place + 1
        place = start + words_an_entry * int(words[place])
        return numbers[start:place]

    _, latest, _ = next_list(), next_list(), next_list(3)
    place += 1
    members = (next_list() if name in _KEEP_MEMBERS else latest).reshape(-1, len(free))
    low, high = box[free].T
    population = np.tile(box[:, 0], (len(members), 1))
    population[:, free] = np.where(
        members < 1, (low + members * (high - low)).clip(low, high), high
    )
    lists = batch, population if latest.size else batch, np.empty(0)
    return struct.pack("<QQ", capacity, 0) + b"".join(
        struct.pack("<Q", one.size) + one.tobytes() for one in lists
    )
