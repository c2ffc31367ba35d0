"""Reading a job file: its forms, and the line to mend for each mistake."""

import codecs
import json
import sys

import pytest
from job_helpers import needs_a_shell

from wolfcore import Choice, Integer, Real, problems
from wolfcore._job.goal import read_limits
from wolfcore._job.templates import fill

pytestmark = needs_a_shell

JOB = """# Größe in µm
command = ["cat", "deck.txt"]
templates = ["deck.txt"]
minimize = "width"
subject_to = ["ribs >= 4"]

[variables]
w = { low = 1e-3, high = 10, log = true }
n = { low = 1, high = 9, integer = true, step = 2 }
"""
DECK = "width = {{w}}\nribs = {{ n }}\n"


def load(folder, text=JOB, deck=DECK):
    (folder / "deck.txt").write_bytes(deck if isinstance(deck, bytes) else deck.encode())
    (folder / "job.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return problems.job(folder / "job.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_notepad_may_save_it_in_a_folder_with_spaces_and_accents(encoding, tmp_path):
    folder = tmp_path / "mes données (2)"
    folder.mkdir()
    job = load(folder, *(text.replace("\n", "\r\n").encode(encoding) for text in (JOB, DECK)))
    assert job.bounds == {"w": Real(1e-3, 10, log=True), "n": Integer(1, 9, step=2)}
    outcome = job({"w": 0.25, "n": 3})
    assert (outcome.value, outcome.info) == (0.25, {"width": 0.25, "ribs": 3})
    assert outcome.inequalities.tolist() == [0.25]


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("minimize", "minimise", r"line 4: unknown key 'minimise'.*minimize"),
        ("log = true", "lg = true", r"line 8: unknown key 'lg'"),
        (
            "step = 2 }",
            "step = 2 }\nmax_evals = 5",
            r"line 10: max_evals stands under \[variables\]",
        ),
        (
            "step = 2 }",
            "step = 2 }\nh = { low = 0, high = 1 }",
            "line 10: the variable h is used no",
        ),
        ("templates", "files", "line 8: .*move deck.txt from files to templates"),
        ('"cat", ', '"cat", "{{h}}", ', r"line 2: \{\{h\}\}: unknown variable 'h'"),
        ("\nn = {", "\nN = {", r"deck.txt, line 2: \{\{n\}\}: unknown variable 'n'"),
        ('"cat", ', '"cat", "{{w:d}}", ', "line 2: .*the format 'd' does not fit"),
        ('"cat", ', '"cat", "{{w:99999999}}", ', "line 2: .*is no format"),
        ('= ["deck.txt"]', '= ["dek.txt"]', "line 3: .*dek.txt: No such file"),
        ('= ["deck.txt"]', '= ["."]', "line 3: .*holds the job file"),
        ('["cat", "deck.txt"]', '"cat deck.txt"', "line 2: command must be a list"),
        ('"cat", ', '"cat", "<", ', "line 2: no shell runs the command"),
        ('minimize = "width"', "", "name the output to optimize"),
        ('"width"', "width", "line 4: .*Put text in quotation marks"),
        ('"width"', "\u201cwidth\u201d", "line 4: .*Use plain quotation marks"),
        ('"cat"', '"C:\\Programs\\cat"', "line 2: .*single quotation marks"),
        ("high = 10", "high = 10k", "line 8: .*without a unit"),
        ("high = 10", "high = 1e-4", "line 8: .*low is above high"),
        ("high = 10", 'high = "10"', "line 8: high must be a real number"),
        ("high = 10", "high = 10, start = 11", "line 8: start.* is 11"),
        ("high = 10", "high = 10, options = [1]", "line 8: low does not go with options"),
        ("{ low = 1e-3, high = 10, log = true }", "[1, 5]", "line 8: a list does not say"),
        ("ribs >= 4", "ribs >= 4 mm", "line 5: .*plain numbers"),
        ("ribs >= 4", "ribs == 4", "line 5: .*write a range"),
        ("ribs >= 4", "5 <= ribs <= 4", "line 5: no value can meet"),
        ("ribs >= 4", "5 <= ribs >= 4", "line 5: .*is no range"),
        ("ribs >= 4", "ribs", "line 5: .*is no limit"),
        ("ribs >= 4", "__import__('os').getpid() + 1 >= width", "line 5: .*plain numbers"),
        ("\n\n[", "\ntimeout = 0\n[", "line 6: timeout must be a finite number of seconds above 0"),
        ("\n\n[", "\nworkers = 0\n[", "line 6: workers must be"),
        ("\n\n[", "\nstdin = 'in.txt'\n[", "line 6: list in.txt in templates"),
        ("\n\n[", "\noutputs.a.pattern = 'a=.*'\n[", "line 6: the pattern needs one pair"),
        ("\n\n[", "\noutputs.a.pattern = 'a=(.*'\n[", "line 6: .*no regular expression"),
        ("\n\n[", "\noutputs.a.file = '../a.txt'\n[", "line 6: .*must lie inside"),
        ("\n\n[", "\noutputs.w.file = 'a.txt'\n[", "line 6: w is a variable too"),
    ],
)
def test_a_mistake_names_its_line(old, new, message, tmp_path):
    assert old in JOB
    with pytest.raises(ValueError, match=message):
        load(tmp_path, JOB.replace(old, new))


@pytest.mark.parametrize(
    "text, inside, outside, share",
    [
        ("gain >= 30", 31, 27, 0.1),
        ("30 < gain", 31, 27, 0.1),
        ("gain \u2264 -2e-9", -3e-9, -1e-9, 0.5),
        ("4 <= gain <= 8", 5, 10, 0.25),
        ("8 >= gain >= 4", 5, 3, 0.25),
        ("0 <= gain <= 1e-6", 1e-7, -1e-7, 0.1),
        ("gain <= 0", -1, 0.5, 0.5),
    ],
)
def test_a_limit_is_scaled_by_its_bound(text, inside, outside, share):
    limits = read_limits(text)
    assert all(limit.output == "gain" and limit.inequality(inside) < 0 for limit in limits)
    assert max(limit.inequality(outside) for limit in limits) == pytest.approx(share)


def test_placeholders_are_filled_once_and_other_braces_stay():
    values = {"a": "{{b}}", "b": 2.5, "on": True, "n": 7}
    text = "{{a}} {{{b}}*2} {{1, 0}} {b} {{b:8.3f}}|{{n:03d}} {{on}} {{on:d}}"
    assert fill(text, values) == "{{b}} {2.5*2} {{1, 0}} {b}    2.500|007 true 1"


@pytest.mark.parametrize("number", [0.1, -1 / 3, -1e-5 / 3, -1e-200 / 3, 1e22 / 3])
def test_a_number_fits_a_field_of_twenty_characters(number):
    text = fill("{{x}}", {"x": number})
    assert len(text) <= 20
    assert float(text) == pytest.approx(number, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "deck",
    [
        b"\xb5 {{w}} {{n}}\r\n\xff",
        codecs.BOM_UTF16_LE + "\u03a9 {{w}} {{n}}\r\n".encode("utf-16-le"),
    ],
)
def test_a_template_keeps_its_bytes(deck, tmp_path):
    command = json.dumps(["cp", "deck.txt", str(tmp_path / "filled")])
    job = load(tmp_path, JOB.replace('["cat", "deck.txt"]', command), deck)
    with pytest.raises(RuntimeError, match="the output width is missing"):
        job({"w": 0.5, "n": 3})
    encoding = "utf-16-le" if deck.startswith(codecs.BOM_UTF16_LE) else "ascii"
    expected = deck.replace("{{w}} {{n}}".encode(encoding), "0.5 3".encode(encoding))
    assert (tmp_path / "filled").read_bytes() == expected


def test_an_option_reaches_the_program_as_one_argument(tmp_path):
    options = ["a; touch x", "$(touch x) `touch x`", "two words", "*", "{{mode}}"]
    seen = tmp_path / "seen.json"
    program = (
        f"import sys, os, json; json.dump([sys.argv[1:], os.listdir()], open({str(seen)!r}, 'w'))"
    )
    words = [sys.executable, "-S", "-c", f"{program}; print('y = 1')", "{{mode}}", "--k={{k}}", 8]
    text = f"command = {json.dumps(words)}\nminimize = 'y'\n[variables]\nk = 12\n"
    job = load(tmp_path, f"{text}mode = {{ options = {json.dumps(options)} }}")
    assert job.bounds == {"k": Integer(12, 12), "mode": Choice(options)}
    for option in options:
        job({"mode": option, "k": 12})
        arguments, files = json.loads(seen.read_text())
        assert arguments == [option, "--k=12", "8"]
        assert "x" not in files


def test_folders_scripts_input_and_several_commands(tmp_path):
    (tmp_path / "case" / "system").mkdir(parents=True)
    (tmp_path / "case" / "system" / "mesh").write_text("cells = {{n}}\n")
    (tmp_path / "case" / "fixed").write_text("fixed = 4 {{untouched}}\n")
    (tmp_path / "case" / "result").write_text("stale = 1\n")
    (tmp_path / "step.sh").write_text("#!/bin/sh\ncat - case/fixed > joined; echo own = {{w}}\n")
    (tmp_path / "step.sh").chmod(0o755)
    text = """
        command = [["./step.sh"], ["cat", "joined"]]
        files = "case"
        templates = ['case\\system\\mesh', "step.sh"]
        stdin = "case/system/mesh"
        maximize = "cells"
        variables = { w.low = 0, w.high = 1, n.options = [2, 5] }
    """
    assert load(tmp_path, text)({"w": 0.5, "n": 5}).info == {"cells": 5, "own": 0.5, "fixed": 4}
    with pytest.raises(RuntimeError, match="wrote no file case/result"):
        load(tmp_path, f"{text}outputs.stale.file = 'case/result'")({"w": 0.5, "n": 5})
