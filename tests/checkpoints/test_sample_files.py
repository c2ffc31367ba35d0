"""Files of every released format still open. A later release may give their runs other bits."""

import dataclasses
import json
import shutil

import numpy as np
import pytest

import wolfcore
from checkpoints.container import split
from checkpoints.write_samples import (
    BOUNDS,
    OPTIONS,
    POP_SIZE,
    SAMPLES,
    contents,
    cost,
    wide_enough,
)
from on_bits import EVERY_ALGORITHM
from wolfcore._checkpoint.file import VERSION

each_sample = pytest.mark.parametrize(
    "sample", sorted(SAMPLES.glob("v*/*.wolf")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)


def stored(sample):
    return json.loads(sample.with_suffix(".json").read_text())


def test_every_algorithm_has_a_sample():
    assert {path.stem for path in SAMPLES.glob(f"v{VERSION}/*.wolf")} == set(EVERY_ALGORITHM)


@each_sample
def test_a_sample_holds_what_was_saved(sample):
    np.testing.assert_equal(contents(wolfcore.load(sample).result()), stored(sample))


@each_sample
def test_a_sample_goes_on_to_a_true_result(sample, tmp_path):
    before, feasible, seen = stored(sample), [], []

    def watched(params):
        assert -5 <= params["width"] <= 5
        assert 0.01 <= params["rate"] <= 100
        assert params["count"] in range(10)
        seen.append(params)
        if wide_enough(params) <= 0:
            feasible.append(cost(params))
        return cost(params)

    algorithm = dataclasses.replace(EVERY_ALGORITHM[sample.stem], pop_size=POP_SIZE)
    path = shutil.copy(sample, tmp_path)
    result = algorithm.minimize(watched, BOUNDS, checkpoint=path, **OPTIONS)
    assert result.nfev == before["nfev"] + len(seen) == OPTIONS["max_evals"]
    assert result.success
    assert result.fun == cost(result.params)
    assert result.fun == min(feasible + [before["fun"]] * (before["maxcv"] == 0))
    closed = before["nit"] - 1
    assert result.history.best[:closed].tolist() == before["history_best"][:closed]


def test_the_format_page_lists_every_key_of_the_header():
    page = (SAMPLES.parents[2] / "docs" / "formats" / "checkpoint.md").read_text(encoding="utf-8")
    header, _ = split((SAMPLES / f"v{VERSION}" / "gwo.wolf").read_bytes())
    assert [key for key in header if f"`{key}`" not in page] == []
