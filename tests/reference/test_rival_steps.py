import dataclasses

import pytest

from reference import rivals as plain
from reference.lockstep import OBJECTIVES, Disagreement, follow
from wolfcore import rivals

NAMES = ["WOA", "SCA", "MFO", "GSA", "GA", "CS", "TLBO", "FPA", "EO", "IGWO"]
OTHER_SETTINGS = {
    "WOA": {"b": 0.6},
    "SCA": {"a": 1.2},
    "MFO": {"b": 1.7},
    "GSA": {"g0": 3.0, "alpha": 4.0},
    "GA": {"crossover": 0.4, "mutation": 0.5, "eta_c": 2.0, "eta_m": 5.0},
    "CS": {"pa": 0.6, "alpha": 0.3},
    "FPA": {"p": 0.2, "gamma": 0.1},
    "EO": {"a1": 1.5, "a2": 2.0, "gp": 0.2},
}
each_rival = pytest.mark.parametrize("name", NAMES)


def follow_rival(name, objective=OBJECTIVES["rugged"], *, settings, **options):
    reference = getattr(plain, name)(**settings)
    follow(reference, objective, core=getattr(rivals, name)(**settings), **options)


@each_rival
def test_defaults_are_the_papers(name):
    follow_rival(name, settings={}, dim=2, rounds=4)


@each_rival
def test_sizes(name):
    for pop_size, dim in [(2, 1), (5, 17), (8, 8), (19, 3)]:
        follow_rival(name, settings={"pop_size": pop_size}, dim=dim, rounds=11)


@each_rival
@pytest.mark.parametrize("kind", ["bowl", "terraces", "flat", "some nan", "both infinities"])
def test_awkward_objectives(name, kind):
    follow_rival(name, OBJECTIVES[kind], settings={"pop_size": 7}, dim=3, rounds=25)


@pytest.mark.parametrize("name", OTHER_SETTINGS)
def test_each_parameter_acts_as_in_the_reference(name):
    for parameter, value in OTHER_SETTINGS[name].items():
        core = getattr(rivals, name)(7, **{parameter: value})
        follow(getattr(plain, name)(**dataclasses.asdict(core)), core=core, rounds=9)
        with pytest.raises(Disagreement, match="apart"):
            follow(getattr(plain, name)(7), core=core, rounds=9)
