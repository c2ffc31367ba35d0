"""A saved run of `Islands` with open and late trials, which later releases must open too.

`python -m checkpoints.test_sample_with_trials`, in tests/, writes it for a new format version.
"""

import pytest

import wolfcore
from checkpoints.write_samples import BOUNDS, OPTIONS, SAMPLES, cost, wide_enough
from wolfcore import FSGWO, VAGWO, Islands
from wolfcore._checkpoint.file import VERSION

FOLDER = SAMPLES / "with_trials"
OBSERVED, OPEN = 60, 5


@pytest.mark.parametrize("sample", sorted(FOLDER.glob("*.wolf")), ids=lambda path: path.stem)
def test_the_sample_hands_out_its_open_trials_and_goes_on(sample):
    run = wolfcore.load(sample, constraints=wide_enough)
    before = run.result()
    assert (before.nfev, before.fun) == (OBSERVED, cost(before.params))
    assert [trial.id for trial in run.open_trials] == list(range(OBSERVED, OBSERVED + OPEN))
    while trials := run.suggest(OPEN):
        for trial in trials:
            run.observe(trial, cost(trial.params))
    assert run.result().nfev == OPTIONS["max_evals"]
    assert run.result().fun < before.fun


if __name__ == "__main__":
    run = Islands([VAGWO(pop_size=4), FSGWO(pop_size=4)], every=2).start(BOUNDS, **OPTIONS)
    run.suggest(OPEN)
    for _ in range(OBSERVED):
        oldest = run.open_trials[0]
        run.observe(oldest, cost(oldest.params))
        run.suggest()
    run.save(FOLDER / f"v{VERSION}.wolf")
