"""What tells one objective from another in a saved study or run."""

import dataclasses
import itertools
import types

import pytest

from wolfcore._support.fingerprint import fingerprint

SOURCE = """
import argparse
import numpy as np
import pandas as pd

options = argparse.Namespace(weight=11)
table = pd.DataFrame({"a": [12]})
power = 13
calls, log = 0, []

class Model:
    offset = 14

    def inner(self, x):
        return x + 15

    def cost(self, x):
        return self.inner(x)

def deepest(x):
    return x + 16

def deeper(x):
    return deepest(x)

def cost(x):
    global calls
    calls += 1
    log.append(calls)
    terms = sum(v**power for v in x)
    return terms * options.weight + table.a[0] + Model.offset + deeper(x[0]) + np.pi
"""


@pytest.fixture
def module_of(tmp_path):
    numbers = itertools.count()

    def load(source, in_a_file=True):
        module, path = types.ModuleType("model"), tmp_path / f"model{next(numbers)}.py"
        if in_a_file:
            path.write_text(source)
        exec(compile(source, str(path), "exec"), vars(module))
        return module

    return load


def through(module):
    return lambda x: module.cost(x)


@pytest.mark.parametrize("number", ["11", "12", "13", "14", "16"])
def test_a_change_is_noticed_however_it_is_reached(module_of, number):
    first, second = module_of(SOURCE), module_of(SOURCE.replace(number, "99"))
    assert fingerprint(first.cost) != fingerprint(second.cost)
    assert fingerprint(through(first)) != fingerprint(through(second))


def test_a_change_in_another_method_is_noticed(module_of):
    first, second = module_of(SOURCE), module_of(SOURCE.replace("15", "99"))
    assert fingerprint(first.Model().cost) != fingerprint(second.Model().cost)


@pytest.mark.parametrize("in_a_file", [True, False])
def test_counters_logs_and_a_new_import_change_nothing(module_of, in_a_file):
    used, fresh = module_of(SOURCE, in_a_file), module_of(SOURCE, in_a_file)
    used.cost([1.0])
    assert fingerprint(through(used)) == fingerprint(through(fresh))
    assert fingerprint(used.Model().cost) == fingerprint(fresh.Model().cost)


def test_a_change_in_a_class_method_is_noticed(module_of):
    source = "class Model:\n    @classmethod\n    def cost(cls, x): return x + 1"
    first, second = module_of(source), module_of(source.replace("1", "2"))
    assert fingerprint(first.Model.cost) != fingerprint(second.Model.cost)


@pytest.mark.parametrize("old, new", [("+ w", "- w"), ("w = 3", "w = 4"), ("=5", "=6"), ("7", "8")])
@pytest.mark.parametrize("in_a_file", [True, False])
def test_operators_globals_and_settings_count_also_without_source(module_of, old, new, in_a_file):
    source = (
        "import argparse\nw = 3\noptions = argparse.Namespace(k=5)\n"
        "def cost(x, d=7):\n    global w\n    return x * options.k + w"
    )
    first, second = (module_of(text, in_a_file) for text in (source, source.replace(old, new)))
    assert fingerprint(first.cost) != fingerprint(second.cost)


def test_comments_docstrings_annotations_and_layout_do_not_count(module_of):
    plain = "def cost(x):\n    if x is None: pass\n    return x + 1.5"
    edited = (
        "\n\n# A note.\ndef cost(x: float) -> float:\n    'Now explained.'\n"
        "    if x is None:\n        pass\n    return (\n        x  # Why.\n        + 1.50\n    )"
    )
    assert fingerprint(module_of(plain).cost) == fingerprint(module_of(edited).cost)


def test_the_digest_is_the_same_in_every_python(module_of):
    # Folders and checkpoints hold such texts. A change here would have them refused.
    assert fingerprint(module_of(SOURCE).deeper) == "deeper @f5b9d8d15a94"


def test_lambdas_on_one_line_are_told_apart(module_of):
    alone = module_of("costs = [lambda x: x + 1]").costs
    pair = module_of("costs = [lambda x: x - 1, lambda x: x + 1]").costs
    assert fingerprint(pair[0]) != fingerprint(pair[1]) == fingerprint(alone[0])


def test_a_file_edited_since_its_import_does_not_speak_for_the_old_code(module_of, tmp_path):
    stale = module_of("def cost(x): return x * 31")
    (tmp_path / "model0.py").write_text("def cost(x): return x ** 31")
    assert fingerprint(stale.cost) != fingerprint(module_of("def cost(x): return x ** 31").cost)


def test_a_global_with_the_name_of_an_attribute_is_not_read(module_of):
    source = "def cost(x): return x.solve().x"
    assert fingerprint(module_of(source).cost) == fingerprint(module_of(f"x = 1\n{source}").cost)


@pytest.mark.parametrize("decorator", ["staticmethod", "classmethod", "property"])
def test_every_kind_of_method_of_an_object_counts(module_of, decorator):
    source = f"class Model:\n    def cost(self): ...\n    @{decorator}\n    def part(x): return 1"
    first, second = module_of(source), module_of(source.replace("1", "2"))
    assert fingerprint(first.Model().cost) != fingerprint(second.Model().cost)


def test_the_methods_that_python_writes_for_a_dataclass_do_not_count():
    def model(**options):
        return dataclasses.make_dataclass("Model", ["a"], **options)(1)

    assert fingerprint(model()) == fingerprint(model(order=True)) != fingerprint(type(model())(2))
