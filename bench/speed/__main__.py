"""Measures wolfcore beside its peers: python -m bench.speed [topic ...]"""

from __future__ import annotations

import argparse
import dataclasses
import importlib
import json
import math
import os
import pkgutil
from pathlib import Path

from bench.speed.harness import Row

# Of a target that is stated for AVX-512. The other paths have none.
PATH_SHARES = {"avx512": 1.0, "avx2": 0.6}


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} µs"


def table_line(row: Row, path: str) -> str:
    speedup = row.baseline_seconds / row.seconds
    ratio, target = f"{speedup:,.{2 if speedup < 10 else 1}f}x the speed", ""
    if row.most_cost is not None:
        ratio = f"{1 / speedup:.3f}x the cost"
        if math.isfinite(row.most_cost):
            target = f"{row.most_cost:g}, {'met' if 1 / speedup <= row.most_cost else 'missed'}"
    elif row.least_speedup and (share := PATH_SHARES.get(path) if row.scales_with_path else 1):
        least = share * row.least_speedup
        target = f"{least:g}, {'met' if speedup >= least else 'missed'}"
    cells = row.work, duration(row.seconds), row.baseline, duration(row.baseline_seconds)
    return f"| {' | '.join(cells)} | {ratio} | {target} |"


def main() -> None:
    topics = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent / "topics")])]
    parser = argparse.ArgumentParser(prog="python -m bench.speed", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="topic", help=", ".join(topics))
    parser.add_argument("--json", type=Path, help="also write the rows to this file")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(topics):
        parser.error(f"no topic {', '.join(sorted(unknown))}; there are {', '.join(topics)}")

    # Before NumPy loads, so that every side has one thread.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    path = importlib.import_module("wolfcore").simd_level()
    print(f"Path: {path}\n\n| Work | wolfcore | Baseline | Its time | Ratio | Target |")
    print("|---|---|---|---|---|---|")
    rows = []
    for topic in arguments.topics or topics:
        for row in importlib.import_module(f"bench.speed.topics.{topic}").measure():
            print(table_line(row, path), flush=True)
            rows.append(dataclasses.asdict(row))
    if arguments.json:
        arguments.json.write_text(json.dumps({"path": path, "rows": rows}, indent=1))


if __name__ == "__main__":
    main()
