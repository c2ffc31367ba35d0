"""The examples in the docstrings run, and the reference is complete."""

import doctest
import importlib
import inspect
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import wolfcore

PACKAGE = Path(wolfcore.__file__).parent
REFERENCE = Path(__file__).resolve().parents[2] / "docs" / "reference"
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_the_examples_of_a_module_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    failed, attempted = doctest.testmod(importlib.import_module(module), verbose=False)
    plt.close("all")
    assert attempted > 0
    assert failed == 0


def test_the_reference_lists_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in REFERENCE.glob("*.md"))
    listed = set(re.findall(r"wolfcore\.([\w.]+\w)", text))
    public = {*wolfcore.__all__, *wolfcore._STUDY_MODULES, "plots", "rivals", "sklearn"}
    public |= {f"problems.{name}" for name in wolfcore.problems.__all__}
    assert public - listed == {"problems", "problems.Problem"}


@pytest.mark.parametrize("name", [*wolfcore.__all__, *wolfcore._STUDY_MODULES])
def test_a_public_function_or_class_has_an_example(name):
    thing = getattr(wolfcore, name)
    if inspect.isfunction(thing):
        assert "Args:" in thing.__doc__
        assert "Returns:" in thing.__doc__
    assert ">>> " in thing.__doc__ or name in ("problems", "simd_level")
