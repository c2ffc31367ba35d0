"""Reading numbers in the forms that programs print."""

import math
import re

import pytest

from wolfcore._job import outputs
from wolfcore._job.outputs import STDERR, STDOUT, Output, UnreadableOutput, read_number


@pytest.mark.parametrize(
    "text, value",
    [
        ("1.5D+03", 1500),
        ("-.25d-1", -0.025),
        ("0.1234-103", 0.1234e-103),
        ("2.Q0", 2),
        ("+7", 7),
        ("1.5E+003", 1500),
        ("\u22123.5", -3.5),
        ("30.5 dB", 30.5),
        ("30dB", 30),
        ("12V", 12),
        ("2eV", 2),
        ("4.7kg", 4.7),
        ("5 k\u03a9", 5),
        ("85%", 85),
        ("5.", 5),
        ("5, next = 6", 5),
        ('"6.5"', 6.5),
        ("3.1e+01 at= 1e3", 31),
        ("1.5 200", 1.5),
        ("-Infinity", -math.inf),
    ],
)
def test_a_number_is_read(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        *("", "failed", "*******", "information", "1,5", "1,234.5", "1 234", "1.2.3", "12:30"),
        *("1/3", "4.7k", "10MEG", "2.2u", "1.#INF", "0x1F", "1.5e", "1e0,-2e0", "2026-12-24"),
    ],
)
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(UnreadableOutput):
        read_number(text)


def read(folder, printed, name="gain", encoding="utf-8", **settings):
    (folder / STDERR).touch()
    (folder / STDOUT).touch()
    (folder / settings.get("file", STDOUT)).write_bytes(printed.encode(encoding))
    if "pattern" in settings:
        settings["pattern"] = re.compile(settings["pattern"], re.MULTILINE)
    return Output(name, **settings).read(str(folder)).value


@pytest.mark.parametrize(
    "printed",
    [
        "gain = 31",
        "  gain=31\r\n",
        "GAIN\t=  3.1D+01 dB\n",
        "gain = 1\ngain = 31\n",
        "gain = 1\rgain = 31\r",
        "gain = 31\nGain = 5\nmax gain = 7\ngain2 = 8\nloop_gain = 9\n",
        "step = 3, gain = 31; phase = 2\n",
        "\ngain =\n\n   31\n\n",
        "\x1b[1mgain\x1b[0m = \x1b[32m31\x1b[0m\n",
        "\ufeffgain = 31\n",
    ],
)
def test_a_line_is_found(printed, tmp_path):
    assert read(tmp_path, printed) == 31


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_a_file_may_have_any_encoding(encoding, tmp_path):
    assert read(tmp_path, "gain = 31 °C\r\n", encoding=encoding, file="out.txt") == 31


@pytest.mark.parametrize(
    "printed, message",
    [
        ("gain =\n5 warnings\n", "is not a number"),
        ("gain = 5\ngain = failed\n", "'failed' is not a number"),
        ("gian = 5\n", "did you mean 'gian'"),
        ("The gain: 5\n", "to read 'The gain: 5', give it a pattern"),
        ("", "no line `gain = number`"),
    ],
)
def test_a_missing_output_is_explained(printed, message, tmp_path):
    with pytest.raises(UnreadableOutput, match=message):
        read(tmp_path, printed)


def test_names_may_be_those_of_spice_and_the_error_stream_is_read(tmp_path):
    (tmp_path / STDERR).write_text("v(out)[0] = 2\n")
    assert read(tmp_path, "vout0 = 1\n", name="v(out)[0]") == 2


@pytest.mark.parametrize("take, value", [("last", 4), ("first", 3), ("min", -7), ("max", 9)])
def test_a_pattern_takes_one_of_its_matches(take, value, tmp_path):
    table = "node 1 3\r\nnode 2 -7\r\nnode 3 9\r\nnode 4 4\r\n"
    assert read(tmp_path, table, pattern=r"^node \d+ (\S+)$", take=take) == value


@pytest.mark.parametrize("take, value", [("last", 999), ("first", 0), ("max", 999), ("min", 0)])
@pytest.mark.parametrize("size", [64, 66, 100])
def test_no_match_is_lost_or_cut_between_blocks(take, value, size, tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "_BLOCK_BYTES", size)
    monkeypatch.setattr(outputs, "_OVERLAP_BYTES", 40)
    text = "".join(f"gain = {k}\nmax gain = -{k + 1}\n" for k in range(1000))
    assert read(tmp_path, text + "\n" * 500, take=take) == value
    lines = {
        one for block in outputs.blocks_from_end(tmp_path / STDOUT) for one in block.split("\n")
    }
    assert lines == set(text.split("\n"))


@pytest.mark.parametrize(
    "printed, key, take",
    [
        ('{"gain": 31}', "gain", "last"),
        ('\ufeff{\r\n "ac": {"gain": "3.1D+01"}\r\n}', "ac.gain", "last"),
        ('{"ac.gain": 31, "ac": {"gain": 1}}', "ac.gain", "last"),
        ('{"runs": [{"gain": 1}, {"gain": 31}]}', "runs.-1.gain", "last"),
        ('{"gain": [1, 31, 2]}', "gain", "max"),
        ('[info] starting\n{\n "gain": 31\n}\ndone\n', "gain", "last"),
        ('{"gain": 1}\n{"gain": 31}\n', "gain", "last"),
    ],
)
def test_json_is_read(printed, key, take, tmp_path):
    assert read(tmp_path, printed, key=key, take=take) == 31


@pytest.mark.parametrize(
    "printed", ['{"gain": null}', '{"gain": {"a": 1}}', '{"gain": 3', "[" * 9999]
)
def test_other_json_is_refused(printed, tmp_path):
    with pytest.raises(UnreadableOutput):
        read(tmp_path, printed, key="gain", file="out.json")


def test_unlisted_lines_are_kept_up_to_a_limit(tmp_path):
    lines = "R1 = 5\nnote = fine\nTotal time (s) = 3\n" + "".join(
        f"a{k} = {k}\n" for k in range(500)
    )
    (tmp_path / STDOUT).write_text(lines)
    found = outputs.unlisted_outputs(str(tmp_path), ["r1"])
    assert {name: one.value for name, one in found.items()} == {f"a{k}": k for k in range(100)}
