"""One list of seeded runs, for any build. As a script, it prints the extension's values."""

import dataclasses
import json
import os
import subprocess
from importlib.util import find_spec
from pathlib import Path

from wolfcore import _core, problems
from wolfcore._algorithms.registry import ALGORITHMS

SEED = 11
ALL = [name for name in _core.algorithm_names() if name in ALGORITHMS]
SCALABLE = [f"f{k}" for k in range(1, 14)]
COSTLY = ("optical_buffer", "avr_fopid")


@dataclasses.dataclass(frozen=True)
class Case:
    algorithms: list
    problems: list
    max_evals: int
    dim: int | None = None
    shift: float | None = None
    pop_size: int | None = None

    def flags(self):
        flags = ["--runs=1", f"--seed={SEED}", "--format=json"]
        flags += ["--algorithm", ",".join(self.algorithms), "--problem", ",".join(self.problems)]
        for name in ("max_evals", "dim", "shift", "pop_size"):
            if getattr(self, name) is not None:
                flags += [f"--{name.replace('_', '-')}", str(getattr(self, name))]
        return [*flags, "--data-dir", str(cec_folder())] if cec_folder() else flags

    def values(self):
        sizes = {} if self.pop_size is None else {"pop_size": self.pop_size}
        for name in self.problems:
            problem = problems.get(name, self.dim, self.shift)
            for method in self.algorithms:
                algorithm = dataclasses.replace(ALGORITHMS[method], **sizes)
                fun = algorithm.minimize(problem, max_evals=self.max_evals, seed=SEED).fun
                yield f"{method} on {problem.name}", fun if abs(fun) < float("inf") else None


def cec_folder():
    package = find_spec("minionpy")
    return package and Path(package.origin).parent / "cec_input_data"


def cases():
    names = problems.names()
    competition = [name for name in names if name.startswith("cec")]
    others = [name for name in names if name not in (*competition, *COSTLY)]
    # GWO scores blocks of points and GBO single ones. No size is a multiple of a vector's width.
    yield Case(["gwo", "gbo"], others, 60, pop_size=11)
    yield Case(["gwo", "gbo"], SCALABLE, 100, dim=13, shift=0.25, pop_size=19)
    yield Case(["gwo"], list(COSTLY), 3)
    # Auto's models take minutes under an emulator, so they get short runs of their own.
    plain = [name for name in ALL if name != "auto"]
    yield Case(plain, ["rosenbrock", "rastrigin"], 500, dim=21, shift=-1.0, pop_size=13)
    yield Case(["auto"], ["rosenbrock", "rastrigin"], 90, dim=9, shift=-1.0, pop_size=13)
    yield Case(["auto"], ["speed_reducer_integer", "welded_beam"], 50)
    yield Case(ALL, ["rastrigin"], 9000, dim=3, shift=1.0)
    yield Case(ALL, ["speed_reducer_integer", "welded_beam"], 1500)
    yield Case(["cmaes", "auto"], ["schwefel_1_2"], 400, dim=301, shift=5.0)
    yield Case(["cmaes"], ["rosenbrock"], 600, dim=77, shift=-1.0)
    yield Case(["auto"], ["rosenbrock"], 600, dim=101, shift=-1.0)
    if cec_folder():
        yield Case(["gwo", "gbo"], competition, 22, dim=10, pop_size=11)


def output_of(*command, **environment):
    done = subprocess.run(
        [str(word) for word in command],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def values_of_extension():
    return {f"{k}: {run}": fun for k, case in enumerate(cases()) for run, fun in case.values()}


def values_of_binary(*command, path):
    values = {}
    for k, case in enumerate(cases()):
        for row in json.loads(output_of(*command, *case.flags())):
            assert row["simd"] == path
            values[f"{k}: {row['algorithm']} on {row['problem']}"] = row["values"][0]
    return values


if __name__ == "__main__":
    print(json.dumps({"path": _core.simd_level(), "values": values_of_extension()}))
