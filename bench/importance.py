"""`importance()` beside Optuna's, on the points of Auto's own runs: python -m bench.importance

The truth is each variable's total Sobol effect, as a share of their sum, from 65,536 samples.
PED-ANOVA asks another question: which variables set the best points apart from the others.
"""

from __future__ import annotations

import argparse
import itertools
import warnings

import numpy as np
from scipy.stats import qmc, sem

import wolfcore

EVALUATIONS = 200
# A pair of variables counts if one's share is at least this many times the other's, and 2%.
CLEAR_RATIO, CLEAR_SHARE = 1.5, 0.02


def ellipsoid(u):
    return (3.0 ** -np.arange(6) * (u - [0.3, 0.7, 0.6, 0.35, 0.65, 0.4]) ** 2).sum(-1)


def ishigami(u):
    a, b, c = np.pi * (2 * u[..., :3].T - 1)
    return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)


def sobol_g(u):
    a = np.array([0, 1, 4.5, 9, 99, 99, 99, 99])
    return ((abs(4 * u - 2) + a) / (1 + a)).prod(-1)


def friedman(u):
    a, b, c, d, e = u[..., :5].T
    return 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


def borehole(u):
    low = np.array([0.05, 100, 63070, 990, 63.1, 700, 1120, 9855])
    high = np.array([0.15, 50000, 115600, 1110, 116, 820, 1680, 12045])
    rw, r, tu, hu, tl, hl, length, kw = (low + u * (high - low)).T
    ratio = np.log(r / rw)
    return (
        2 * np.pi * tu * (hu - hl) / ratio / (1 + 2 * length * tu / (ratio * rw**2 * kw) + tu / tl)
    )


def piston(u):
    low = np.array([30, 0.005, 0.002, 1000, 90000, 290, 340])
    high = np.array([60, 0.02, 0.01, 5000, 110000, 296, 360])
    mass, area, volume, spring, pressure, ambient, gas = (low + u * (high - low)).T
    force = pressure * area + 19.62 * mass - spring * volume / area
    energy = pressure * volume * ambient / gas
    filled = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * energy) - force)
    return 2 * np.pi * np.sqrt(mass / (spring + area**2 * energy / filled**2))


def wing_weight(u):
    low = np.array([150, 220, 6, -10, 16, 0.5, 0.08, 2.5, 1700, 0.025])
    high = np.array([200, 300, 10, 10, 45, 1, 0.18, 6, 2500, 0.08])
    area, fuel, aspect, sweep, q, taper, thick, load, gross, paint = (low + u * (high - low)).T
    cos = np.cos(np.radians(sweep))
    shape = (aspect / cos**2) ** 0.6 * taper**0.04 * (100 * thick / cos) ** -0.3
    return (
        0.036 * area**0.758 * fuel**0.0035 * q**0.006 * shape * (load * gross) ** 0.49
        + area * paint
    )


def ripples(u):
    x = 4 * (u[..., :5] - [0.35, 0.6, 0.45, 0.7, 0.55])
    return (2.0 ** -np.arange(5) * (x**2 - np.cos(2 * np.pi * x))).sum(-1)


def five_of_thirty(u):
    return (2.0 ** -np.arange(5) * np.exp(2 * abs(u[..., ::6] - 0.3))).sum(-1)


DIMS = {ellipsoid: 6, ishigami: 4, sobol_g: 8, friedman: 10}
DIMS |= {borehole: 8, piston: 7, wing_weight: 10, ripples: 6, five_of_thirty: 30}
PEERS = {
    "Optuna, fANOVA": lambda theirs: theirs.FanovaImportanceEvaluator(seed=0),
    "Optuna, PED-ANOVA": lambda theirs: theirs.PedAnovaImportanceEvaluator(),
}


def true_shares(fun, dim):
    first, second = np.hsplit(qmc.Sobol(2 * dim, seed=0).random_base2(16), 2)
    base = fun(first)
    changed = (fun(np.where(np.arange(dim) == j, second, first)) for j in range(dim))
    totals = np.array([np.mean((base - values) ** 2) for values in changed])
    return totals / totals.sum()


def scores(found, truth):
    """The share of clear pairs that are in the right order, and half the sum of the errors."""
    pairs = [
        found[i] > found[j]
        for i, j in itertools.permutations(range(len(truth)), 2)
        if truth[i] >= max(CLEAR_RATIO * truth[j], CLEAR_SHARE)
    ]
    return np.mean(pairs), abs(found - truth).sum() / 2


def estimates(fun, dim, seed):
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    bounds = {f"x{j}": (0, 1) for j in range(dim)}
    evaluations = wolfcore.minimize(
        lambda p: fun(np.array(list(p.values()))), bounds, max_evals=EVALUATIONS, seed=seed
    ).evaluations
    yield "wolfcore", evaluations.importance()
    study = optuna.create_study()
    ranges = dict.fromkeys(bounds, optuna.distributions.FloatDistribution(0, 1))
    for row in evaluations.to_frame().to_dict("records"):
        point = {name: row[name] for name in bounds}
        study.add_trial(optuna.create_trial(params=point, distributions=ranges, value=row["value"]))
    for name, evaluator in PEERS.items():
        theirs = optuna.importance
        yield name, theirs.get_param_importances(study, evaluator=evaluator(theirs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(1, parser.parse_args().seeds + 1)
    warnings.simplefilter("ignore")
    methods = ["wolfcore", *PEERS]
    print("Pairs in the right order / share given to the wrong variables, with standard errors\n")
    print(f"| Function | Variables | {' | '.join(methods)} |\n{'|---' * (len(methods) + 2)}|")
    every = {name: [] for name in methods}
    for fun, dim in DIMS.items():
        truth, own = true_shares(fun, dim), {name: [] for name in methods}
        for seed in seeds:
            for name, shares in estimates(fun, dim, seed):
                own[name].append(scores(np.array([shares[f"x{j}"] for j in range(dim)]), truth))
                every[name].append(own[name][-1])
        print(table_line(fun.__name__, dim, own), flush=True)
    print(table_line("all", "", every))


def table_line(title, dim, results) -> str:
    cells = [
        " / ".join(f"{np.mean(one):.2f} ± {sem(one):.2f}" for one in np.array(rows).T)
        for rows in results.values()
    ]
    return f"| {title} | {dim} | {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
