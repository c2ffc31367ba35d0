"""Blocks and conditions in logs, known rows, reports and fronts."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

import wolfcore
from wolfcore import GWO, Choice, Fractions, Integer, Permutation, Real

BOUNDS = {
    "route": Permutation(["Oslo", "Bodø", '=a,"b"', "Oslo"]),
    "jobs": Permutation(3),
    "mix": Fractions(["sand", "cement"], low=0.1),
    "solver": Choice(["adam", "sgd"]),
    "momentum": Real(0, 1, when={"solver": "sgd"}),
    "steps": Integer(1, 90, log=True, when={"solver": "adam"}),
    "decay": Choice([None, "cosine"], when={"solver": "adam"}),
}


def cost(p):
    placed = p["route"].index("Bodø") + p["jobs"] @ [1, 2, 3]
    return placed + p["mix"]["sand"] + p.get("momentum", 0.5) + p.get("steps", 0) / 100


@pytest.fixture
def logged(tmp_path):
    """The path of a log, and its points."""
    path, points = tmp_path / "runs.csv", []
    GWO(pop_size=20).minimize(
        lambda p: points.append(p) or cost(p), BOUNDS, max_iter=1, log=path, seed=1
    )
    return path, points


def test_an_order_is_one_cell_and_what_does_not_apply_is_empty(logged):
    path, points = logged
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    for row, point in zip(rows, points, strict=True):
        assert json.loads(row["jobs"].lstrip("'")) == point["jobs"].tolist()
        assert float(row["mix.sand"]) == point["mix"]["sand"]
        assert row["steps"] == str(point.get("steps", ""))
        assert row["momentum"] == str(point.get("momentum", ""))
        assert (row["decay"] == "") == ("decay" not in point)


@pytest.mark.parametrize(
    "form",
    [
        lambda path, _: path,
        lambda path, _: wolfcore.load_log(path),
        lambda path, _: wolfcore.load_log(path).to_frame(),
        lambda path, _: pd.read_csv(path),
    ],
)
def test_no_known_point_is_evaluated_again(logged, form):
    seen = []
    result = GWO(pop_size=20).minimize(
        lambda p: seen.append(p) or 99, BOUNDS, max_iter=1, known=form(*logged), seed=1
    )
    assert seen == []
    np.testing.assert_equal(result.params, min(logged[1], key=cost))


@pytest.mark.parametrize("form", [list, pd.DataFrame])
def test_known_rows_may_be_the_dicts_that_the_objective_got(logged, form):
    rows = [point | {"value": cost(point)} for point in logged[1]]
    result = GWO().minimize(lambda _: 99, BOUNDS, max_evals=1, known=form(rows), seed=2)
    np.testing.assert_equal(result.params, min(logged[1], key=cost))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"jobs": [0, 0, 1]}, "column 'jobs'.*each of the 3 items once"),
        ({"jobs": "0 1 2"}, "column 'jobs'.*is not a list"),
        ({"solver": "sgd", "momentum": np.nan}, "column 'momentum'.*has no value"),
    ],
)
def test_a_wrong_cell_is_named(logged, change, cause):
    with pytest.raises(ValueError, match=cause):
        wolfcore.minimize(pytest.fail, BOUNDS, known=[logged[1][0] | {"value": 1} | change])


def test_a_mixture_that_does_not_sum_to_one_is_not_the_answer():
    known = [{"a": 0.5, "b": 0.4, "value": -1}]
    result = wolfcore.minimize(lambda p: p["a"], Fractions(["a", "b"]), known=known, max_evals=5)
    assert result.fun >= 0


@pytest.mark.filterwarnings("ignore:too few points")
def test_a_report_shows_every_column(logged, tmp_path):
    wolfcore.load_log(logged[0]).report(tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text(encoding="utf-8")
    assert all(name in page for name in ("route", "mix.sand", "momentum"))


@pytest.mark.parametrize("method", ["auto", "nsga2", "mogwo"])
def test_a_front_gives_blocks_by_name_and_as_a_table(method):
    front = wolfcore.pareto(
        lambda p: (cost(p), -p["mix"]["sand"]), BOUNDS, method=method, max_evals=300, seed=1
    )
    table = front.to_frame()
    for k, point in enumerate(front.params):
        assert cost(point) == front.fun[k, 0]
        assert (table["route"][k], table["mix.sand"][k]) == (point["route"], point["mix"]["sand"])


def test_a_front_of_orders_holds_integers():
    front = wolfcore.pareto(lambda order: (order[0], -order[0]), Permutation(4), seed=1)
    assert front.x.dtype == np.int64
    assert sorted(front.x[:, 0]) == [0, 1, 2, 3]
