"""Tables as people keep them: totals, status, ramps, money, workbooks and MATPOWER cases."""

import json
import pickle
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import wolfcore
from wolfcore import problems

HEAD = "unit,p_min,p_max,cost_quadratic,cost_linear,cost_constant"
NORTH, SOUTH = "North,50,400,0.01,6,300", "South,50,400,0.01,10,450"
WEST = "West,20,150,0.013,7.3,115"


@pytest.fixture
def load(tmp_path):
    def load(*rows, name="units.csv", demand=500, **options):
        (tmp_path / name).write_text("\n".join(rows) + "\n", encoding="utf-8")
        return problems.dispatch(tmp_path / name, demand, **options)

    return load


def solved(problem):
    return wolfcore.FSGWO().minimize(problem, max_evals=5000, seed=1)


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([NORTH, SOUTH, WEST, "Flotte,120,950,0.033,23.3,865"], 5),
        (["Razem,120,950,0,0,0", NORTH, SOUTH, WEST], 2),
        ([NORTH, SOUTH, WEST, "\u00d8,40,316.7,0.011,7.77,288"], 5),
        ([NORTH, SOUTH, "Coal,100,800,0.01,8,750", WEST], 4),
        ([NORTH, WEST, "Coal,70,550,0.0108,6.35,415", SOUTH], 4),
        ([NORTH, "Subtotal north,50,400,0.01,6,300", SOUTH], 3),
        ([NORTH, SOUTH, ",100,800,0,0,0"], 4),
    ],
)
def test_a_summary_is_found_by_its_numbers(load, rows, place):
    with pytest.raises(ValueError, match=f"row {place}: it is the (sum|mean) of"):
        load(HEAD, *rows)


def test_twins_and_larger_units_are_no_summaries(load):
    assert load(HEAD, NORTH, NORTH, NORTH, "Big,100,800,0.004,5.1,700").dim == 4


def test_a_status_column_lets_a_real_unit_that_looks_like_a_sum_through(load):
    with pytest.warns(UserWarning, match="row 4 is read as a unit"):
        problem = load(f"{HEAD},status", f"{NORTH},1", f"{NORTH},1", "Big,100,800,0.01,6,600,1")
    assert problem.dim == 3


def test_a_label_alone_gets_a_warning(load):
    with pytest.warns(UserWarning, match="row 4 is read as a unit.*label"):
        load(HEAD, NORTH, SOUTH, WEST.replace("West", "Total Gas 2"))


@pytest.mark.parametrize(
    ("label", "on", "off"),
    [("status", "1", "0"), ("In service", "Yes", "no"), ("Status", "online", "Out of service")],
)
def test_a_unit_that_is_out_of_service_delivers_and_costs_nothing(load, label, on, off):
    result = solved(load(f"{HEAD},{label}", f"{NORTH},{on}", f"Old,,,,,,{off}", f"{SOUTH},{on}"))
    assert result.x == pytest.approx([350, 0, 150], abs=0.01)
    assert result.fun == pytest.approx(5800)


FULL = f"{HEAD},p_previous,ramp_up,ramp_down,valve_amplitude,valve_frequency"
EXTRAS = [f"{NORTH},200,50,60,300,0.035", f"{SOUTH},250,50,60,200,0.042"]
SAME = {
    "letters": [f"{HEAD},P0,UR,DR,e,f", *EXTRAS],
    "measures tell a, b and c": [
        "Unit,Pmin / MW,Pmax in MW,a ($/MW2h),b / $/MWh,c [$/h],P0_MW,UR (MW/h),DR,e ($/h),f",
        *EXTRAS,
    ],
    "measures in cells": [
        FULL,
        "North,50 MW,400MW,0.01,6 $/MWh,$300,200,50 MW/h,60,300,0.035 rad/MW",
        EXTRAS[1],
    ],
    "a row of measures": [FULL, ",(MW),(MW),$/MW2h,$/MWh,$/h,MW,MW,MW,$/h,rad/MW", *EXTRAS],
    "cents": [
        FULL.replace("_linear", "_linear (\u00a2/MWh)").replace("_constant", "_constant (USD/h)"),
        *(row.replace(",6,", ",600,").replace(",10,", ",1000,") for row in EXTRAS),
    ],
    "footnotes": [FULL, *EXTRAS, "", "Source: tests, 2031", "* as rated by the maker"],
}


@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_form_gives_the_same_problem(load, form):
    assert repr(load(*SAME[form])) == repr(load(FULL, *EXTRAS))


def test_the_user_names_the_columns(load):
    rows = ["unit,p_min,p_max,c,b,a,wear", f"{NORTH},3", f"{SOUTH},4"]
    with pytest.raises(ValueError, match="columns={'a': 'cost_quadratic'"):
        load(*rows)
    names = {"c": "cost_quadratic", "b": "cost_linear", "a": "cost_constant"}
    assert repr(load(*rows, columns=names | {"wear": None})) == repr(load(HEAD, NORTH, SOUTH))
    with pytest.warns(UserWarning, match="'wear'"):
        load(*rows, columns={ours: theirs for theirs, ours in names.items()})
    with pytest.raises(ValueError, match="unknown column 'waer'"):
        load(*rows, columns=names | {"waer": None})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([f"{HEAD},status", f"{NORTH},1", f"{SOUTH},new"], "row 3, column 'status': 'new' does"),
        ([f"{HEAD},status", f"{NORTH},1", f"{SOUTH},"], "row 3, column 'status'"),
        ([HEAD, NORTH, SOUTH.replace("400", "400000 kW")], "row 3, .*must be in MW"),
        ([HEAD.replace("p_max", "Pmax / kW"), NORTH, SOUTH], "column 'Pmax / kW'.*must be in MW"),
        ([HEAD, ",kW,kW,,,", NORTH, SOUTH], "p_min must be in MW"),
        ([HEAD.replace("ar,", "ar (EUR/MWh),") + " ($/h)", NORTH, SOUTH], "one currency"),
        ([HEAD, NORTH.replace("300", "$300"), SOUTH + " \u20ac"], "row 3, .*one currency"),
        ([HEAD.replace("ar,", "ar (ct/MWh),"), NORTH, SOUTH], "in cents, but not every cost"),
        ([f"{HEAD},e,f", f"{NORTH},0.035,300", f"{SOUTH},0.04,200"], "row 2, column 'f'"),
        ([HEAD, NORTH, SOUTH, "West,,,,,"], "row 4: it holds no number"),
    ],
)
def test_what_is_ambiguous_is_refused_by_row_or_column(load, rows, cause):
    with pytest.raises(ValueError, match=cause):
        load(*rows)


@pytest.mark.parametrize(
    "rows",
    [
        [f"{HEAD},fuel price", f"{NORTH},1.2", f"{SOUTH},1.5"],
        [f"{HEAD},d,e,f", f"{NORTH},1,2,3", f"{SOUTH},4,5,6"],
        [f"{HEAD},avoid", f"{NORTH},210-240", f"{SOUTH},"],
        [f"{HEAD},retired", f"{NORTH},no", f"{SOUTH},yes"],
        [f"{HEAD},remark", f"{NORTH},", f"{SOUTH},in maintenance until May"],
        ["All powers in kW", HEAD, NORTH, SOUTH],
        [HEAD, NORTH, SOUTH, "Note: costs in thousands"],
    ],
)
def test_what_is_not_read_and_may_matter_gets_a_warning(load, rows):
    with pytest.warns(UserWarning, match="not read") as seen:
        load(*rows)
    assert seen[0].filename == __file__


CELLS = [HEAD.split(","), ["North", 50, 400, 0.01, 6, 300], ["South", 50, "400 MW", 0.01, 10, 450]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def open_document(path, rows, repeats=1):
    def cell(value):
        if isinstance(value, str):
            kind = 'office:value-type="string"' + ' ext:value-type="error"' * ("#" in value)
        else:
            kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{start}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{one}="urn:{one}"' for one in ("office", "table", "text", "ext"))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="Fleet">{body}'
            "</table:table></office:document-content>",
        )
    return path


def test_a_workbook_gives_the_same_problem(load, tmp_path):
    margin = [["Fleet, winter"], [], *([None, *row] for row in CELLS), ["Source: own tests"]]
    for path in (
        workbook(tmp_path / "a.xlsx", Notes=[["hello"]], Units=margin),
        open_document(tmp_path / "a.ods", CELLS),
    ):
        assert repr(problems.dispatch(path, 500)) == repr(load(HEAD, NORTH, SOUTH))


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Winter=CELLS, Summer=CELLS[:2])
    with pytest.raises(ValueError, match="'Winter' and .*'Summer'.*sheet="):
        problems.dispatch(path, 300)
    assert problems.dispatch(path, 300, sheet="Summer").dim == 1
    with pytest.raises(ValueError, match="unknown sheet 'Spring'"):
        problems.dispatch(path, 300, sheet="Spring")


def test_an_error_or_an_uncomputed_formula_is_not_an_empty_cell(tmp_path):
    def rows(cell):
        return [[*CELLS[0], "p_previous", "ramp_up"], [*CELLS[1], 200, cell], CELLS[2]]

    head, first, _ = rows("=1+1")
    frame = pd.DataFrame([first], columns=head)
    frame.to_excel(tmp_path / "d.xlsx", index=False, engine="xlsxwriter")
    for path, cause in (
        (workbook(tmp_path / "a.xlsx", Units=rows("=1+1")), "never computed.*and save it"),
        (tmp_path / "d.xlsx", "never computed.*and save it"),
        (workbook(tmp_path / "b.xlsx", Units=rows("#DIV/0!")), "an error; correct its formula"),
        (open_document(tmp_path / "c.ods", rows("#DIV/0!")), "an error; correct its formula"),
    ):
        with pytest.raises(ValueError, match=f"row 2, column 'ramp_up': .*{cause}$"):
            problems.dispatch(path, 500)


def test_a_formula_with_its_value_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(CELLS):
            sheet.write_row(place, 0, row)
        sheet.write_formula("E2", "=2*3", value=6)
    assert problems.dispatch(tmp_path / "a.xlsx", 500)([350, 150]) == pytest.approx(5800)


@pytest.mark.parametrize(
    ("more", "merged", "bounds"),
    [
        ([[1, 200, 70], [1, 250]], "I2:J2", [[130, 270], [50, 400]]),
        ([[1, 200, "70 MW"], [1, 250]], "I2:J3", [[130, 270], [180, 320]]),
        ([["on", 200, 70], [None, 250]], "G2:G3", [[50, 270], [50, 400]]),
        ([[1, 200, 70], [1, 250]], "A3:A4 B3:B4 C3:C4 D3:D4 E3:E4 F3:F4", [[50, 270], [50, 400]]),
    ],
)
def test_a_merged_cell_holds_for_all_that_it_covers_but_a_note_stays_one(
    tmp_path, more, merged, bounds
):
    rows = [[*CELLS[0], "status", "p_previous", "ramp_up", "ramp_down"]]
    rows += [CELLS[1] + more[0], CELLS[2] + more[1], [], ["2031: from our own tests"]]
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Units=rows))
    for cells in (*merged.split(), "A5:J5"):
        book["Units"].merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    assert problems.dispatch(tmp_path / "a.xlsx", 500).bounds.tolist() == bounds


def test_a_merged_number_holds_for_each_of_its_rows(tmp_path):
    rows = [[*CELLS[0], "p_previous", "ramp_up"], [*CELLS[1], 200, 70], [*CELLS[2], 250]]
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Units=rows))
    book["Units"].merge_cells("H2:H3")
    book.save(tmp_path / "a.xlsx")
    assert problems.dispatch(tmp_path / "a.xlsx", 500).bounds[:, 1].tolist() == [270, 320]


def test_a_small_workbook_cannot_ask_for_much_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    for path in tmp_path / "far.xlsx", open_document(tmp_path / "a.ods", CELLS, repeats=10**6):
        with pytest.raises(ValueError, match="limit of 5,000,000 cells"):
            problems.dispatch(path, 500)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(50_000_001))
    with pytest.raises(ValueError, match="unpacks to more than the limit of 50 MB"):
        problems.dispatch(tmp_path / "big.xlsx", 500)


B = [[3e-5, 1e-5], [1e-5, 4e-5]]


@pytest.mark.parametrize(
    "text",
    [
        "3e-5,1e-5\n1e-5,4e-5",
        "3e-5 1e-5\n1e-5 4e-5",
        "Losses\n;North;South\nNorth;0,00003;0,00001\nSouth;0,00001;0,00004",
        pd.DataFrame(B).to_csv(),
    ],
)
def test_a_square_file_of_losses_is_the_matrix(load, tmp_path, text):
    (tmp_path / "b.csv").write_text(text)
    expected = repr(load(HEAD, NORTH, SOUTH, losses=B))
    assert repr(load(HEAD, NORTH, SOUTH, losses=tmp_path / "b.csv")) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3e-5,1e-5,0\n1e-5,4e-5,0\n0,0,2e-5", "neither a matrix of 2 by 2"),
        ("3e-5,1e-5\n1e-5,4e-5\n0.001,0.002", "neither a matrix of 2 by 2"),
        ("3e-5,1e-5\n,4e-5", "row 2, column 1: .*both halves"),
        ("3e-5,1e-5\n0,4e-5", "both halves"),
        ("South,North\n3e-5,1e-5\n1e-5,4e-5", "another order"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(load, tmp_path, text, cause):
    (tmp_path / "b.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        load(HEAD, NORTH, SOUTH, losses=tmp_path / "b.csv")


def case(*costs, end=""):
    return f"""function mpc = invented
%{{
mpc.gen = [1 2 3];
%}}
mpc.version = '2';  % if only it were 3
mpc.bus = [1 3 200 0; 2 1 300 0; 3 4 99 0];
mpc.gen = [
  1 0 0 0 0 1 100 1 400 50;
  1 0 0 Inf -Inf 1 100 0 400 50;  % out of service
  2, 0, 0, 0, 0, 1, 100, 1, ...
     400, 50
];
mpc.gencost = [{costs[0]}; 2 0 0 2 1 0; {costs[1]}];
{end}"""


QUADRATIC = "2 0 0 3 0.01 6 300", "2 0 0 3 0.01 10 450"


def test_a_case_brings_its_units_and_its_demand(load):
    result = solved(load(case(*QUADRATIC), name="a.m", demand=None))
    assert result.x == pytest.approx([350, 0, 150], abs=0.01)
    assert result.fun == pytest.approx(5800)


def test_polynomial_and_piecewise_costs_are_those_of_the_case(load):
    problem = load(case("2 0 0 4 1e-5 0.01 6 300", "1 0 0 3 0 0 200 1600 400 5600"), name="a.m")

    def cost(first):
        stepped = np.interp(500 - first, [0, 200, 400], [0, 1600, 5600])
        return np.polyval([1e-5, 0.01, 6, 300], first) + stepped

    outputs = np.linspace(100, 400, 301)
    values = problem(np.column_stack([outputs, 0 * outputs, 500 - outputs]))
    assert values == pytest.approx(cost(outputs))
    assert solved(pickle.loads(pickle.dumps(problem))).fun == pytest.approx(cost(outputs).min())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (case(*QUADRATIC, end="mpc.gen(:, 9) = mpc.gen(:, 9) / 2;"), "computes gen .* never run"),
        (case(*QUADRATIC, end="mpc.bus(:, [3 4]) = 0;"), "computes bus"),
        (case(*QUADRATIC, end="mpc = scale_load(2, mpc);"), "computes the case"),
        (case(*QUADRATIC, end="mpc.gen(mpc.gen(:, 9) >= 200, 9) = 1;"), "computes gen"),
        (case(*QUADRATIC, end="mpc.bus(:, 3) *= 1.2;"), "computes bus"),
        (case(*QUADRATIC, end="[mpc.bus, mpc.gen] = scale_load(2, mpc.bus);"), "computes bus"),
        (case(*QUADRATIC, end='a = "50% more"; mpc.gen(1, 9) = 1;'), "computes gen"),
        (case(*QUADRATIC, end="a = b'; mpc.gen(1, 9) = 1; a = b ';"), "computes gen"),
        (
            case(*QUADRATIC, end="a = 'it''s 5%', mpc(1) . gencost(1, ...\n5) = 1"),
            "computes gencost",
        ),
        (case(*QUADRATIC, end="mpc.('gen')(1, 9) = 1;"), "computes the case"),
        (case(*QUADRATIC, end="mpc.gen = [1 2 3]';"), "computes gen"),
        (case(*QUADRATIC, end="mpc.gen(1, 9)++;"), "computes the case"),
        (case(*QUADRATIC, end="winter_limits"), "computes the case with 'winter_limits'"),
        (case(*QUADRATIC, end="a = evalc('mpc.gen(1, 9) = 1');"), "computes the case"),
        (case(*QUADRATIC, end="if winter, mpc.bus = [1 3 9]; end"), "computes the case"),
        (case(*QUADRATIC, end="mpc.branch = [1 2"), "cut short"),
        (case("2 0 0 3 0.01 12/2 300", QUADRATIC[1]), "gencost row 1: '12/2' is not a number"),
        (case("2 0 0 3 0.01 6", QUADRATIC[1]), "gencost row 1: n is 3"),
        (case(QUADRATIC[0], "1 0 0 2 100 5 100 9"), "gencost row 3: .* must rise"),
        (case(QUADRATIC[0], ""), "3 rows of gen, but 2 of gencost"),
        (case(*QUADRATIC).replace("1 400 50", "1 Inf 50"), "gen row 1: .*finite"),
        ("function mpc = empty", "needs a plain matrix mpc.gen"),
    ],
)
def test_a_case_that_is_not_plain_data_is_refused(load, text, cause):
    with pytest.raises(ValueError, match=cause):
        load(text, name="a.m", demand=None)


@pytest.mark.parametrize(
    "end",
    [
        "mpc.switch = [1 2]; mpc.if.map = [1 -2]; mpc.reserves.gen = [1];",
        """mpc.note = "costs for 2020"; mpc.bus_name = {'a; mpc.gen = [' 'it''s ]'};""",
        "define_constants; [PD, QD] = idx_bus; mpc.branch(mpc.gen(:, 1), 3) = mpc.bus(1, 3)';",
        "%{\n%{\n%}\nmpc.gen(1, 9) = 1;\n%}\ndisp('for');\nend",
        "return;\nmpc.gen(1, 9) = 1;",
    ],
)
def test_code_that_leaves_the_matrices_alone_is_passed_over(load, end):
    costs = (f"{cost} 7" for cost in QUADRATIC)  # with a spare column
    problem = load(case(*costs, end=end), name="a.m", demand=None)
    assert problem([350, 0, 150]) == pytest.approx(5800)


def test_a_shunt_is_a_load(load):
    text = case(*QUADRATIC, end="mpc.bus = [1 3 400 0 20 9; 2 1 100 0 0 0; 3 4 70 0 5 0];")
    assert load(text, name="a.m", demand=None).schedule([350, 0, 170]).demand == 520


def test_with_a_demand_the_loads_may_be_computed_but_not_the_types_of_buses(load):
    assert load(case(*QUADRATIC, end="mpc.bus(:, [PD, QD]) = 0;"), name="a.m").dim == 3
    for edit in ("mpc.bus(3, 2) = 4;", "mpc.bus(3, [2, 3]) = 4;", "mpc.bus(3, :) = [];"):
        with pytest.raises(ValueError, match="computes bus"):
            load(case(*QUADRATIC, end=edit), name="a.m")


def test_the_schedule_names_each_unit_and_its_limit(load):
    rows = [f"{NORTH},200,50", f"{SOUTH},,", "We\x1bst,20,150,0.013,7.3,115,,"]
    problem = load(f"{HEAD},P0,UR", *rows, losses=np.eye(3) * 1e-4)
    schedule = problem.schedule([250, 110, 150])
    assert [(one.name, one.limit) for one in schedule.units] == [
        ("North", "ramp_up"),
        ("South", ""),
        ("We\x1bst", "p_max"),
    ]
    assert schedule.to_frame()["cost"].tolist() == pytest.approx([2425, 1671, 1502.5])
    assert schedule.loss == pytest.approx(9.71)
    assert "\x1b" not in str(schedule)
    assert "surplus" in str(schedule)
    result = solved(problem)
    assert problem.schedule(result).cost == pytest.approx(result.fun)
    assert "surplus" not in str(problem.schedule(result))


def test_the_command_line_takes_a_workbook_its_columns_and_a_square_loss_matrix(tmp_path):
    header = ["unit", "p_min", "p_max", "a", "b", "c"]
    path = workbook(tmp_path / "a.xlsx", Units=[header, *CELLS[1:]])
    np.savetxt(tmp_path / "b.csv", B, delimiter=",")
    words = ["solve", path, "--demand", "500", "--losses", tmp_path / "b.csv", "--json"]
    words += ["--columns", "a=cost_quadratic,b=cost_linear,c=cost_constant", "--max-evals", "500"]
    answer = json.loads(subprocess.check_output([sys.executable, "-m", "wolfcore", *words]))
    x = np.array([unit["output"] for unit in answer["units"]])
    assert [unit["name"] for unit in answer["units"]] == ["North", "South"]
    assert answer["loss"] == pytest.approx(x @ B @ x) == pytest.approx(x.sum() - 500)
