"""The rows of the benchmark. Each budget is in evaluations in all."""

from functools import partial

from bench.quality.few import circuits, fronts, generated, methods
from bench.quality.kinds import cutest
from bench.quality.kinds.rows import Row, cases_of

# A pair of problems on each line: the first is for tuning, and the second for the report.
_PLAIN = """
    ellipsoid/8     quartic/12
    valley/5        rosenbrock/6
    ripples/14      rastrigin/5
    cone/6          ridge/10
    sphere/20       log_bowl/16
    ackley/8        griewank/10
    soft_maximum/10 product/7
    bent/6          bent/18
    worst_case/16   worst_case/5
    waves/12        waves/8
    few_matter/9    few_matter/20
    wells/5         wells/8
    sensors         clusters
    network         phases
    filter          arm
    hartmann_6      packing
"""
_CONVEX = [
    "convex/8/6",
    "convex/10/4",
    "convex/14/12",
    "convex/16/10",
    "convex/20/6",
    "convex/20/20",
]
_INEQUALITIES = cases_of(cutest.task, [*cutest.DESIGNS, *cutest.MINIMA["inequalities"]])
_CIRCUITS = ["emitter/2", "opamp/3", "emitter/4", "opamp/10", "emitter/8", "opamp/25"]
_FRONTS = cases_of(fronts.task, fronts.names())
_PLAIN_PEERS = {100: ("egobox", "Optuna GP", "TPE", "NOMAD", "COBYQA", "lq-CMA-ES")}
_CONSTRAINED_PEERS = {100: ("egobox", "Optuna GP", "TPE", "NOMAD", "COBYQA")}

_row = partial(Row, per_variable=False, decades=(0, -5))
_front_row = partial(fronts.FrontRow, per_variable=False, objective=fronts.FrontObjective)

ROWS = {
    "fronts": _front_row(
        "Two or three objectives",
        _FRONTS,
        {100: ("egobox", "Optuna GP", "TPE", "random")},
        methods.pareto,
    ),
    "fronts-batch": _front_row(
        f"The same, {methods.OPEN_TRIALS} points at once",
        _FRONTS,
        {100: (f"TPE, {methods.OPEN_TRIALS} open",)},
        methods.pareto_in_batches,
    ),
    "constrained": _row(
        "Inequality constraints, 2 to 20 variables",
        _INEQUALITIES + cases_of(generated.convex, _CONVEX),
        _CONSTRAINED_PEERS,
    ),
    "equalities": _row(
        "Equality constraints",
        cases_of(cutest.task, cutest.MINIMA["equalities"]),
        {100: ("COBYQA",)},
    ),
    "circuit": _row(
        "An amplifier in ngspice",
        cases_of(circuits.task, _CIRCUITS),
        _CONSTRAINED_PEERS,
        decades=(0, -3),
    ),
    "plain": _row(
        "Plain, 5 to 20 variables", cases_of(generated.plain, _PLAIN.split()), _PLAIN_PEERS
    ),
    "x0": _row(
        "The same with a random x0",
        cases_of(generated.plain, _PLAIN.split()),
        _PLAIN_PEERS,
        methods.from_random_start,
        peers_of="plain",
    ),
    "holds": _row(
        "The same with a constraint that always holds",
        cases_of(generated.always_feasible, _PLAIN.split()),
        _PLAIN_PEERS,
        peers_of="plain",
    ),
    "open": _row(
        f"The same with {methods.OPEN_TRIALS} trials open",
        cases_of(generated.plain, _PLAIN.split()),
        {100: tuple(f"{peer}, {methods.OPEN_TRIALS} open" for peer in ("Optuna GP", "TPE"))},
        methods.with_open_trials,
    ),
    "noise": _row(
        f"The same with noise of {generated.NOISE:.0%}",
        cases_of(generated.noisy, _PLAIN.split()),
        {200: ("Optuna GP", "TPE", "NOMAD", "lq-CMA-ES")},
        decades=(0, -3),
    ),
}
