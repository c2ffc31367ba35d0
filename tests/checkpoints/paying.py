"""A run that notes each call in a file, to be killed: python -m checkpoints.paying FOLDER ..."""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import wolfcore
from checkpoints.common import BOX, ripples

METHODS = {"gwo": wolfcore.GWO(20), "auto": wolfcore.Auto(batch_size=4)}
OPTIONS = {"max_evals": 120, "seed": 3}


def cost(x, calls=None):
    if calls is not None:
        time.sleep(0.004 if x[0] > 0 else 0.001)
        with open(calls, "a") as file:
            file.write(f"{x.tolist()}\n")
    return wolfcore.Outcome(ripples(x), inequalities={"gap": x[0] - x[1]})


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    method, workers, *flags = sys.argv[2:]
    METHODS[method].minimize(
        cost,
        BOX,
        args=("calls.txt",),
        workers=ThreadPoolExecutor(int(workers)) if workers != "1" else 1,
        asynchronous="asynchronous" in flags,
        checkpoint="run.wolf",
        log="runs.csv" if "log" in flags else None,
        **OPTIONS,
    )
