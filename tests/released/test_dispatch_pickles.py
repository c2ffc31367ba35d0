"""Pickles of release 0.2.0 name the modules of dispatch by their old places."""

import pickle

import pytest

import wolfcore
from released.scenarios import SAMPLES

UNITS = {
    "p_min": [50, 50],
    "p_max": [400, 400],
    "cost_quadratic": [0.01, 0.02],
    "cost_linear": [6, 10],
    "cost_constant": [300, 450],
    "emission_quadratic": [0.004, 0.001],
    "emission_linear": [0.3, 0.2],
    "emission_constant": [10, 20],
}
OUTPUTS = [300.0, 200.0]


def objects():
    """The sample is a pickle of these, made under commit 8bfcae1."""
    lossy = wolfcore.problems.dispatch(UNITS, 480, [[1e-4, 0], [0, 2e-4]])
    return lossy, lossy.schedule(OUTPUTS), wolfcore.problems.dispatch(UNITS, 500, emissions=True)


def test_losses_emissions_and_a_schedule_load():
    pytest.importorskip("numpy", "1.26.1", "an older NumPy cannot load the arrays of NumPy 2")
    lossy, schedule, clean = pickle.loads((SAMPLES / "dispatch.pickle").read_bytes())
    assert repr((lossy, schedule, clean)) == repr(objects())
    assert schedule.loss == pytest.approx(17)
    assert list(clean(OUTPUTS)) == pytest.approx([6250, 560])
