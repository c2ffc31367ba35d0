"""What a log holds, and what becomes of its rows when something happens to the file."""

import csv
import errno
import os
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from log_helpers import BEAM, as_lists, beams, records, write

from wolfcore import Choice, load_log
from wolfcore._log import file as log_file
from wolfcore._log import writer
from wolfcore._log.evaluations import evaluations_of
from wolfcore._log.file import LogFile, rewrite_log
from wolfcore._log.known import read_known
from wolfcore._log.table import _Reader
from wolfcore._model.space import make_space

TEXT = """\
id,status,width,ribs,metal,value,stress,job,node,feasible,seconds,error,"wolfcore {""inequalities"": [""stress""]}"
0,ok,0.30000000000000004,2,steel,7.5,-0.5,17,a-1,true,0.25,,
1,ok,1234.5,3,brass,1e-07,0.25,18,,false,0.25,,
2,error,0.6666666666666666,9,titanium,,,,,false,0.25,no mesh,
"""  # noqa: E501
PLANE = make_space([(0, 1)] * 2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.csv"


def ids(path):
    return load_log(path)["id"].tolist()


def test_the_file_is_this_text(path):
    assert write(path, beams()).read_text() == TEXT
    assert os.listdir(path.parent) == ["runs.csv"]


def test_a_plain_minimum_has_only_its_columns(path):
    write(path, records([[0.5, 1]], [2]), space=PLANE)
    assert (
        path.read_text()
        == "id,status,x0,x1,value,feasible,seconds,error\n0,ok,0.5,1.0,2.0,true,0.25,\n"
    )


def test_file_memory_pickle_and_pandas_agree(path):
    held = evaluations_of(BEAM, beams(), (True,), None)
    loaded = load_log(write(path, beams(), maximize=(True,)))
    assert as_lists(loaded) == as_lists(held) == as_lists(pickle.loads(pickle.dumps(held)))
    assert loaded._rows.layout() == held._rows.layout()
    theirs = pd.read_csv(path).iloc[:, :-1].fillna({"error": ""})
    pd.testing.assert_frame_equal(loaded.to_frame(), theirs)
    assert repr(loaded).startswith("3 evaluations: 2 ok, 1 error, 1 feasible\nid  status")


def test_every_float_reads_back_exactly(path):
    x = np.random.default_rng(1).integers(0, 2**64, (3000, 2), np.uint64).view(float)
    x = np.vstack([x[np.isfinite(x).all(axis=1)], [[-0.0, 5e-324], [1, 2]]])
    values = np.append(x[:-2, 0], [np.inf, -np.inf])
    loaded = load_log(write(path, records(x, values), space=PLANE))
    assert np.column_stack([loaded["x0"], loaded["x1"]]).tobytes() == x.tobytes()
    assert loaded["value"].tobytes() == values.tobytes()


TRICKY = ["=1+1", "+1", "-x", "@a", "\t=1", "'", "''a", '"a"', "007", "1e5", "1,5", "TRUE", "nan"]
TRICKY += ["MAR1", "a\nb", "a,b;c", " a", "a ", "Bodø", "\0", "\ud800", "id", "value", "value0"]
TRICKY += [
    "info.a",
    "variable.id",
    "error",
    "Value",
    "ID",
    'wolfcore {"maximize": 1}',
    "x" * 200_000,
]


def check_text(path, text):
    path.unlink(missing_ok=True)
    space = make_space({text: Choice([text, 1.5])})
    batch = records([[0]], [1], g={text: [-1]}, info=[{text: text}], errors=[text])
    rows = load_log(write(path, batch, space=space))._rows
    assert rows.layout() == ((False,), (text,), (text,), (), (text,))
    assert [rows.variables[text][0], rows.info[text][0], rows.errors[0] or ""] == [text] * 3
    assert read_known(path, space, 1).x.tolist() == [[0]]
    assert ids(write(path, records([[1]], [2], 1, g={text: [0]}), space=space)) == [0, 1]


@pytest.mark.parametrize("text", TRICKY, ids=range(len(TRICKY)))
def test_text_stays_text_and_reads_back(path, text):
    check_text(path, text)
    lines = path.read_text("utf-8-sig").split("\n")
    assert len(lines) == 4
    if len(text) < 100:
        header, row = csv.reader(lines[:2])
        assert all(cell[0].isalpha() or cell[0] in "'\"" for cell in [*header, row[2], row[5]])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.text(max_size=6))
def test_any_text_reads_back(tmp_path_factory, text):
    check_text(tmp_path_factory.getbasetemp() / "any.csv", text)


def test_info_keeps_its_types(path):
    info = [{"n": 2**70, "on": True, "mix": "1", "list": [1]}, {"n": 1, "mix": 1}, 5, None]
    write(path, *(records([[0, 0]], [1], k, info=[one]) for k, one in enumerate(info)), space=PLANE)
    assert read_known(path, PLANE, 1).info == [
        '{"n": 1180591620717411303424, "on": true, "mix": "1"}',
        '{"n": 1, "mix": 1}',
        "5",
        "",
    ]


def test_the_status_nan_is_kept_beside_a_value(path):
    write(path, records([[0, 0]], [1], status=[1]), space=PLANE)
    assert load_log(path)["status"].tolist() == ["nan"]


def test_the_file_widens_after_failed_rows(path):
    failed = records([[1, 1, 0]], [np.nan], status=[3])
    loaded = load_log(write(path, failed, beams(1), records([[1, 1, 0]], [np.nan], 4)))
    assert as_lists(loaded)["stress"] == [None, -0.5, 0.25, None, None]
    assert loaded["status"].tolist() == ["timeout", "ok", "ok", "error", "nan"]


def test_a_front_is_counted_by_its_first_value(path):
    batches = records([[0, 0]], [np.nan]), records([[1, 1]], [[1, 2, 3]], 1)
    loaded = load_log(write(path, *batches, space=PLANE, maximize=()))
    assert loaded.columns[4:7] == ["value0", "value1", "value2"]
    with pytest.raises(ValueError, match="a minimum and a minimum and a minimum, but"):
        write(path, records([[1, 1]], [[1, 2]], 2), space=PLANE, maximize=())


def test_ever_new_names_of_info_stop_widening(path, monkeypatch):
    monkeypatch.setattr(writer, "_MOST_WIDENINGS", 3)
    batches = [records([[0, 0]], [1], k, info=[{f"k{k}": 1}]) for k in range(6)]
    with pytest.warns(UserWarning, match="no more columns"):
        write(path, *batches, space=PLANE)
    assert ids(path) == list(range(6))


def test_a_log_is_continued_and_read_meanwhile(path):
    with LogFile(write(path, beams(5)), BEAM, (False,)) as log:
        assert (log.next_id, log.holds(7), log.holds(0)) == (8, True, False)
        log.append(beams(0))
        assert ids(path) == [0, 1, 2, 5, 6, 7]
        with pytest.raises(OSError, match="another run is writing"):
            write(path, beams(8))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("my thesis\n", "is not a log"),
        ("\0\1\2", "not a text file|not valid"),
        ("width,ribs,metal,value\n1,2,steel,3\n", "no CSV file with the columns 'id'"),
        (TEXT.replace("width", "depth"), "lacks the column 'width'"),
        ("id,status,width,ribs,metal,t,value,feasible\n", "variables that the run lacks: 't'"),
        (TEXT.replace("{", '{""maximize"": [""value""], '), "a maximum, but this one"),
        (TEXT.replace("7.5", "#REF!"), "row 2, column 'value': '#REF!' is not a number"),
        ("Monday\n" + TEXT, "row 1: this is no evaluation"),
    ],
)
def test_another_file_is_refused_and_left_alone(path, content, message):
    path.write_text(content)
    with pytest.raises(ValueError, match=message):
        write(path, beams(3))
    assert path.read_text() == content


@pytest.mark.parametrize("other", [{"g": {"sag": [-1, 0, 0]}}, {"g": {}}, {"h": {"flow": [0] * 3}}])
def test_other_constraints_are_refused_and_the_rows_kept(path, other):
    with pytest.raises(ValueError, match="equalities of .* but those of this run") as refusal:
        write(write(path, beams()), beams(3, **other))
    assert path.read_text() == TEXT
    assert ids(str(refusal.value).rpartition(" is in ")[2]) == [3, 4, 5]


def test_a_last_line_may_be_torn_anywhere(path):
    whole = write(path, beams(), records([[1, 1, 0]], [2], 3, errors=['é, "b"'])).read_bytes()
    start = whole.rindex(b"\n", 0, -1) + 1
    for end in range(start, len(whole)):
        path.write_bytes(whole[:end] + b"\0" * (end % 3))
        kept = [3] if b"0.25," in whole[start:end] else []
        assert ids(write(path, beams(4))) == [0, 1, 2, *kept, 4, 5, 6]
    path.write_bytes(whole[: start + 12])
    with pytest.warns(UserWarning, match="row 5: it is cut short"):
        assert ids(path) == [0, 1, 2]


GERMAN = """\
id;status;width;ribs;metal;value;stress;job;node;feasible;seconds;error;"wolfcore {""inequalities"": [""stress""]}";geprüft
1;ok;1234,5;3;brass;1,00E-07;0,25;18;;FALSCH;0,25;;;
0;ok;0,3;2;steel;7,5;-0,5;17;a-1;WAHR;0,25;;;ja
"""  # noqa: E501


def test_rows_that_a_spreadsheet_saves_over_come_back(path):
    with LogFile(path, BEAM, (False,)) as log:
        log.append(beams())
        path.write_bytes(GERMAN.replace("\n", "\r\n").encode("cp1252"))
        log.append(beams(3))
        path.write_bytes(GERMAN.encode("cp1252"))
    loaded = as_lists(load_log(path))
    assert loaded["value"] == [7.5, 1e-7, None] * 2
    assert loaded["feasible"] == [True, False, False] * 2
    assert loaded["geprüft"] == ["ja"] + [None] * 5


def test_a_deleted_log_is_written_again(path):
    with LogFile(path, BEAM, (False,)) as log:
        log.append(beams())
        path.unlink()
    assert path.read_text() == TEXT


def hold_open(monkeypatch, path):
    """As Excel does on Windows."""
    real_open = os.open

    def refusing(name, flags, *more, **options):
        if os.fspath(name) == str(path):
            raise PermissionError(errno.EACCES, "Permission denied", name)
        return real_open(name, flags, *more, **options)

    monkeypatch.setattr(os, "open", refusing)


def test_rows_wait_while_the_log_is_held_open(path, monkeypatch):
    with LogFile(write(path, beams()), BEAM, (False,)) as log:
        hold_open(monkeypatch, path)
        with pytest.warns(UserWarning, match="Permission denied.* The run goes on"):
            log.append(beams(3))
        log.append(beams(6))
        assert ids(path.with_suffix(".unsaved.csv")) == list(range(3, 9))
        monkeypatch.undo()
    assert ids(path) == list(range(9))
    assert os.listdir(path.parent) == ["runs.csv"]


def test_the_next_run_takes_in_the_rows_that_waited(path, monkeypatch):
    write(path, beams())
    hold_open(monkeypatch, path)
    with pytest.warns(UserWarning, match="cannot write the log") as warnings:
        write(path, beams(3))
    assert "runs.unsaved.csv" in str(warnings[-1].message)
    monkeypatch.undo()
    with LogFile(path, BEAM, (False,)) as log:
        assert log.next_id == 6
    assert ids(path) == list(range(6))
    assert os.listdir(path.parent) == ["runs.csv"]


def test_on_a_full_disk_the_rows_go_to_the_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "full").mkdir()
    path = write(tmp_path / "full" / "runs.csv", beams())
    real_write, real_write_log = os.write, writer.write_log

    def write_a_little(descriptor, data):
        real_write(descriptor, data[:20])
        raise OSError(errno.ENOSPC, "No space left on device")

    def write_log(name, rows):
        if os.path.dirname(name) == str(path.parent):
            raise OSError(errno.ENOSPC, "No space left on device")
        real_write_log(name, rows)

    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="No space") as warnings:
        patch.setattr(os, "write", write_a_little)
        patch.setattr(writer, "write_log", write_log)
        patch.setattr(log_file, "write_log", write_log)
        patch.setattr("tempfile.tempdir", str(tmp_path))
        write(path, beams(3), beams(6))
    assert path.read_text() == TEXT
    assert os.listdir(path.parent) == ["runs.csv"]
    assert ids(str(warnings[-1].message).rpartition(" are in ")[2]) == list(range(3, 9))


@pytest.mark.parametrize("step", ["_append", "_remember"])
def test_ctrl_c_inside_a_write_leaves_each_row_once(path, monkeypatch, step):
    def interrupt(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    write(path, beams())
    monkeypatch.setattr(writer.Writer, step, interrupt)
    with pytest.raises(KeyboardInterrupt):
        write(path, beams(3))
    assert ids(path) == list(range(6))


def test_a_log_can_be_given_another_objective(path):
    def change(rows):
        return replace(rows, values=-rows.values, maximize=(True,), inequalities={})

    rewrite_log(write(path, beams()), change)
    write(path, beams(3, g={}), maximize=(True,))
    assert as_lists(load_log(path))["value"] == [-7.5, -1e-7, None, 7.5, 1e-7, None]


def test_the_saved_sample_is_read_and_continued(path):
    path.write_bytes((Path(__file__).parent / "sample_v1.csv").read_bytes())
    loaded = load_log(path)
    assert loaded._rows.layout() == (
        (False, True),
        ("id", "town"),
        ("sag",),
        ("flow",),
        ("sag", "job"),
    )
    assert as_lists(loaded) == {
        "id": [0, 1],
        "status": ["ok", "error"],
        "variable.id": [3, 4],
        "town": ["Bodø", "=1+1"],
        "value0": [0.1, None],
        "value1": [-2, None],
        "sag": [-0.5, None],
        "flow": [0, None],
        "info.sag": [1.5, None],
        "job": ["007", None],
        "feasible": [True, False],
        "seconds": [0.25, 0.25],
        "error": ["", "line 1\nline 2, too"],
    }
    space = make_space({"town": Choice(["=1+1", "Bodø"]), "id": (0, 9)})
    more = records([[0, 5]], [[1, 2]], 2, g={"sag": [0]}, h={"flow": [0]})
    write(path, more, space=space, maximize=(False, True))
    assert read_known(path, space, 2).x.tolist() == [[1, 3], [0, 4], [0, 5]]


@pytest.mark.parametrize("block", [1, 100, 700])
def test_the_size_of_a_block_changes_nothing(path, monkeypatch, block):
    text = write(
        path, *(beams(k, info=[{"n": k or "none"}] * 3) for k in range(0, 60, 3))
    ).read_text()
    lines = text.splitlines()
    lines[20] = lines[20].replace("brass", '"two\nlines"')
    lines[30:30] = ["", lines[0]]
    path.write_bytes("\r\n".join(lines).encode())
    expected = as_lists(load_log(path))
    assert expected["id"] == list(range(60))
    monkeypatch.setattr("wolfcore._log.table._BYTES_AT_ONCE", block)
    assert as_lists(load_log(path)) == expected
    path.write_text("\n".join(lines).replace("57,ok,0.3", "57,ok,wide"))
    with pytest.raises(ValueError, match="row 61, column 'width'"):
        read_known(path, BEAM, 1)


def test_a_log_is_not_named_like_a_workbook(tmp_path):
    with pytest.raises(ValueError, match="log is a CSV file"):
        write(tmp_path / "runs.xlsx", beams())
    assert not os.listdir(tmp_path)


def test_a_line_that_is_being_written_gets_no_warning(path, monkeypatch):
    path.write_text(TEXT[:-30])
    finish = _Reader.finish

    def finish_after_the_run(*given):
        with path.open("a") as file:
            file.write(TEXT[-30:])
        return finish(*given)

    monkeypatch.setattr(_Reader, "finish", finish_after_the_run)
    assert ids(path) == [0, 1]
