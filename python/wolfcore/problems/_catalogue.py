"""Built-in problems by name."""

from __future__ import annotations

import functools
import re
from typing import TYPE_CHECKING, Any

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._support import checks
from wolfcore._support.files import PathLike
from wolfcore._support.warn import warn_user
from wolfcore.problems import _cf_archive, _fronts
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
        shift: One number, or one per variable: the problem becomes f(x - shift) in the same box.
        data_dir: The folder of a competition's data files, in place of the `cec` extra's. For
            CF1 to CF6 it may be their authors' zip archive.
        **options: Settings that only some problems have.

    Returns:
        A `Problem`, to call or to give to `minimize`; a `ParetoProblem` if it has several
        objectives.

    Examples:
        >>> from wolfcore import problems
        >>> problems.get("sphere", dim=2, shift=1)([4, 5])
        25.0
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
    with _cf_archive.as_text(wanted, data_folder(wanted, data_dir)) as folder:
        compiled = _core.get_problem(wanted, length, offsets, folder, parameters)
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
    """Lists the built-in problems.

    Args:
        pareto: False for those with one objective, True for those with several.

    Returns:
        The names that `get` takes.

    Examples:
        >>> from wolfcore import problems
        >>> "rastrigin" in problems.names(), "zdt1" in problems.names(pareto=True)
        (True, True)
    """
    return _core.front_problem_names() if pareto else _core.problem_names()


def suite(
    name: str,
    dim: int | None = None,
    shift: ArrayLike | None = None,
    *,
    relative_shift: float | None = None,
    data_dir: PathLike | None = None,
) -> list[Problem]:
    """The problems of a paper or a competition.

    Args:
        name: One of `suite_names()`.
        dim: The number of variables, for the problems where it is free.
        shift: As for `get`, for every problem. It replaces any shift that the suite has. A warning
            names the problems whose minimum is then no longer known, as when it leaves the box.
        relative_shift: In place of `shift`, a share of each variable's range, such as 0.1. That
            suits boxes of different sizes.
        data_dir: As for `get`.

    Returns:
        A list of problems.

    Examples:
        >>> from wolfcore import problems
        >>> len(problems.suite("classic", dim=10))
        23
    """
    if shift is not None and relative_shift is not None:
        raise ValueError("give shift or relative_shift, not both")
    if (family := checks.word("name", name).lower()) in _fronts.SUITES:
        members = [get(member, dim) for member in _fronts.suite_members(family)]
    else:
        listed = _core.suite_members(name, None if dim is None else checks.whole("dim", dim))
        members = [get(member, size, own, data_dir=data_dir) for member, size, own in listed]
    if shift is None and relative_shift is None:
        return members
    moved, lost = [], []
    for member in members:
        if relative_shift is not None:
            ranges = member.bounds[:, 1] - member.bounds[:, 0]
            shift = checks.real("relative_shift", relative_shift) * ranges
        moved.append(get(member.name, member.dim, shift, data_dir=data_dir))
        if moved[-1].best_known is None and member.best_known is not None:
            lost.append(member.name)
    if lost:
        warn_user(f"with this shift, the minimum inside the box is not known for {', '.join(lost)}")
    return moved


def suite_names(*, pareto: bool = False) -> list[str]:
    """Lists the built-in suites.

    Args:
        pareto: False for those with one objective, True for those with several.

    Returns:
        The names that `suite` takes.

    Examples:
        >>> from wolfcore import problems
        >>> "engineering" in problems.suite_names()
        True
    """
    return list(_fronts.SUITES) if pareto else _core.suite_names()
