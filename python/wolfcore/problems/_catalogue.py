"""Built-in problems by name."""

from __future__ import annotations

import functools
import re
from typing import TYPE_CHECKING, Any

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._support import checks
from wolfcore._support.files import PathLike
from wolfcore.problems import _fronts
from wolfcore.problems._data import data_folder
from wolfcore.problems._models import class_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def get(
    name: str,
    dim: int | None = None,
    shift: ArrayLike | None = None,
    *,
    data_dir: PathLike | None = None,
    **options: float | str,
) -> Problem:
    """A compiled problem.

    Args:
        name: One of `names()`, or an alias such as "f9". Case is ignored, and "-" is "_".
        dim: The number of variables, where it is free.
        shift: One number, or one a variable: the problem becomes f(x - shift) in the same box.
        data_dir: The folder of a competition's data files, in place of the `cec` extra's.
        **options: Settings that only some problems have.
    """
    wanted = checks.word("name", name).lower().replace("-", "_")
    if "dispatch" in wanted:
        raise ValueError(
            f"{checks.show(name)} is not built in; "
            "make it from your own table with problems.dispatch(table, demand)"
        )
    offsets = _read_shift(shift)
    parameters = {
        key: checks.word(key, value) if isinstance(value, str) else checks.real(key, value)
        for key, value in options.items()
    }
    length = None if dim is None else checks.whole("dim", dim)
    if wanted.rstrip("0123456789") in _fronts.SUITES:
        return _fronts.get_front_problem(wanted, length, offsets, parameters)
    compiled = _core.get_problem(wanted, length, offsets, data_folder(wanted, data_dir), parameters)
    size = len(compiled.variables())
    settings: dict[str, Any] = {"dim": size}
    if any(offsets):
        settings["shift"] = offsets[0] if len(set(offsets)) == 1 else offsets
    # Keeps a saved run on a generated instance apart from one on the authors' data.
    if generated := re.match(r"This is generated instance (\d+)", compiled.note):
        parameters["instance"] = int(generated[1])
    settings |= sorted(parameters.items())
    arguments = "".join(f", {key}={value!r}" for key, value in settings.items())
    return class_of(compiled.name)(
        compiled,
        f"problems.get({compiled.name!r}{arguments})",
        functools.partial(get, compiled.name, data_dir=data_dir, **settings),
        settings.get("shift"),
    )


def _read_shift(shift: object) -> list[float]:
    if shift is None:
        return []
    offsets = checks.real_array("shift", shift)
    if offsets.ndim > 1 or offsets.size == 0:
        raise ValueError(
            f"shift must be one number or one a variable, got the shape {offsets.shape}"
        )
    return [float(offset) for offset in offsets.ravel()]


def names(*, pareto: bool = False) -> list[str]:
    """The names of the built-in problems with one objective, or with `pareto=True` several."""
    return _core.front_problem_names() if pareto else _core.problem_names()


def suite(name: str, dim: int | None = None, *, data_dir: PathLike | None = None) -> list[Problem]:
    """A paper's or a competition's problems. `dim` applies to those whose dimension is free."""
    if (family := checks.word("name", name).lower()) in _fronts.SUITES:
        return [get(member, dim) for member in _fronts.suite_members(family)]
    members = _core.suite_members(
        checks.word("name", name), None if dim is None else checks.whole("dim", dim)
    )
    return [get(member, size, shift, data_dir=data_dir) for member, size, shift in members]


def suite_names(*, pareto: bool = False) -> list[str]:
    """The names that `suite` takes: those with one objective, or with `pareto=True` several."""
    return list(_fronts.SUITES) if pareto else _core.suite_names()
