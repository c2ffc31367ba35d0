"""`Auto(batch_size=n)` fills n slots in every round, and makes use of them."""

import numpy as np
import pytest
from landscapes import box, ellipsoid, optimum, rastrigin, sphere

import wolfcore
from wolfcore import CMAES, Auto, problems


@pytest.mark.parametrize(("dim", "size"), [(1, 64), (3, 1), (3, 2), (8, 5), (8, 32), (300, 16)])
def test_every_batch_is_full_and_counts_as_an_iteration(dim, size):
    run, fun = Auto(batch_size=size).start(box(dim), max_iter=60, seed=1), rastrigin(dim)
    sizes = []
    while not run.done:
        points = run.ask()
        sizes.append(len(points))
        run.tell(fun(points))
    assert sizes == [size] * 60


def test_it_needs_fewer_rounds_than_cmaes():
    def rounds(method):
        options = {"max_iter": 400, "target": 1e-8, "batched": True}
        return np.median(
            [method.minimize(ellipsoid(8), box(8), seed=s, **options).nit for s in range(5)]
        )

    assert rounds(Auto(batch_size=32)) < rounds(CMAES(pop_size=32))


def test_a_design_takes_few_rounds():
    beam = problems.get("welded_beam")
    results = [Auto(batch_size=16).minimize(beam, max_iter=50, seed=seed) for seed in range(10)]
    assert sum(result.success and result.fun < 1.7248523086 * (1 + 1e-6) for result in results) >= 9


def test_x0_is_refined_though_a_random_point_is_better():
    def cost(x):
        well = 1 - np.exp(-100 * sphere(6)(x))
        return 3 * well - 2 * np.exp(-sphere(6)(x + 3) / 1e3) * well

    options = {"x0": optimum(6) + 0.05, "max_iter": 60, "seed": 1, "batched": True}
    assert Auto(batch_size=16).minimize(cost, box(6), **options).fun < 1e-8


@pytest.mark.parametrize("size", [3, 16])
def test_a_run_can_be_saved_in_any_round(size, tmp_path):
    def finish(pause):
        run, batches = Auto(batch_size=size).start(box(3), max_iter=150, seed=1), []
        while not run.done:
            if pause and len(batches) % 3 == 0:
                run.save(tmp_path / "run.wolf")
                run = wolfcore.load(tmp_path / "run.wolf")
            x = run.ask()
            batches.append(x.tobytes())
            run.tell(
                wolfcore.Outcome(residuals=np.sin(x) + x / 9 - 0.3, inequalities=2 - x @ [1, 1, 1])
            )
        return batches

    assert finish(True) == finish(False)


def test_the_size_is_checked_and_shown_only_if_given():
    assert repr(Auto()) == "Auto(pop_size=50)"
    assert repr(Auto(batch_size=8)) == "Auto(pop_size=50, batch_size=8)"
    with pytest.raises(ValueError, match="batch_size"):
        Auto(batch_size=0)


@pytest.mark.parametrize(
    ("size", "workers", "pointed"), [(None, 2, True), (2, 2, False), (None, 1, False)]
)
def test_the_progress_bar_points_idle_workers_to_it(size, workers, pointed, capsys):
    spring = problems.get("spring")
    Auto(batch_size=size).minimize(spring, max_evals=20, workers=workers, progress=True)
    assert ("Auto(batch_size=2)" in capsys.readouterr().err) == pointed
