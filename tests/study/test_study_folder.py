"""A saved study: resuming, loading, and the format."""

import json
import math
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal
from study_helpers import AWKWARD_NAMES, BOX, Counter, results_of, sphere

import wolfcore

SAMPLE = Path(__file__).parent / "sample_v1"

KILLED_IN_MID_WRITE = """
import os, signal, sys, wolfcore
from wolfcore._study import folder

append = folder.Journal.append

def append_or_die(self, record):
    if record.run == 1 and record.algorithm == "VAGWO":
        print("holding", flush=True)
        sys.stdin.readline()
        self._file.write(folder._encode_record(record)[:150])
        self._file.flush()
        os.kill(os.getpid(), signal.SIGKILL)
    append(self, record)

folder.Journal.append = append_or_die
wolfcore.compare(["gwo", "vagwo"], ["f7", "spring"], 3, max_iter=5, seed=1, out=sys.argv[1])
"""


def run(out, **changes):
    options = {"algorithms": ["gwo", "vagwo"], "problems": ["f7", "spring"], "runs": 3}
    return wolfcore.compare(**options | {"max_iter": 5, "seed": 1, "out": out} | changes)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_finished_study_loads_and_runs_nothing_again(tmp_path):
    counter = Counter()
    first = run(tmp_path, problems=(counter, BOX), seed=None)
    calls = counter.calls
    for again in (run(tmp_path, problems=(counter, BOX), seed=None), wolfcore.load_study(tmp_path)):
        assert_frame_equal(again.to_frame(), first.to_frame(), check_exact=True)
    assert counter.calls == calls


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL and file locks")
def test_a_study_is_locked_while_it_runs_and_resumes_after_a_kill_in_mid_write(tmp_path):
    command = [sys.executable, "-c", KILLED_IN_MID_WRITE, str(tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"holding\n"
        with pytest.raises(OSError, match="another process"):
            run(tmp_path)
    assert process.returncode == -9
    assert not (tmp_path / "runs.jsonl").read_bytes().endswith(b"\n")
    before = wolfcore.load_study(tmp_path).to_frame()
    assert len(before) == 5
    resumed = run(tmp_path)
    assert_frame_equal(results_of(resumed), results_of(run(None)), check_exact=True)
    assert set(before["elapsed"]) < set(resumed.to_frame()["elapsed"])
    assert_frame_equal(wolfcore.load_study(tmp_path).to_frame(), resumed.to_frame())


@pytest.mark.parametrize("kept", [0, 1, 20, 1000, -2, -1])
def test_a_file_cut_anywhere_resumes(tmp_path, kept):
    whole = results_of(run(tmp_path))
    path = tmp_path / "runs.jsonl"
    path.write_bytes(path.read_bytes()[:kept])
    assert_frame_equal(results_of(run(tmp_path)), whole, check_exact=True)
    assert len(path.read_bytes().splitlines()) == 12


@pytest.mark.parametrize(
    ("start", "between", "end"),
    [
        (b"\xef\xbb\xbf", b"\r\n", b"\r\n"),
        (b"", b"\n", b""),
        (b"", b"\r", b"\r"),
        (b"\n", b" \n\n", b"\n"),
    ],
)
def test_a_line_deleted_in_an_editor_is_the_only_run_done_again(
    tmp_path, caplog, start, between, end
):
    first = run(tmp_path).to_frame()
    path = tmp_path / "runs.jsonl"
    path.write_bytes(start + between.join(path.read_bytes().splitlines()[1:]) + end)
    assert len(wolfcore.load_study(tmp_path).to_frame()) == 11
    run(tmp_path)
    assert_frame_equal(wolfcore.load_study(tmp_path).to_frame()[1:], first[1:], check_exact=True)
    assert not caplog.text


def test_runs_saved_as_utf16_are_refused_and_left_alone(tmp_path):
    run(tmp_path)
    path = tmp_path / "runs.jsonl"
    path.write_text(path.read_text(), encoding="utf-16")
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="save it as UTF-8"):
        run(tmp_path)
    assert contents(tmp_path) == before


def test_a_changed_digit_is_noticed_and_that_run_done_again(tmp_path, caplog):
    whole = results_of(run(tmp_path))
    path = tmp_path / "runs.jsonl"
    path.write_bytes(path.read_bytes().replace(b'"nfev":150', b'"nfev":151', 1))
    assert not wolfcore.load_study(tmp_path).complete
    assert "line 1" in caplog.text
    assert_frame_equal(results_of(run(tmp_path)), whole)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seed": 2}, "seed is 1 there and 2 here"),
        ({"max_iter": 6}, "max_iter is 5 there"),
        ({"algorithms": [wolfcore.GWO(9), "vagwo"]}, "pop_size=9"),
        ({"problems": [wolfcore.problems.get("f7", 5), "spring"]}, "dim=5"),
    ],
)
def test_other_settings_are_refused_and_nothing_is_touched(tmp_path, changes, message):
    run(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(ValueError, match=message):
        run(tmp_path, **changes)
    assert contents(tmp_path) == before


def test_another_function_or_box_of_the_same_name_is_refused(tmp_path):
    def scaled(factor):
        return lambda x: factor * sphere(x)

    run(tmp_path, problems={"p": (scaled(2), BOX)})
    assert run(tmp_path, problems={"p": (scaled(2), BOX)}).complete
    for other in [(scaled(3), BOX), (lambda x: x[0], BOX), (scaled(2), [(-1, 1)] * 2)]:
        with pytest.raises(ValueError, match="other settings"):
            run(tmp_path, problems={"p": other})


def test_names_stay_text_and_reach_no_file_name(tmp_path):
    out = tmp_path / "a" / "b" / "study"
    names = [*AWKWARD_NAMES, "狼 \udc80"]
    given = {"algorithms": dict.fromkeys(names, "gwo"), "problems": dict.fromkeys(names, "f16")}
    run(out, runs=1, **given)
    loaded = wolfcore.load_study(out)
    assert loaded.complete
    assert loaded.algorithms == loaded.problems == names
    files = {path for path in tmp_path.rglob("*") if path.is_file()}
    assert files == {out / "study.json", out / "runs.jsonl"}


def test_what_is_written_is_the_documented_format(tmp_path):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    run(tmp_path, problems=[(lambda x: math.inf, BOX), (Counter(fail_at=1), BOX)])
    sample = json.loads((SAMPLE / "runs.jsonl").read_bytes().splitlines()[0])
    for line in (tmp_path / "runs.jsonl").read_bytes().splitlines():
        members = json.loads(line, parse_constant=refuse)
        assert list(members) == list(sample)
        assert int(members["crc32"], 16) == zlib.crc32(line[20:])
    written, sample = (
        json.loads((path / "study.json").read_bytes()) for path in (tmp_path, SAMPLE)
    )
    assert list(written) == list(sample)


def test_the_sample_of_version_1_loads():
    study = wolfcore.load_study(SAMPLE)
    assert (study.algorithms, study.problems, study.seed) == (["GWO", "ScipyDE"], ["bowl"], 7)
    frame = study.to_frame()
    assert frame["fun"].tolist() == pytest.approx([0.25, math.inf, 2.0, math.nan], nan_ok=True)
    assert frame["x"].tolist() == [(0.5, 0.0), (5.0, -5.0), (1.0, -1.0), ()]
    assert frame["error"].tolist() == ["", "", "", "RuntimeError: no licence"]
    assert frame["nit"].isna().tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "format version 3"),
        ("wolfcore-study", "other", "not a wolfcore study"),
        ('"runs"', '"rns"', "no 'runs'"),
        ("{", "", "damaged"),
    ],
)
def test_a_foreign_or_newer_folder_is_refused(tmp_path, old, new, message):
    folder = Path(shutil.copytree(SAMPLE, tmp_path / "study"))
    path = folder / "study.json"
    path.write_text(path.read_text().replace(old, new, 1))
    before = contents(folder)
    for use in (wolfcore.load_study, run):
        with pytest.raises(ValueError, match=message):
            use(folder)
    assert contents(folder) == before


def test_a_path_without_a_study_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="holds no study"):
        wolfcore.load_study(tmp_path)
    (tmp_path / "file").write_text("mine")
    with pytest.raises(NotADirectoryError, match="is a file"):
        run(tmp_path / "file")


def test_a_full_disk_is_reported_with_the_path(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("wolfcore._study.folder._end_with_a_whole_line", full)
    with pytest.raises(OSError, match="No space left.*runs.jsonl"):
        wolfcore.compare("gwo", "sphere", runs=1, max_iter=2, out=tmp_path / "study")
