"""How the samples were made, under commit 8bfcae1: python -m released.second.write_samples"""

import contextlib
import pickle

import wolfcore
from released.second import scenarios
from released.second.scenarios import CASES, PAPER_CASES, SAMPLES, contents
from released.write_samples import write_json


def write_checkpoints(name, case):
    """Returns the names of the files."""
    middle = case.options["max_evals"] * 3 // 5 + 1
    stop = {"callback": lambda result: result.nfev >= middle} if case.is_compiled else {}
    with contextlib.suppress(wolfcore.Interrupted), scenarios.watching(case.fun, stop_at=middle):
        case.solve(checkpoint=SAMPLES / f"{name}-stopped.wolf", **stop)
    case.solve(checkpoint=SAMPLES / f"{name}-finished.wolf")
    run = case.observe_out_of_order(case.start(), until=middle // 2)
    run.suggest(2)
    run.save(SAMPLES / f"{name}-trials.wolf")
    return [f"{name}-{kind}.wolf" for kind in ("stopped", "finished", "trials")]


def main():
    SAMPLES.mkdir()
    seeded = {name: scenarios.seeded_digests(one) for name, one in scenarios.SEEDED_METHODS.items()}
    write_json(SAMPLES / "seeded.json", seeded)

    stored, kept = {}, scenarios.objects() | {"results": {}}
    for name, case in CASES.items():
        for file in write_checkpoints(name, case):
            stored[file] = scenarios.stored_run(case.load(SAMPLES / file))
        kept["results"][name] = case.solve()
        if name in PAPER_CASES:
            run = case.observe_out_of_order(case.load(SAMPLES / f"{name}-trials.wolf"))
            stored[f"{name} after its trials"] = contents(run.result())
    write_json(SAMPLES / "checkpoints.json", stored)

    kept["point"] = kept["results"]["front_auto"][0]
    kept["trial"] = CASES["agwo_kinds"].load(SAMPLES / "agwo_kinds-trials.wolf").open_trials[0]
    for name, call in scenarios.STUDIES.items():
        kept[name] = wolfcore.compare(**call, out=SAMPLES / name)
    (SAMPLES / "objects.pickle").write_bytes(pickle.dumps(kept))


if __name__ == "__main__":
    main()
