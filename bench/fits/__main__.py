"""Fits and gradients beside their peers: `python -m bench.fits {fits,calls,clusters,memory}`."""

import argparse
import contextlib
import resource
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.optimize

import wolfcore
from bench.fits import models, smooth
from bench.quality.kinds.task import Array, Task

EVALUATIONS = 200  # of a fit, for each parameter
CLUSTER_CALLS = 5000


class Over(Exception):
    """The run has reached its level, or spent its budget."""


class Counted:
    """Keeps each value, and ends the run."""

    def __init__(
        self, function: Callable[..., Any], value: Callable[[Any], float], budget: int, level: float
    ) -> None:
        self._function, self._value, self._budget, self._level = function, value, budget, level
        self.values: list[float] = []

    def __call__(self, x: Array) -> Any:
        returned = self._function(x)
        self.values.append(self._value(returned))
        if self.values[-1] <= self._level or len(self.values) >= self._budget:
            raise Over
        return returned

    def reaches(self, run: Callable[[], object]) -> bool:
        """Repeats the run until it is over."""
        with contextlib.suppress(Over):
            while True:
                run()
        return self.values[-1] <= self._level


def _share(successes: list[bool]) -> str:
    share = float(np.mean(successes))
    return f"{share:.2f} ± {np.sqrt(share * (1 - share) / len(successes)):.2f}"


def _solves(method: str, task: Task, seed: int) -> bool:
    assert task.residuals is not None
    budget, rng = EVALUATIONS * task.dim, np.random.default_rng(seed)
    counted = Counted(task.residuals, lambda r: r @ r, budget, 1.01 * task.best)
    ends = task.low, task.high

    def run() -> None:
        start = rng.uniform(*ends)
        if method == "wolfcore":
            wolfcore.least_squares(counted, np.column_stack(ends), max_evals=budget, seed=seed)
        # Both refuse a start at which the model is not finite.
        with contextlib.suppress(ValueError, np.linalg.LinAlgError):
            if method == "SciPy":
                scipy.optimize.least_squares(counted, start, bounds=ends, x_scale="jac")
            if method == "DFO-LS":
                import dfols

                dfols.solve(
                    counted, start, bounds=ends, scaling_within_bounds=True, do_logging=False
                )

    return counted.reaches(run)


def fits(runs: int, methods: list[str]) -> None:
    """The share of runs that come within 1% of the least sum of squares. The peers restart."""
    for method in methods or ["wolfcore", "SciPy", "DFO-LS"]:
        solved = {
            name: [_solves(method, models.task(model, name, run), run) for run in range(runs)]
            for name, model in models.HELD_OUT.items()
        }
        each = ", ".join(f"{name} {sum(one)}" for name, one in solved.items())
        print(f"{method}: {_share([one for row in solved.values() for one in row])} ({each})")


def _calls_ratio(problem: smooth.Smooth, seed: int) -> float:
    function, start, bounds = problem
    peer = Counted(function, lambda both: both[0], 10**6, -np.inf)
    scipy.optimize.minimize(
        peer, start, jac=True, bounds=bounds, options={"ftol": 1e-14, "gtol": 0}
    )
    least = min(peer.values)
    level = least + 1e-8 * (peer.values[0] - least)
    theirs = 1 + int(np.argmax(np.array(peer.values) <= level))
    ours = wolfcore.minimize(
        function, bounds, x0=start, jac=True, max_evals=5 * theirs, target=level, seed=seed
    )
    return ours.nfev / theirs


def calls(runs: int, dims: list[str]) -> None:
    """Our calls over L-BFGS-B's, until all but 1e-8 of the possible gain is made."""
    for dim in map(int, dims or ["10", "100", "10000"]):
        for make in smooth.SMOOTH:
            if make is smooth.rosenbrock_chain and dim > 1000:
                continue  # both would need 50,000 calls
            ratios = [_calls_ratio(smooth.smooth(make, dim, run), run) for run in range(runs)]
            error = np.std(ratios) / np.sqrt(max(runs - 1, 1))
            print(f"{dim:6} {make.__name__:20} {np.mean(ratios):.2f} ± {error:.2f}")


def _finds_cluster(method: str, atoms: int, seed: int) -> bool:
    level, rng = smooth.LEAST_ENERGIES[atoms] + 1e-3, np.random.default_rng(seed)
    counted = Counted(smooth.lennard_jones, lambda both: both[0], CLUSTER_CALLS, level)
    bounds = [(-2, 2)] * (3 * atoms)
    if method == "wolfcore":
        return counted.reaches(
            lambda: wolfcore.minimize(counted, bounds, jac=True, max_evals=CLUSTER_CALLS, seed=seed)
        )
    local = {"method": "L-BFGS-B", "jac": True} | ({"bounds": bounds} if "bounds" in method else {})
    start = rng.uniform(-2, 2, 3 * atoms)
    return counted.reaches(
        lambda: scipy.optimize.basinhopping(counted, start, 10**4, minimizer_kwargs=local, rng=rng)
    )


def clusters(runs: int, sizes: list[str]) -> None:
    """The share of runs that find the least energy of a Lennard-Jones cluster in 5,000 calls."""
    for atoms in map(int, sizes or ["13", "19"]):
        for method in ("wolfcore", "basinhopping", "basinhopping with bounds"):
            found = [_finds_cluster(method, atoms, seed) for seed in range(runs)]
            print(f"{atoms} atoms, {method}: {_share(found)}")


def memory(_runs: int, options: list[str]) -> None:
    """A million readings and ten parameters. `weighted` adds sigma and a loss."""
    t = np.linspace(0, 100, 10**6)

    def model(p: Array) -> Array:
        return p[9] + sum(p[k] / (1 + ((t - p[k + 1]) / p[k + 2]) ** 2) for k in (0, 3, 6))

    truth = np.array([5, 20, 2, 3, 50, 4, 8, 75, 3, 1])
    data = model(truth) + np.random.default_rng(0).normal(0, 0.1, len(t))
    weights: Any = {"sigma": np.full(len(t), 0.1), "loss": "soft_l1"} if options else {}
    fit = wolfcore.least_squares(
        lambda p: model(p) - data,
        [(0.1, 100)] * 10,
        x0=1.02 * truth,
        max_evals=300,
        seed=1,
        **weights,
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{peak:.0f} MB; largest miss {max(abs(fit.x - truth) / fit.stderr):.1f} errors")


def main() -> None:
    topics = {one.__name__: one for one in (fits, calls, clusters, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topic", choices=topics)
    parser.add_argument("only", nargs="*", help="methods, numbers of variables or of atoms")
    parser.add_argument("--runs", type=int, default=10)
    arguments = parser.parse_args()
    print(topics[arguments.topic].__doc__)
    with np.errstate(all="ignore"):
        topics[arguments.topic](arguments.runs, arguments.only)


if __name__ == "__main__":
    main()
