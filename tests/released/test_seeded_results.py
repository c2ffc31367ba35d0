"""People cite the seeded results of the papers' methods, so they keep their bits for good."""

import json

import pytest

from released import scenarios

METHODS = scenarios.PAPERS | scenarios.VARIANTS
RECORDED = json.loads((scenarios.SAMPLES / "seeded.json").read_text())


@pytest.mark.parametrize("name", METHODS)
def test_a_seed_gives_what_the_first_release_gave(name):
    calls = scenarios.calls()
    found = {case: scenarios.seeded_digest(METHODS[name], call) for case, call in calls.items()}
    assert found == {case: RECORDED[f"{name} {case}"] for case in calls}
