"""Compares the fronts of methods at equal budgets: python -m bench.fronts [method ...]"""

import argparse
from pathlib import Path

import numpy as np

from bench.fronts.cases import PARTS, Array, Case
from bench.fronts.methods import PEERS, found_front
from bench.fronts.scores import shares, table

# The peers are slow, and get fewer runs.
PEER_RUNS = {2_000: 5, 20_000: 3}
OWN_RUNS = {2_000: 10, 20_000: 6}


def fronts_of(method: str, case: Case, budget: int, cache: Path | None) -> list[Array]:
    if method not in PEERS:
        return [found_front(method, case, budget, seed + 1) for seed in range(OWN_RUNS[budget])]
    file = cache / f"{method.replace(':', '-')}-{case.name}-{budget}.npz" if cache else None
    if file and file.exists():
        with np.load(file) as saved:
            return list(saved.values())
    fronts = [found_front(method, case, budget, seed + 1) for seed in range(PEER_RUNS[budget])]
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        np.savez(file, *fronts)
    return fronts


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.fronts", description=__doc__)
    parser.add_argument(
        "methods",
        nargs="*",
        metavar="method",
        default=["auto", "nsga2:24", "nsga2:100", "mogwo", *PEERS],
        help="the first is compared with each of the others; a population size follows a colon",
    )
    parser.add_argument("--part", choices=PARTS, default="report")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the peers' fronts")
    parser.add_argument("--each", action="store_true", help="print each problem's figures too")
    arguments = parser.parse_args()

    results = []
    for case in PARTS[arguments.part]():
        fronts = {
            (method, budget): fronts_of(method, case, budget, arguments.cache)
            for budget in PEER_RUNS
            for method in arguments.methods
        }
        results.append((case, shares(case, fronts)))
        if arguments.each:
            print(f"{case.name:30}", *(f"{share:.4f}" for share in results[-1][1].values()))
    for budget in PEER_RUNS:
        print(table(results, arguments.methods, budget), end="\n\n")


if __name__ == "__main__":
    main()
