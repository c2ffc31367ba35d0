"""The peers, with their default settings. Each works in the unit box."""

import math
from functools import partial

import numpy as np

from bench.quality.few.methods import OPEN_TRIALS
from bench.quality.kinds import methods
from bench.quality.kinds.task import Array, Objective


def _point(objective: Objective, u: Array) -> Array:
    return objective.task.low + np.clip(u, 0, 1) * (objective.task.high - objective.task.low)


def _outputs(objective: Objective, u: Array) -> Array:
    """The objectives, and then the inequalities."""
    x = _point(objective, u)
    return np.append(
        objective.value(x), objective.inequalities(x) if objective.task.constrained else []
    )


def _counts(objective: Objective) -> tuple[int, int]:
    values, inequalities, _ = objective.task.outputs(_point(objective, np.array(0.5)))
    return np.size(values), len(inequalities)


def _random(objective: Objective, seed: int) -> None:
    for u in np.random.default_rng(seed).random((objective.left, objective.task.dim)):
        _outputs(objective, u)


def _egobox(objective: Objective, seed: int) -> None:
    """Its default tolerance of 1e-4 would end on points that do not count as feasible here."""
    import egobox

    objectives, inequalities = _counts(objective)
    dim = objective.task.dim
    first = min(max(dim + 1, 5), objective.left)
    options = {"n_doe": first, "seed": seed}
    if inequalities:
        options["cstr_specs"] = [egobox.CstrSpec.leq(0.0, tol=1e-8)] * inequalities
    make = egobox.Egor if objectives == 1 else partial(egobox.Belfegor, n_obj=objectives)

    def evaluate(points: Array) -> Array:  # an exception cannot pass through it
        spare = np.zeros(objectives + inequalities)
        return np.array([spare if objective.over else _outputs(objective, u) for u in points])

    make([[0.0, 1.0]] * dim, **options).minimize(evaluate, max_iters=objective.left - first)


def _optuna(sampler: str, open_trials: int, objective: Objective, seed: int) -> None:
    """Under noise it answers with its best trial."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    objectives, _ = _counts(objective)
    options = {"constant_liar": True} if sampler == "TPESampler" and open_trials > 1 else {}
    study = optuna.create_study(
        directions=["minimize"] * objectives,
        sampler=getattr(optuna.samplers, sampler)(seed=seed, **options),
    )
    space = {
        f"x{j}": optuna.distributions.FloatDistribution(0, 1) for j in range(objective.task.dim)
    }
    trials: list[optuna.Trial] = []
    while not objective.over:
        trials += [study.ask(space) for _ in range(min(open_trials, objective.left) - len(trials))]
        trial = trials.pop(0)
        row = _outputs(objective, np.array([trial.params[name] for name in space]))
        if not np.isfinite(row).all():
            study.tell(trial, state=optuna.trial.TrialState.FAIL)
            continue
        for i, inequality in enumerate(row[objectives:]):
            trial.set_constraint(f"g{i}", inequality)
        study.tell(trial, row[:objectives].tolist())
    if objective.task.judge_answer:
        objective.answer(_point(objective, np.array([study.best_params[name] for name in space])))


def _nomad(objective: Objective, seed: int) -> None:
    import PyNomad

    def evaluate(point: PyNomad.PyNomadEvalPoint) -> int:
        if objective.over:  # an exception cannot pass through it
            return 0
        row = _outputs(objective, np.array([point.get_coord(j) for j in range(dim)]))
        point.setBBO(" ".join(map(repr, row.tolist())).encode())
        return int(np.isfinite(row).all())

    dim, (_, inequalities) = objective.task.dim, _counts(objective)
    settings = [f"BB_OUTPUT_TYPE OBJ{' PB' * inequalities}", f"MAX_BB_EVAL {objective.left}"]
    settings += ["DISPLAY_DEGREE 0", f"SEED {seed % 10_000}"]
    start = np.random.default_rng(seed).random(dim).tolist()
    best = PyNomad.optimize(evaluate, start, [0.0] * dim, [1.0] * dim, settings)["x_single_best"]
    if len(best):
        objective.answer(_point(objective, np.array(best)))


def _lq_cma(objective: Objective, seed: int) -> None:
    """Hansen's (2019) CMA-ES with a linear or quadratic model. It answers with its last mean."""
    import cma

    start = np.random.default_rng(seed).uniform(0.1, 0.9, objective.task.dim)
    search = cma.CMAEvolutionStrategy(start, 0.2, {"bounds": [0, 1], "seed": seed, "verbose": -9})
    model = cma.fitness_models.SurrogatePopulation(
        lambda u: math.inf if objective.over else _outputs(objective, u)[0]
    )
    while not search.stop():
        points = search.ask()
        values = model(points)
        if objective.over:
            break
        search.tell(points, values)
        search.inject([model.model.xopt])
    objective.answer(_point(objective, search.result.xfavorite))


PEERS: dict[str, methods.Method] = {
    "egobox": _egobox,
    "Optuna GP": partial(_optuna, "GPSampler", 1),
    "TPE": partial(_optuna, "TPESampler", 1),
    f"Optuna GP, {OPEN_TRIALS} open": partial(_optuna, "GPSampler", OPEN_TRIALS),
    f"TPE, {OPEN_TRIALS} open": partial(_optuna, "TPESampler", OPEN_TRIALS),
    "NOMAD": _nomad,
    "COBYQA": methods.PEERS["COBYQA"],
    "lq-CMA-ES": _lq_cma,
    "random": _random,
}
# Most take seconds a run.
RUNS = dict.fromkeys(PEERS, 1) | {"COBYQA": 2, "lq-CMA-ES": 3, "random": 5}
