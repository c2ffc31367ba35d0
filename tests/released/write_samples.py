"""How the samples were made, under commit 9cd5665: python -m released.write_samples"""

import contextlib
import json
import pickle

import wolfcore
from released import scenarios
from released.scenarios import BOX, NAMED, SAMPLES, SAVED_CALL, SMALL, contents


def write_json(path, rows):
    lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_checkpoints(name, algorithm):
    """Yields each file's name and the run that it holds."""
    for kind, count in [("first_batch", 2), ("interrupted", 61), ("finished", -1)]:
        path = SAMPLES / f"{name}-{kind}.wolf"
        history = {"first_batch": True, "interrupted": "full", "finished": True}[kind]
        with contextlib.suppress(wolfcore.Interrupted):
            cost = scenarios.stopped_after(count)
            algorithm.minimize(cost, BOX, checkpoint=path, history=history, **SAVED_CALL)
        yield path.name, wolfcore.load(path, constraints=SAVED_CALL["constraints"])

    run = algorithm.start(NAMED, max_evals=150, seed=3, maximize=True)
    while run.result().nfev < 40:
        points = run.ask()
        values = [-scenarios.named_cost(one) for one in points]
        run.tell(values, [scenarios.wide_enough(one) for one in points])
    run.ask()
    run.save(SAMPLES / f"{name}-told.wolf")
    yield f"{name}-told.wolf", run


def stored_run(run):
    found = contents(run.result())
    return found | {"open": None if run.done else repr(list(map(repr_of_point, run.ask())))}


def repr_of_point(point):
    return point if isinstance(point, dict) else point.tolist()


def objects():
    skipped = scenarios.calls()["skipped"]
    return {
        "algorithms": SMALL | scenarios.VARIANTS,
        "results": {
            name: one.minimize(scenarios.named_cost, NAMED, max_evals=40, seed=1, history="full")
            for name, one in SMALL.items()
        },
        "failed": wolfcore.GWO(8).minimize(**skipped, max_evals=40, seed=1),
        "variables": NAMED,
        "equality": wolfcore.Equality(scenarios.on_plane, tol=1e-3),
        "problems": [
            wolfcore.problems.get("rastrigin", dim=4, shift=1.5),
            wolfcore.problems.get("welded_beam"),
            wolfcore.problems.get("avr_fopid"),
            wolfcore.problems.dispatch(scenarios.FLEET, demand=500),
        ],
    }


def main():
    SAMPLES.mkdir()
    write_json(
        SAMPLES / "seeded.json",
        {
            f"{name} {case}": scenarios.seeded_digest(algorithm, call)
            for name, algorithm in (scenarios.PAPERS | scenarios.VARIANTS).items()
            for case, call in scenarios.calls().items()
        },
    )
    runs = [pair for name, one in SMALL.items() for pair in write_checkpoints(name, one)]
    write_json(SAMPLES / "checkpoints.json", {file: stored_run(run) for file, run in runs})

    kept = objects()
    # A resumed run holds its first error as text.
    path, call = SAMPLES / "scratch.wolf", scenarios.calls()["skipped"]
    wolfcore.GWO(8).minimize(**call, max_evals=40, seed=1, checkpoint=path)
    kept["resumed"] = wolfcore.load(path).result()
    path.unlink()
    kept["interrupted"] = wolfcore.Interrupted(kept["failed"])
    kept["study"] = wolfcore.compare(**scenarios.STUDY, out=SAMPLES / "study")
    (SAMPLES / "objects.pickle").write_bytes(pickle.dumps(kept))
    results = kept["results"] | {name: kept[name] for name in ("failed", "resumed")}
    write_json(SAMPLES / "results.json", {name: contents(one) for name, one in results.items()})


if __name__ == "__main__":
    main()
