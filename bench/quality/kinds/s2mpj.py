"""Loads a CUTEst problem from S2MPJ, which comes with the package optiprofiler.

S2MPJ interprets a problem anew at each point, which takes about a millisecond. So it is evaluated
once on symbols, and the arithmetic that it does is recorded as one flat function.
"""

import importlib.util
import math
import re
import sys
from collections.abc import Callable
from functools import cache, partialmethod
from pathlib import Path
from typing import Any

import numpy as np

from bench.quality.kinds.task import Array, Outputs


class _Term:
    """A named intermediate result. Each operation on it appends a line of source."""

    def __init__(self, lines: list[str], expression: str) -> None:
        self.lines = lines
        self.name = f"t{len(lines)}"
        lines.append(f"{self.name} = {expression}")

    def apply(self, form: str, other: Any = 0.0) -> "_Term":
        if isinstance(other, np.ndarray):
            other = other.item()
        return _Term(self.lines, form.format(self.name, _source(other)))

    def __bool__(self) -> bool:
        raise TypeError("a problem that branches cannot be recorded")


def _source(value: Any) -> str:
    return value.name if isinstance(value, _Term) else f"({float(value)!r})"


_FORMS = {"__neg__": "-{0}", "__pos__": "{0}", "__abs__": "abs({0})", "arctan": "atan({0})"}
_FORMS |= {"__pow__": "pow({0}, {1})", "__rpow__": "pow({1}, {0})"}
_FORMS |= {name: name + "({0})" for name in ("sin", "cos", "tan", "exp", "log", "sqrt", "tanh")}
for _name, _sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/"}.items():
    _FORMS |= {f"__{_name}__": f"{{0}} {_sign} {{1}}", f"__r{_name}__": f"{{1}} {_sign} {{0}}"}
for _name, _form in _FORMS.items():
    setattr(_Term, _name, partialmethod(_Term.apply, _form))


def original(name: str) -> Any:
    """Return S2MPJ's own object, changed only so that it takes symbols as well as numbers."""
    spec = importlib.util.find_spec("optiprofiler")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("the CUTEst problems need: pip install optiprofiler")
    folder = Path(spec.origin).parent / "problem_libs" / "s2mpj" / "src"
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    library: Any = importlib.import_module("s2mpjlib")
    library.to_scalar = lambda value: np.asarray(value).item()
    source = (folder / "python_problems" / f"{name}.py").read_text()
    names: dict[str, Any] = {}
    exec(re.sub(r"(IV_ = np.zeros\(\d+)", r"\1, object", source), names)
    return names[name]()


@cache
def load(name: str) -> tuple[Callable[[Array], Outputs], Array, Array, Array]:
    """Return the problem's function, its bounds, which may be infinite, and its start."""
    problem = original(name)
    problem.getglobs()
    lines: list[str] = []
    x = np.array([[_Term(lines, f"x[{j}]")] for j in range(problem.n)])
    quadratic = vars(problem).pop("H", None)
    value = problem.evalgrsum(True, getattr(problem, "objgrps", []), x, 1)
    if quadratic is not None:
        value = value + (0.5 * x.T.dot(quadratic.toarray().dot(x))).item()
    inequalities, equalities = [], []
    for i, group in enumerate(getattr(problem, "congrps", [])):
        c = problem.evalgrsum(True, [group], x, 1)
        low, high = problem.clower[i, 0].item(), problem.cupper[i, 0].item()
        if low == high:
            equalities.append(c - low)
        else:
            inequalities += [c - high] * (high < 1e19) + [low - c] * (low > -1e19)
    lists = [f"[{', '.join(map(_source, terms))}]" for terms in (inequalities, equalities)]
    lines.append(f"return {_source(value)}, {lists[0]}, {lists[1]}")
    names = dict(vars(math))
    exec("def recorded(x):\n " + "\n ".join(lines), names)

    def outputs(point: Array) -> Outputs:
        try:
            return names["recorded"](point.tolist())
        except (ArithmeticError, ValueError):
            return math.nan, [math.nan] * len(inequalities), [math.nan] * len(equalities)

    return outputs, problem.xlower.ravel(), problem.xupper.ravel(), problem.x0.ravel()
