import pytest

import wolfcore
from reference.baselines import DE, LSHADE, PSO
from reference.lockstep import Disagreement, each_objective, each_size, follow

each_kind = pytest.mark.parametrize("kind", [PSO, DE, LSHADE])


@pytest.mark.parametrize("reference", [PSO(), DE(), LSHADE(18 * 5)], ids=repr)
def test_defaults(reference):
    follow(reference, core=getattr(wolfcore, type(reference).__name__)(), rounds=12)


@pytest.mark.parametrize(
    "reference", [PSO(7, 0.4, 2.5, 0.5, 0.05), DE(7, 1.7, 0.3), DE(5, cr=0), DE(5, cr=1)], ids=repr
)
def test_settings(reference):
    follow(reference)


def test_a_falling_inertia_also_after_a_resume(tmp_path):
    follow(PSO(7, 0.9, w_end=0.4))
    method, problem = wolfcore.PSO(20, w=0.9, w_end=0.4), wolfcore.problems.get("sphere")
    options = {"max_iter": 9, "seed": 1}
    saved = options | {"checkpoint": tmp_path / "run.wolf"}
    method.minimize(problem, callback=lambda so_far: so_far.nit == 4, **saved)
    assert method.minimize(problem, **saved).fun == method.minimize(problem, **options).fun


def test_lshade_fills_its_archive_and_its_memory():
    follow(LSHADE(21), rounds=90)


@each_kind
@each_objective
def test_awkward_objectives(kind, objective):
    follow(kind(9), objective, dim=3, rounds=12)


@each_kind
@each_size(4)
def test_sizes(kind, pop_size, dim):
    follow(kind(pop_size), dim=dim, rounds=8)


@each_kind
@pytest.mark.parametrize("dim", [128, 261])
def test_many_variables(kind, dim):
    follow(kind(11), dim=dim, rounds=3)


@each_kind
def test_fixed_variables(kind):
    follow(kind(9), box=[(2.0, 2.0), (-1.0, 8.0), (0.0, 0.0), (-3.0, 3.0)])


def test_another_setting_is_caught():
    with pytest.raises(Disagreement, match="apart"):
        follow(DE(9), core=wolfcore.DE(9, cr=0.8))
