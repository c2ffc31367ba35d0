"""A table as people save it gives the same problem as a clean one, or a message with the cause."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wolfcore import problems

CLEAN = """\
name,p_min,p_max,cost_quadratic,cost_linear,cost_constant,valve_amplitude,valve_frequency,\
p_previous,ramp_up,ramp_down,zone1_low,zone1_high
North,100,1200,0.002,7.125,1500.5,120,0.04,400,80,110,410,430
South,50,200,0.0095,10,200,0,0,170,50,90,,
East,80,300,0.009,8.5,220,,,,,,,
West,20,90,0.011,9.25,80,,,,,,,
"""
_ = None
COLUMNS = {
    "p_min": [100, 50, 80, 20],
    "p_max": [1200, 200, 300, 90],
    "cost_quadratic": [0.002, 0.0095, 0.009, 0.011],
    "cost_linear": [7.125, 10, 8.5, 9.25],
    "cost_constant": [1500.5, 200, 220, 80],
    "valve_amplitude": [120, 0, _, _],
    "valve_frequency": [0.04, 0, _, _],
    "p_previous": [400, 170, _, _],
    "ramp_up": [80, 50, _, _],
    "ramp_down": [110, 90, _, _],
    "zone1_low": [410, _, _, _],
    "zone1_high": [430, _, _, _],
}
HEADER, *ROWS = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SHORT_HEADER = "p_min,p_max,cost_quadratic,cost_linear,cost_constant"


def lines(*parts):
    return "".join(f"{part}\n" for part in parts)


def each_row(change, text=CLEAN):
    return lines(*map(change, text.splitlines()))


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "units.csv"

    def load(content, demand=800, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return problems.dispatch(path, demand, **options)

    return load


@pytest.fixture(scope="module")
def expected():
    return repr(problems.dispatch(COLUMNS, 800))


SAME = {
    "clean": CLEAN,
    "byte-order mark": each_row(lambda row: row.split(",", 1)[1]).encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": EUROPEAN.replace("South", "Süd").replace("1200", "1\xa0200").encode("cp1252"),
    "cp1251": CLEAN.replace("South", "Южная").encode("cp1251"),
    "cp932": CLEAN.replace("South", "南発電所").encode("cp932"),
    "windows lines": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": each_row(lambda row: '"' + row.replace(";", '","') + '"', EUROPEAN),
    "grouped": CLEAN.replace("1200", '"1,200"').replace("1500.5", '"1,500.5"'),
    "grouped by points": EUROPEAN.replace("1200", "1.200").replace("1500,5", "1.500,5"),
    "exponents": CLEAN.replace("0.002", "2E-03").replace("0.0095", "+.95e-2"),
    "padding": CLEAN.replace(",", " , "),
    "upper case": CLEAN.upper(),
    "words": lines(HEADER.replace("_", " ").title(), *ROWS),
    "units": CLEAN.replace("p_max", "Pmax (MW)").replace("_quadratic", "_quadratic [$/(MW²·h)]"),
    "reversed": each_row(lambda row: ",".join(row.split(",")[::-1])),
    "title": lines("sep=;", "Units, 2031; draft", "demand;800", "") + EUROPEAN,
    "empty rows": lines("", HEADER, ",,,", ROWS[0], "  ", *ROWS[1:], "," * 12),
    "a sheet of empty rows": "\n" * 2000 + CLEAN + ",,,,,,,,\n" * 100_000,
    "units in a comment": lines(HEADER, "#,MW,MW", *ROWS),
    "a footnote": CLEAN + "\nSource: the 2031 plan\n",
    "a row of measures": lines(HEADER, ",MW,MW" + ",-" * 10, *ROWS),
    "comments": lines(HEADER, "# coal, then gas", *ROWS),
    "margins": each_row(lambda row: f",{row},,"),
    "trailing separators": lines(HEADER, *(f"{row}," for row in ROWS)),
    "no trailing separators": each_row(lambda row: row.rstrip(",")),
    "awkward name": CLEAN.replace("North", '"North, ""old""\nblock 2"'),
    "marks for none": CLEAN.replace("90,,", "90,-,n/a"),
    "zero zone": CLEAN.replace("90,,", "90,0,0"),
    "other columns": lines(f"{HEADER},zone,wear,year", *(f"{r},A,average,1999" for r in ROWS)),
}


@pytest.mark.parametrize("form", SAME)
def test_a_saved_form_gives_the_same_problem(load, expected, form):
    assert repr(load(SAME[form])) == expected


def frame(**options):
    return pd.read_csv(io.StringIO(CLEAN), **options)


@pytest.mark.parametrize(
    "make",
    [
        frame,
        lambda: frame(dtype=str),
        lambda: frame(index_col=0).convert_dtypes(),
        lambda: frame(header=None),
        lambda: frame().to_dict("list"),
        lambda: pd.read_csv(io.StringIO(EUROPEAN), sep=";"),
        lambda: {name: np.array(column, dtype=float) for name, column in COLUMNS.items()},
        lambda: COLUMNS | {"cost_linear": [Decimal("7.125"), 10, np.float32(8.5), "9.25"]},
    ],
)
def test_a_table_in_memory_gives_the_same_problem(expected, make):
    assert repr(problems.dispatch(make(), 800)) == expected


def test_a_dataframe_saved_with_its_index_gives_the_same_problem(load, expected):
    assert repr(load(frame().to_csv())) == expected


def test_the_note_lists_the_columns_that_were_not_read(load):
    assert load(SAME["other columns"]).note == "Columns not read: 'name', 'zone', 'wear', 'year'."
    assert problems.dispatch(COLUMNS, 800).note == ""


WRONG = [
    (CLEAN.replace("p_max", "capacity"), "row 1: the header lacks the column p_max; it has 'name'"),
    (CLEAN.replace("name", "P_MIN"), "columns 1 and 2 are both p_min"),
    (CLEAN.replace("ramp_up", "ramp_upp"), "column 'ramp_upp': .* close to ramp_up"),
    (CLEAN.replace("valve_amplitude", "valve_e"), "column 'valve_e': .* close to valve_amplitude"),
    (CLEAN.replace("zone1_", "poz1_"), "column 'poz1_low': .* close to zone1_"),
    (CLEAN.replace("p_max", "p_max (kW)"), r"column 'p_max \(kW\)': p_max must be in MW"),
    (CLEAN.replace("ramp_up", "ramp_up [MW/min]"), "ramp_up must be in MW"),
    (CLEAN.replace("ramp_up", ""), "column 10: it holds numbers, but has no heading"),
    ("Title\n\n" + CLEAN.replace("8.5", "8.5x"), "row 6, column 'cost_linear': '8.5x' is not a"),
    (CLEAN.replace("8.5", ""), "row 4, column 'cost_linear': a number is required"),
    (CLEAN.replace("8.5", "10²"), "'10²' is not a number"),
    (CLEAN.replace("8.5", "8_5"), "'8_5' is not a number"),
    (CLEAN.replace("8.5", "8 5"), "'8 5' is not a number"),
    (CLEAN.replace("8.5", "1e999"), "'1e999' is above the limit"),
    (CLEAN.replace("170", "#N/A"), "row 3, column 'p_previous': '#N/A' is not a number"),
    (CLEAN.replace("South,50", "South,250"), "row 3, column 'p_min': 250 is above p_max.* 200"),
    (CLEAN.replace("0.04", ""), "row 2, column 'valve_frequency': .* valve_amplitude is given"),
    (CLEAN.replace("170", ""), "row 3, column 'p_previous': .* ramp_up is given"),
    (CLEAN.replace("110", "-110"), "row 2, column 'ramp_down': -110 is negative"),
    (CLEAN.replace("170", "300"), "row 3, column 'ramp_down': from 300 the unit cannot fall"),
    (CLEAN.replace("400", "10"), "row 2, column 'ramp_up': from 10 the unit cannot rise"),
    (CLEAN.replace("430", ""), "row 2, column 'zone1_high': a number is required"),
    (CLEAN.replace("430", "405"), "row 2, column 'zone1_low': 410 is above zone1_high"),
    (CLEAN.replace("410,430", "200,500"), "column 'zone1_low': the zone covers all .* 290 to 480"),
    (
        lines(f"{HEADER},zone2_low,zone2_high", f"{ROWS[0]},420,440"),
        "row 2, column 'zone2_low': the zone overlaps that from 410 to 430",
    ),
    (EUROPEAN.replace("8,5", "8.5"), "row 4, column 'cost_linear': '8.5' needs a decimal point"),
    (EUROPEAN.replace("7,125", "7.125"), "row 2, column 'cost_linear': '7.125' may be 7.125 or"),
    (CLEAN.replace("7.125", '"7,125"'), "'7,125' may be 7125 or 7.125; pass decimal="),
    (CLEAN.replace("8.5", "8,5"), "row 4: it has 14 cells, but the header has 13; a cell with a"),
    (lines(f"{SHORT_HEADER},note", "1,900,0,5,7,20,"), "row 2: it has 7 cells"),
    (lines(HEADER, "North,1,900,0,002,7,5,20"), "row 2: it has 8 cells.*quotation marks"),
    (CLEAN.replace("8.5,", ""), "row 4: it has 12 cells.*a cell seems to be missing"),
    (CLEAN[:-9], "row 5: it has 6 cells.*cut short"),
    (lines(f"{SHORT_HEADER},age", "1,900,1,7,20,5", "1,900,7,20,5"), "row 3, .* ends early"),
    (CLEAN.replace("South", '"South').replace("East", 'East"'), "row 3, .* left open"),
    (CLEAN.replace("South", "#South"), "row 3: it may be commented out"),
    (CLEAN + "Total:,250,1790,0,0,0,,,,,,,\n", "row 6, column 'name': 'Total:' marks a summary"),
    (CLEAN + "Razem,250,1790,0.0315,34.88,2001,,,,,,,\n", "row 6: it is the sum of the other"),
    (lines(ROWS[0], HEADER, *ROWS[1:]), "row 1: these numbers stand above the header"),
    (CLEAN + CLEAN, "row 6: it holds no number; if it is a note, a header"),
    (HEADER, "has no rows under its header"),
    ("", "has no header with the columns p_min, p_max"),
    (b"PK\x03\x04", "is damaged, or is no .xlsx"),
    (bytes(range(256)), "is not a text file"),
    (CLEAN.encode("utf-16")[:-1], "is not valid UTF-16"),
    (lines(SHORT_HEADER, *["0,1,0,1,0"] * 2001), "more than the limit of 2,000 rows"),
]


@pytest.mark.parametrize(("content", "cause"), WRONG, ids=[cause for _, cause in WRONG])
def test_what_is_wrong_or_ambiguous_is_named(load, content, cause):
    if "xlsx" in cause:
        reason = "the reader of workbooks needs bcryptprimitives.dll, which Wine 8 lacks"
        pytest.importorskip("python_calamine", reason=reason, exc_type=ImportError)
    with pytest.raises(ValueError, match=f"units.csv.*{cause}"):
        load(content)


def test_decimal_settles_what_the_numbers_leave_open(load):
    content = lines(SHORT_HEADER.replace(",", ";"), "1;1.200;0;5;0")
    with pytest.raises(ValueError, match="row 2, column 'p_max': '1.200' may be 1.2 or 1200"):
        load(content, 1)
    assert load(content, 1, decimal=".").bounds.tolist() == [[1, 1.2]]
    assert load(content, 1, decimal=",").bounds.tolist() == [[1, 1200]]
    assert load(content.replace(";", ","), 1).bounds.tolist() == [[1, 1.2]]
    with pytest.raises(ValueError, match="'0.002' needs a decimal point, but decimal=','"):
        load(CLEAN, decimal=",")


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(10_000_001)
    with pytest.raises(ValueError, match="larger than the limit of 10 MB"):
        problems.dispatch(tmp_path / "huge.csv", 800)


@pytest.mark.parametrize(
    ("table", "error", "cause"),
    [
        ("absent.csv", FileNotFoundError, "absent.csv"),
        ([[1, 2]], TypeError, "table must be the path of a CSV file"),
        (COLUMNS | {"p_min": 5}, TypeError, r"table\['p_min'\] must be a list"),
        (frame().to_dict(), TypeError, r"table\['name'\] must be a list"),
        (COLUMNS | {"p_max": [1]}, ValueError, r"table\['p_max'\] has 1 entries"),
        (COLUMNS | {"p_min": [1, True, 1, 1]}, ValueError, "row 2, column 'p_min': True is not"),
        (COLUMNS | {"p_min": [1, 1, np.nan, 1]}, ValueError, "row 3, column 'p_min': a number is"),
        (COLUMNS | {"p_min.1": [1] * 4}, ValueError, "are both p_min"),
        (frame().drop(columns="zone1_high"), ValueError, "the column zone1_high is missing"),
    ],
)
def test_a_wrong_table_in_memory_is_named(table, error, cause):
    with pytest.raises(error, match=cause):
        problems.dispatch(table, 800)


@given(st.integers(0, len(CLEAN)), st.integers(0, 3), st.text(',;."\t\n\r #-e0(', max_size=3))
def test_a_damaged_file_loads_or_gets_a_message_of_ours(load, start, length, text):
    try:
        problem = load(CLEAN[:start] + text + CLEAN[start + length :])
    except ValueError as error:
        assert "units.csv" in str(error)
    else:
        assert problem.dim == 4
