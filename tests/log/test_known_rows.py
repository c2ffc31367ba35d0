"""Reading `known=` in each of its forms."""

import numpy as np
import pandas as pd
import pytest
from log_helpers import BEAM, as_lists, beams, records, write

from wolfcore import Choice, load_log, minimize
from wolfcore._log.evaluations import evaluations_of
from wolfcore._log.known import read_known
from wolfcore._model.space import make_space


@pytest.fixture
def path(tmp_path):
    return write(tmp_path / "runs.csv", beams())


def workbook(path):
    pd.read_csv(path).to_excel(path.with_suffix(".xlsx"), index=False)
    return path.with_suffix(".xlsx")


def saved(**options):
    def save(path):
        pd.read_csv(path).iloc[::-1].to_csv(path, **options)
        return path

    return save


@pytest.mark.parametrize(
    "form",
    [
        str,
        load_log,
        pd.read_csv,
        workbook,
        lambda path: load_log(path).to_frame(),
        lambda path: load_log(path).to_frame().convert_dtypes(),
        lambda path: load_log(path).to_frame().to_dict("records"),
        saved(),
        saved(index=False, sep=";", decimal=",", encoding="cp1252"),
        saved(index=False, decimal=","),
        saved(index=False, sep="\t", encoding="utf-16", na_rep="NA"),
    ],
)
def test_each_form_gives_the_same_rows(path, form):
    known = read_known(form(path), BEAM, 1)
    np.testing.assert_allclose(known.x, beams().x, rtol=1e-15)
    np.testing.assert_array_equal(known.values, beams().values)
    np.testing.assert_array_equal(known.columns["stress"], [-0.5, 0.25, np.nan])
    assert known.ids.tolist() == [0, 1, 2]
    assert known.status.tolist() == [0, 0, 2]
    assert known.feasible.tolist() == [True, False, False]


def test_dicts_need_only_the_variables_and_the_value():
    known = read_known([{"x": [1, 2], "value": [3, 4]}], make_space([(0, 1)] * 2), None)
    assert (known.x.tolist(), known.values.tolist()) == ([[1, 2]], [[3, 4]])
    assert known.feasible is None
    assert known.ids.tolist() == [-1]
    assert read_known([], BEAM, 2).values.shape == (0, 2)


OPTIONS = [np.tanh, None, (64, 32), "001", 1, True, 1.0, lambda: 1, lambda: 2, 1 / 3, "=A1"]


def test_any_option_is_found_again(tmp_path):
    space = make_space({"part": Choice(OPTIONS)})
    x = np.arange(len(OPTIONS))[:, None]
    path = write(tmp_path / "runs.csv", records(x, x), space=space)
    assert load_log(path)["part"][:3].tolist() == ["tanh", "None", "(64, 32)"]
    for given in (path, load_log(path).to_frame(), pd.read_csv(path)):
        np.testing.assert_array_equal(read_known(given, space, 1).x, x)
    rows = [{"part": one, "value": 0} for one in [*OPTIONS[:6], 0.333333]]
    assert read_known(rows, space, 1).x.ravel().tolist() == [0, 1, 2, 3, 4, 5, 9]


def test_a_dropped_option_does_not_refuse_the_log(path):
    space = make_space(
        {"width": (0, 1), "ribs": Choice([2, 3]), "metal": Choice(["brass", "steel"])}
    )
    with pytest.warns(UserWarning, match="row 4, column 'metal': 'titanium' is none of"):
        known = read_known(path, space, 1)
    np.testing.assert_array_equal(known.x[:, 1:], [[0, 1], [1, 0], [np.nan, np.nan]])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("brass", "bras", "row 3, column 'metal': 'bras' .* did you mean 'brass'"),
        ("brass", "", "row 3, column 'metal': the variable has no value"),
        ("1234.5", "wide", "row 3, column 'width': 'wide' is not a finite number"),
        ("1234.5", "1234,5", "row 3: it has 14 cells, but the header has 13"),
        ("1234.5", '"1,234"', "row 3, column 'width': '1,234' is not"),
        ("7.5", "7.5%", "row 2, column 'value': '7.5%' is not a number"),
        ("1,ok", "1,done", "row 3, column 'status': 'done' is not one of ok"),
        ("true", "maybe", "row 2, column 'feasible'"),
        (",value,", ",cost,", "lacks the column 'value'"),
        (",job,", ",ribs,", "columns 4 and 8 are both 'ribs'"),
        (",stress,", ",sag,", "lacks the column 'stress'"),
    ],
)
def test_a_mistake_is_named_by_row_and_column(path, old, new, message):
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        read_known(path, BEAM, 1)


def test_a_log_of_another_problem_is_refused(path):
    with pytest.raises(ValueError, match="column 'metal': this variable is not in bounds"):
        read_known(path, make_space({"width": (0, 1), "ribs": (0, 9)}), 1)
    with pytest.raises(ValueError, match="row 2, column 'metal': 'steel' is none of"):
        read_known(path, make_space({"width": (0, 1), "ribs": (0, 9), "metal": Choice(["a"])}), 1)
    with pytest.raises(ValueError, match="column value, but the run has 2 objectives"):
        read_known(path, BEAM, 2)
    with pytest.raises(TypeError, match=r"known\[0\] must be a dict"):
        read_known(np.zeros((2, 4)), BEAM, 1)
    with pytest.raises(TypeError, match="known must be the path of a log"):
        read_known(3, BEAM, 1)
    with pytest.raises(TypeError, match="known takes result.evaluations"):
        read_known(minimize(sum, [(0, 1)], max_evals=2), BEAM, 1)


def test_known_rows_come_first_with_the_constraints_of_the_run(path):
    new = records([[1, 1, 0]], [2], 3, g={"sag": [-1]})
    table = as_lists(evaluations_of(BEAM, new, (False,), read_known(path, BEAM, 1)))
    assert table["id"] == [0, 1, 2, 3]
    assert table["sag"] == [None, None, None, -1]
    assert table["stress"] == [-0.5, 0.25, None, None]
    assert table["feasible"] == [False, False, False, True]
