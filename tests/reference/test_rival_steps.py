import dataclasses

import pytest

from reference import later_rivals
from reference import rivals as first_rivals
from reference.lockstep import OBJECTIVES, Disagreement, follow
from wolfcore import rivals

NAMES = ["WOA", "SCA", "MFO", "GSA", "GA", "CS", "TLBO", "FPA", "EO", "IGWO"]
NAMES += ["AOA", "AO", "FDA", "AVOA", "SOGWO", "HPSOGWO", "MPSO"]
PLAIN = vars(first_rivals) | vars(later_rivals)
OTHER_SETTINGS = {
    "WOA": {"b": 0.6},
    "SCA": {"a": 1.2},
    "MFO": {"b": 1.7},
    "GSA": {"g0": 3.0, "alpha": 4.0},
    "GA": {"crossover": 0.4, "mutation": 0.5, "eta_c": 2.0, "eta_m": 5.0},
    "CS": {"pa": 0.6, "alpha": 0.3},
    "FPA": {"p": 0.2, "gamma": 0.1, "from_last_trial": True},
    "EO": {"a1": 1.5, "a2": 2.0, "gp": 0.2},
    "AOA": {"alpha": 2.0, "mu": 0.3},
    "AO": {"alpha": 0.5, "delta": 0.7},
    "FDA": {"beta": 3, "v_max": 0.02},
    "AVOA": {"p1": 0.0, "p2": 0.9, "p3": 0.1, "alpha": 0.2, "gamma": 1.0},
    "MPSO": {"c1": 1.0, "c2": 0.5, "w_min": 0.1, "w_max": 0.6, "v_max": 0.1},
}
each_rival = pytest.mark.parametrize("name", NAMES)


def follow_rival(name, objective=OBJECTIVES["rugged"], *, settings, **options):
    reference = PLAIN[name](**settings)
    follow(reference, objective, core=getattr(rivals, name)(**settings), **options)


@each_rival
def test_defaults_are_the_papers(name):
    follow_rival(name, settings={}, dim=2, rounds=4)


@each_rival
def test_sizes(name):
    for pop_size, dim in [(3 if name == "MPSO" else 2, 1), (5, 17), (8, 8), (19, 3)]:
        follow_rival(name, settings={"pop_size": pop_size}, dim=dim, rounds=11)


@each_rival
@pytest.mark.parametrize("kind", ["bowl", "terraces", "flat", "some nan", "both infinities"])
def test_awkward_objectives(name, kind):
    follow_rival(name, OBJECTIVES[kind], settings={"pop_size": 7}, dim=3, rounds=25)


@pytest.mark.parametrize("kind", ["rugged", "terraces", "some nan"])
def test_tlbo_one_learner_at_a_time(kind):
    core = rivals.TLBO(7, updating="immediate")
    follow(later_rivals.ImmediateTLBO(7), OBJECTIVES[kind], core=core, dim=11)


def test_sogwo_mirrors_in_a_large_box():
    reference = later_rivals.SOGWO(9)
    follow(reference, OBJECTIVES["rugged"], core=rivals.SOGWO(9), box=[(-60.0, 100.0)] * 12)
    assert reference.mirrored > 20


@pytest.mark.parametrize("name", OTHER_SETTINGS)
def test_each_parameter_acts_as_in_the_reference(name):
    for parameter, value in OTHER_SETTINGS[name].items():
        core = getattr(rivals, name)(7, **{parameter: value})
        follow(PLAIN[name](**dataclasses.asdict(core)), core=core, rounds=9)
        with pytest.raises(Disagreement, match="apart|a batch of"):
            follow(PLAIN[name](7), core=core, rounds=9)
