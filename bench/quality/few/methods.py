"""The ways in which Auto is called."""

from typing import Any

import wolfcore
from bench.quality.kinds.methods import bounds_of, random_start, run_wolfcore
from bench.quality.kinds.task import Array, Objective

OPEN_TRIALS = 8


def from_random_start(objective: Objective, seed: int) -> None:
    run_wolfcore("auto", objective, seed, x0=random_start(objective, seed))


def with_open_trials(objective: Objective, seed: int) -> None:
    """The oldest trial ends first, and a new one is asked for at once."""
    run = wolfcore.Auto().start(bounds_of(objective), max_evals=objective.left, seed=seed)
    trials: list[wolfcore.Trial] = []
    while not run.done:
        trials += run.suggest(OPEN_TRIALS - len(trials))
        oldest = trials.pop(0)
        run.observe(oldest, objective.value(oldest.x))


def pareto(objective: Objective, seed: int, **options: Any) -> None:
    def outcome(x: Array) -> wolfcore.Outcome:
        return wolfcore.Outcome(objective.value(x), inequalities=objective.inequalities(x))

    function = outcome if objective.has_inequalities else objective.value
    bounds = bounds_of(objective)
    wolfcore.pareto(
        function, bounds, max_evals=objective.left, seed=seed, progress=False, **options
    )


def pareto_in_batches(objective: Objective, seed: int) -> None:
    pareto(objective, seed, method=wolfcore.ParetoAuto(batch_size=OPEN_TRIALS))
