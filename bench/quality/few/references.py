"""The best known results. `python -m bench.quality.few.references` finds them again."""

import contextlib
import json
import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

_FILE = Path(__file__).with_name("references.json")


@cache
def stored(group: str) -> dict[str, Any]:
    return json.loads(_FILE.read_text())[group]


def _find_again() -> None:
    import wolfcore
    from bench.quality.few import circuits, fronts, methods, rows
    from bench.quality.kinds.methods import AUTO, PEERS
    from bench.quality.kinds.task import Objective, RunOverError, Task

    found: dict[str, dict[str, Any]] = {"fronts": {}, "circuits": {}}
    for name in fronts.names():
        union = []
        for seed, method in enumerate(("auto", wolfcore.NSGA2(), "auto")):
            objective = fronts.FrontObjective(fronts.task(name), 10_000, 0)
            methods.pareto(objective, seed, method=method)
            union += objective.feasible
        found["fronts"][name] = fronts.reference(name, np.array(union))
    for name, _ in rows.ROWS["circuit"].cases:
        task = circuits.task(name)
        unscaled = Task(task.low, task.high, task.function, constrained=task.constrained)
        values = []
        for search in (PEERS["SLSQP"], AUTO):
            objective = Objective(unscaled, 450, -math.inf)
            with contextlib.suppress(RunOverError):
                while not objective.over:
                    search(objective, objective.left)
            values.append(objective.least_error)
        found["circuits"][name] = min(values)
    _FILE.write_text(json.dumps(found, indent=1) + "\n")


if __name__ == "__main__":
    _find_again()
