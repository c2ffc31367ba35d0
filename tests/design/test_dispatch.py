"""Load dispatch: scores, the repair, losses and identity."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import wolfcore
from wolfcore import FSGWO, problems

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "generators.csv"
DEMANDS = {6: 1263, 13: 1800, 15: 2630, 40: 10500, 140: 49342}
THREE = {
    "p_min": [10, 20, 30],
    "p_max": [100, 120, 150],
    "cost_quadratic": [0.01, 0.02, 0.015],
    "cost_linear": [8, 5, 12],
    "cost_constant": [50, 60, 70],
}
THREE_LOSSES = {
    "B": [[2e-4, 3e-5, -1e-5], [1e-5, 3e-4, 2e-5], [-1e-5, 2e-5, 1e-4]],
    "B0": [1e-3, -2e-3, 3e-3],
    "B00": 0.4,
}


def competition_case(folder, units, **options):
    losses = folder / f"loss{units}.csv" if units in (6, 15) else None
    return problems.dispatch(folder / f"units{units}.csv", DEMANDS[units], losses, **options)


def random_case(size):
    """A table with every feature, a demand that it can meet, and losses."""
    rng = np.random.default_rng(size)
    p_min = rng.uniform(10, 100, size)
    span = rng.uniform(100, 300, size)
    zoned = np.where(np.arange(size) % 3 == 1, 1, np.nan)
    table = {
        "p_min": p_min,
        "p_max": p_min + span,
        "cost_quadratic": rng.uniform(0.001, 0.02, size),
        "cost_linear": rng.uniform(5, 15, size),
        "cost_constant": rng.uniform(50, 500, size),
        "valve_amplitude": rng.choice([0, 150], size),
        "valve_frequency": rng.uniform(0.03, 0.09, size),
        "p_previous": p_min + span / 2,
        "ramp_up": span * rng.uniform(0.3, 0.7, size),
        "ramp_down": span * rng.uniform(0.3, 0.7, size),
        "zone1_low": zoned * (p_min + 0.45 * span),
        "zone1_high": zoned * (p_min + 0.55 * span),
    }
    losses = {
        "B": rng.uniform(-1e-6, 2e-6, (size, size)) + 5e-5 * np.eye(size),
        "B0": rng.uniform(-1e-3, 1e-3, size),
        "B00": 0.3,
    }
    return table, float((p_min + 0.55 * span).sum()), losses


def fuel_cost(table, power):
    smooth = table["cost_quadratic"] * power**2 + table["cost_linear"] * power
    ripple = table["valve_amplitude"] * np.sin(table["valve_frequency"] * (table["p_min"] - power))
    return (smooth + table["cost_constant"] + abs(ripple)).sum(axis=-1)


def delivered(power, losses):
    quadratic = np.einsum("...i,ij,...j", power, losses["B"], power)
    return power.sum(axis=-1) - quadratic - power @ losses["B0"] - losses["B00"]


def points_of(problem, count=27):
    return np.random.default_rng(1).uniform(*problem.bounds.T, size=(count, problem.dim))


def test_the_competitions_own_scores(dispatch_tables):
    cases = {units: competition_case(dispatch_tables, units, score="cec2011") for units in DEMANDS}
    with open(dispatch_tables / "oracle.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {int(row["units"]) for row in rows} == set(DEMANDS)
    for row in rows:
        power = [float(output) for output in row["dispatch"].split()]
        assert cases[int(row["units"])](power) == pytest.approx(float(row["score"]), rel=1e-9)


@pytest.mark.parametrize(
    ("units", "runs", "bound", "most"),
    [
        (6, 3, 15444.18, 15444.19),
        (15, 3, 32692.39, 32692.40),
        (40, 15, 121386.7, 121700),
        (140, 5, 1658002.72, 1658002.72 * 1.0005),
    ],
)
def test_fsgwo_nears_the_best_known_dispatch(dispatch_tables, units, runs, bound, most):
    problem = competition_case(dispatch_tables, units)
    results = [FSGWO().minimize(problem, max_evals=150_000, seed=seed) for seed in range(runs)]
    costs = [result.fun for result in results]
    assert all(result.success for result in results)
    assert min(costs) >= bound
    assert np.mean(costs) <= most
    if units in (40, 140):
        assert max(abs(result.x.sum() - DEMANDS[units]) for result in results) <= 1e-4


def test_the_competition_score_by_hand():
    table = THREE | {
        "p_previous": [50, None, None],
        "ramp_up": [20, None, None],
        "zone1_low": [None, 40, None],
        "zone1_high": [None, 60, None],
    }
    problem = problems.dispatch(table, 250, score="cec2011")
    fuel = (64 + 640 + 50) + (40.5 + 225 + 60) + (384 + 1920 + 70)  # at 80, 45 and 160 MW
    penalties = 1e3 * 35 + 1e3 * 2 * 10 + 1e5 * 2 * (10 + 10) + 1e5 * 5
    assert problem([80.00004, 44.99996, 160]) == pytest.approx(fuel + penalties, rel=1e-14)
    assert problem.bounds.tolist() == [[10, 100], [20, 120], [30, 150]]
    assert problem.constraints([80, 45, 160]).size == 0
    with pytest.raises(ValueError, match="has no repair"):
        problem.repair([80, 45, 160])


@pytest.mark.parametrize("size", [1, 2, 7, 8, 9, 21])
def test_cost_and_constraints_follow_their_formulas(size):
    table, demand, losses = random_case(size)
    problem = problems.dispatch(table, demand, losses)
    points = points_of(problem)
    depth = np.fmax(np.minimum(points - table["zone1_low"], table["zone1_high"] - points), 0)
    expected = [abs(delivered(points, losses) - demand) - 1e-4, depth.sum(axis=1)]
    assert problem(points) == pytest.approx(fuel_cost(table, points), rel=1e-13)
    assert problem.constraints(points) == pytest.approx(np.transpose(expected), abs=1e-9)


@pytest.mark.parametrize("size", [1, 7, 8, 9, 21])
def test_repaired_points_meet_every_limit_and_stay_put(size):
    table, demand, losses = random_case(size)
    problem = problems.dispatch(table, demand, losses)
    repaired = problem.repair(points_of(problem, 200) * 1.5 - 50)
    assert delivered(repaired, losses) == pytest.approx(demand, abs=1e-8, rel=0)
    assert (repaired >= np.maximum(table["p_min"], table["p_previous"] - table["ramp_down"])).all()
    assert (repaired <= np.minimum(table["p_max"], table["p_previous"] + table["ramp_up"])).all()
    assert not ((repaired > table["zone1_low"]) & (repaired < table["zone1_high"])).any()
    assert problem.repair(repaired) == pytest.approx(repaired, abs=1e-8, rel=0)


@pytest.mark.parametrize("size", [2, 8, 21])
def test_a_batch_has_the_bits_of_its_points(size):
    case = random_case(size)
    problem, penalised = problems.dispatch(*case), problems.dispatch(*case, score="cec2011")
    points = points_of(penalised)
    for function in (problem, problem.constraints, problem.repair, penalised):
        assert np.array_equal(function(points), [function(x) for x in points])


@pytest.mark.parametrize(
    ("demand", "expected"),
    [(150, [50, 50, 50]), (170, [50, 70, 50]), (240, [70, 120, 50]), (120, [40, 50, 30])],
)
def test_the_cheapest_unit_rises_first_and_the_dearest_falls_first(demand, expected):
    assert problems.dispatch(THREE, demand).repair([50, 50, 50]).tolist() == expected


def test_equal_units_move_in_the_order_of_the_table():
    twins = {name: column[:1] * 3 for name, column in THREE.items()}
    assert problems.dispatch(twins, 220).repair([50, 50, 50]).tolist() == [100, 70, 50]


@pytest.mark.parametrize(
    ("demand", "x", "expected"),
    [
        (170, [50, 50, 50], [60, 60, 50]),  # stops at the zone
        (190, [50, 50, 50], [50, 90, 50]),  # passes it
        (180, [50, 77, 50], [50, 80, 50]),  # leaves it by the nearer edge
    ],
)
def test_the_repair_keeps_out_of_zones(demand, x, expected):
    table = THREE | {"zone1_low": [None, 60, None], "zone1_high": [None, 80, None]}
    assert problems.dispatch(table, demand).repair(x).tolist() == expected


def test_where_zones_block_the_repair_the_search_finds_the_way():
    table = {name: column[:2] for name, column in THREE.items()}
    table |= {"zone1_low": [20, 30], "zone1_high": [90, 110]}
    problem = problems.dispatch(table, 115)
    blocked = problem.repair([10, 120])
    assert blocked.sum() == 115
    assert problem.constraints(blocked)[1] > 0
    result = FSGWO().minimize(problem, max_evals=5000, seed=0)
    assert result.success
    assert result.x == pytest.approx([90, 25])


def test_ramp_limits_and_zones_narrow_the_bounds():
    table = THREE | {
        "p_previous": [50, 150, 40],
        "ramp_up": [20, None, None],
        "ramp_down": [None, 50, None],
        "zone1_low": [65, None, 0],
        "zone1_high": [75, None, 35],
    }
    assert problems.dispatch(table, 250).bounds.tolist() == [[10, 65], [100, 120], [35, 150]]


def test_a_smooth_case_with_losses_agrees_with_slsqp():
    problem = problems.dispatch(THREE, 200, THREE_LOSSES)
    table = {name: np.array(column) for name, column in THREE.items()}
    table |= {"valve_amplitude": 0, "valve_frequency": 0}
    reference = minimize(
        lambda power: fuel_cost(table, power) / 1000,
        [70, 70, 70],
        bounds=problem.bounds,
        constraints={"type": "eq", "fun": lambda power: delivered(power, THREE_LOSSES) - 200},
        tol=1e-13,
    )
    result = FSGWO().minimize(problem, max_evals=10_000, seed=0)
    assert result.fun == pytest.approx(1000 * reference.fun, rel=1e-8)


def test_every_algorithm_returns_a_usable_dispatch(algorithm):
    table, demand, losses = random_case(9)
    problem = problems.dispatch(table, demand, losses)
    result = algorithm.minimize(problem, max_evals=2000, seed=1)
    assert result.success
    assert result.fun == problem(result.x)
    assert delivered(result.x, losses) == pytest.approx(demand, abs=1e-8, rel=0)


def test_a_cheap_start_that_misses_the_demand_does_not_win():
    result = FSGWO().minimize(problems.dispatch(THREE, 200), x0=[10, 20, 30], max_iter=3, seed=0)
    assert result.x.sum() == pytest.approx(200)


@pytest.mark.parametrize("demand", [60, 370])
def test_a_demand_at_the_edge_of_the_range_is_met(demand):
    result = FSGWO().minimize(problems.dispatch(THREE, demand), max_iter=2, seed=0)
    assert result.success
    assert result.x.sum() == pytest.approx(demand, abs=1e-8)


@pytest.mark.parametrize("score", ["repair", "cec2011"])
def test_a_pickle_holds_the_data_and_not_the_path(tmp_path, score):
    path = tmp_path / "units.csv"
    path.write_bytes(EXAMPLE.read_bytes())
    problem = problems.dispatch(path, 900, 1e-5 * np.eye(5), score=score)
    path.unlink()
    copy = pickle.loads(pickle.dumps(problem))
    points = points_of(problem)
    assert repr(copy) == repr(problem)
    assert np.array_equal(copy(points), problem(points))
    assert np.array_equal(copy.constraints(points), problem.constraints(points))


def test_the_repr_follows_every_number():
    table, demand, losses = random_case(4)
    table |= {"valve_amplitude": np.full(4, 90.0), "ramp_up": 20 + 0 * table["p_min"]}
    table["ramp_down"] = table["ramp_up"]
    cases = [(table, demand * 0.9, losses), (table, demand * 0.91, losses), (table, demand * 0.9)]
    cases += [(table | {name: table[name] * 1.0001}, demand * 0.9, losses) for name in table]
    cases += [(table, demand * 0.9, losses | {name: losses[name] * 1.0001}) for name in losses]
    names = {repr(problems.dispatch(*case)) for case in cases}
    names.add(repr(problems.dispatch(*cases[0], score="cec2011")))
    assert len(names) == len(cases) + 1


def test_a_saved_run_refuses_other_data(tmp_path):
    FSGWO().start(problems.dispatch(THREE, 200), max_iter=5, seed=0).save(tmp_path / "run.wolf")
    run = wolfcore.load(tmp_path / "run.wolf", problems.dispatch(THREE, 200))
    assert run.ask().sum(axis=1) == pytest.approx(200)
    with pytest.raises(ValueError, match="problems.dispatch"):
        wolfcore.load(
            tmp_path / "run.wolf", problems.dispatch(THREE | {"cost_linear": [8, 5, 13]}, 200)
        )


def test_the_problem_keeps_its_own_copy_of_the_losses():
    linear = np.array(THREE_LOSSES["B0"])
    problem = problems.dispatch(THREE, 200, {"B0": linear})
    linear *= 2
    assert repr(pickle.loads(pickle.dumps(problem))) == repr(problem)


def test_all_forms_of_losses_give_one_problem(tmp_path):
    rows = [f"B;{i + 1};{j + 1};{value}" for (i, j), value in np.ndenumerate(THREE_LOSSES["B"])]
    rows += [f"b0;{i};;{value}" for i, value in enumerate(THREE_LOSSES["B0"], 1)]
    path = tmp_path / "losses.csv"
    path.write_text("\n".join(["Term;I;J;Value", "B00;;;0.4", *rows]).replace(".", ","), "utf-16")
    assert repr(problems.dispatch(THREE, 200, path)) == repr(
        problems.dispatch(THREE, 200, THREE_LOSSES)
    )
    diagonal = {"term": ["B"] * 3, "i": [1, 2, 3], "j": [1, 2, 3], "value": [1e-4] * 3}
    assert repr(problems.dispatch(THREE, 200, diagonal)) == repr(
        problems.dispatch(THREE, 200, 1e-4 * np.eye(3))
    )


def loss_rows(*rows):
    return dict(zip(["term", "i", "j", "value"], zip(*rows, strict=True), strict=True))


@pytest.mark.parametrize(
    ("losses", "cause"),
    [
        (np.eye(2), r"losses\['B'\] must have the shape \(3, 3\)"),
        ({"B0": [0, np.nan, 0]}, r"losses\['B0'\]\[1\] must be finite"),
        ({"B00": np.inf}, r"losses\['B00'\] must be finite"),
        ({"B1": [0, 0, 0]}, "unknown term 'B1'"),
        ({}, "losses is empty"),
        (pd.DataFrame(1e-4 * np.eye(2)), "neither a matrix of 3 by 3"),
        (0.02 * np.eye(3), "unit 3 can lose 6 MW.*per-unit"),
        (loss_rows(("C", 1, 1, 0)), "row 1, column 'term': 'C' is none of"),
        (loss_rows(("B", 0, 0, 0)), "row 1, column 'i': 0 is no unit from 1 to 3"),
        (loss_rows(("B", 1, 1.5, 0)), "column 'j': 1.5 is no unit"),
        (loss_rows(("B", 1, None, 0)), "column 'j': a number is required for B"),
        (loss_rows(("B0", 1, 1, 0)), "column 'j': the cell must be empty for B0"),
        (loss_rows(("B", 1, 2, 1e-5)), "no entry for i=2, j=1"),
        (loss_rows(("B", 1, 1, 0), ("B", 1, 1, 0)), "row 2: it repeats the entry of row 1"),
    ],
)
def test_wrong_losses_are_refused(losses, cause):
    with pytest.raises(ValueError, match=cause):
        problems.dispatch(THREE, 200, losses)


def test_losses_need_the_units_in_the_order_of_their_numbers():
    table = THREE | {"unit": [1, 3, 2]}
    assert repr(problems.dispatch(table, 200)) == repr(problems.dispatch(THREE, 200))
    with pytest.raises(ValueError, match="row 2, column 'unit': unit 3 stands in place 2"):
        problems.dispatch(table, 200, THREE_LOSSES)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"demand": 371}, ValueError, "371 MW cannot be met.*from 60 to 370 MW"),
        ({"demand": 59, "score": "cec2011"}, ValueError, "59 MW cannot be met"),
        ({"demand": 369, "losses": THREE_LOSSES}, ValueError, "after losses"),
        ({"demand": np.nan}, ValueError, "demand must be finite"),
        ({"demand": "200"}, TypeError, "demand must be a real number"),
        ({"demand": 200, "score": "cec"}, ValueError, "unknown score 'cec'"),
        ({"demand": 200, "decimal": ";"}, ValueError, "decimal must be"),
        ({"demand": 200, "losses": 0.02}, TypeError, "losses must be a matrix"),
    ],
)
def test_wrong_arguments_are_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        problems.dispatch(THREE, **arguments)


def test_a_demand_between_the_totals_that_zones_leave_is_refused():
    table = {name: column[:2] for name, column in THREE.items()}
    table |= {"zone1_low": [20, 30], "zone1_high": [90, 110]}
    with pytest.raises(ValueError, match="no total between 50 and 110 MW"):
        problems.dispatch(table, 80)


def test_the_catalogue_points_to_dispatch():
    with pytest.raises(ValueError, match=r"'Load-Dispatch' is not built in.*problems.dispatch\("):
        problems.get("Load-Dispatch")


def test_nan_cannot_be_repaired():
    with pytest.raises(ValueError, match=r"x\[1\] is NaN"):
        problems.dispatch(THREE, 200).repair([50, np.nan, 50])
