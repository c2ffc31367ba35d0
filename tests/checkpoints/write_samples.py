"""Writes the sample files of the current format: python tests/checkpoints/write_samples.py

Users' files must open in every later release, so a released sample is never rewritten. Without
--replace, only an algorithm that has no sample gets one.
"""

import argparse
import dataclasses
import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import wolfcore
from on_bits import EVERY_ALGORITHM
from wolfcore._checkpoint.file import VERSION

SAMPLES = Path(__file__).parent / "samples"
BOUNDS = {
    "width": (-5, 5),
    "rate": wolfcore.Real(0.01, 100, log=True),
    "count": wolfcore.Integer(0, 9),
    "shape": wolfcore.Choice(["none", (1, 2), "ab"]),
}
POP_SIZE = 8


def cost(params):
    gaps = params["width"] - 1, params["rate"] - 2, params["count"] - 3, len(params["shape"]) - 2
    return sum(gap * gap for gap in gaps)


def wide_enough(params):
    return 1.5 - params["width"]


OPTIONS = {"constraints": wide_enough, "max_evals": 400, "seed": 1}


def contents(result):
    """What a file holds, as JSON values."""
    history = result.history
    return {
        "nfev": result.nfev,
        "nit": result.nit,
        "seed": result.seed,
        "x": result.x.tolist(),
        "fun": result.fun,
        "maxcv": result.maxcv,
        "history_nfev": history.nfev.tolist(),
        "history_best": history.best.tolist(),
        "history_mean": history.mean.tolist(),
    }


def write_sample(algorithm, path):
    run = dataclasses.replace(algorithm, pop_size=POP_SIZE).start(BOUNDS, **OPTIONS)
    while run.result().nfev < 60:
        run.tell([cost(params) for params in run.ask()])
    run.ask()
    path.unlink(missing_ok=True)
    run.save(path)
    lines = [f' "{key}": {json.dumps(value)}' for key, value in contents(run.result()).items()]
    path.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replace", action="store_true", help="rewrite samples before a release")
    parser.add_argument("names", nargs="*", default=list(EVERY_ALGORITHM), help="algorithms")
    arguments = parser.parse_args()
    folder = SAMPLES / f"v{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    for name in arguments.names:
        path = folder / f"{name}.wolf"
        if arguments.replace or not path.exists():
            write_sample(EVERY_ALGORITHM[name], path)
            print(f"wrote {path}")


if __name__ == "__main__":
    main()
