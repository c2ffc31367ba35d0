"""The tutorial with ngspice, typed as its page shows it, and the example for CalculiX."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import wolfcore
from wolfcore._cli import main

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "tutorials" / "slow-simulator.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```$', PAGE, re.MULTILINE | re.DOTALL)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def change_lines(path, lines):
    text = path.read_text()
    for line in lines.splitlines():
        text, count = re.subn(rf"(?m)^{line.split()[0]} = .*", line, text)
        assert count == 1
    path.write_text(text)


@needs("ngspice")
def test_the_tutorial_leads_to_a_design_and_its_yield(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, title, text in BLOCKS:
        if title:
            Path(title).write_text(text)
        elif language == "toml":
            change_lines(Path("amplifier.toml"), text)
        elif language == "sh":
            for _, *words in map(shlex.split, text.splitlines()):
                assert main(words + ["--seed=1"] * (words[0] == "solve")) == 0
        else:
            shown, printed = (
                re.findall(r"\d+\.\d+", one) for one in (text, capsys.readouterr().out)
            )
            assert all(np.isclose(float(one), np.double(printed), 1e-3).any() for one in shown)

    log = wolfcore.load_log("amplifier.csv")
    assert len(log) == 200
    meets = (log["gain"] >= 34) & (abs(log["v_out"] - 6) <= 2) & (log["bandwidth"] >= 500e3)
    assert (log["feasible"] == meets).all()
    # 4 V across the largest RC take 0.4 mA, and the largest divider 0.047 mA: 5.37 mW in all.
    assert 5.37 < log["power"][meets].min() < 1.1 * 5.37
    assert "{{" not in Path("amplifier.runs/best/amp.cir").read_text()

    sample = wolfcore.load_log("tolerance.csv")
    assert sample["R1"].std() == pytest.approx(22e3 / 12**0.5, rel=0.15)
    assert 0.35 < sample["feasible"].mean() < 0.7
    shares = sample.importance()
    assert set(sorted(shares, key=shares.get)[-2:]) == {"R1", "R2"}
    assert "RG" in Path("amplifier.html").read_text(encoding="utf-8")


@needs("ccx")
def test_calculix_finds_the_beam_of_the_textbook(tmp_path):
    folder = shutil.copytree(ROOT / "examples" / "cantilever", tmp_path / "poutre élancée")
    result = wolfcore.minimize(wolfcore.problems.job(folder / "cantilever.toml"), seed=1)
    # The highest section is the stiffest for its area, and its tip moves by 4 F L³ / (E w h³).
    width = 4 * 2000 / (210e9 * 0.005 * 0.08**3)
    assert result.success
    assert result.params == pytest.approx({"width": width, "height": 0.08}, rel=0.04)
    assert result.fun == pytest.approx(result.params["width"] * result.params["height"], rel=1e-6)
