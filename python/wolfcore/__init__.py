"""Grey wolf optimizers as published, on a SIMD core.

>>> from wolfcore import VAGWO
>>> result = VAGWO().minimize(lambda x: x @ x, bounds=[(-5, 5)] * 3, seed=1)
"""

import importlib as _importlib
import typing as _typing

from wolfcore import _old_modules, problems
from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.baselines import CMAES, DE, LSHADE, PSO, Auto
from wolfcore._algorithms.fronts import MOGWO, NSGA2, ParetoAuto, pareto
from wolfcore._algorithms.generator import algorithm
from wolfcore._algorithms.islands import Islands
from wolfcore._algorithms.papers import AGWO, BGWO, FSGWO, GBO, GWO, IGBO, VAGWO
from wolfcore._algorithms.registry import maximize, minimize
from wolfcore._core import simd_level
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._fits.curve_fit import curve_fit
from wolfcore._fits.least_squares import least_squares
from wolfcore._log.evaluations import Evaluations, load_log
from wolfcore._model.compiled_outcome import CompiledOutcome
from wolfcore._model.constraints import Equality, Inequality
from wolfcore._model.outcome import Outcome
from wolfcore._model.problem import Problem
from wolfcore._model.variables import Binary, Choice, Fractions, Integer, Permutation, Real
from wolfcore._run.ask_tell import Run, load
from wolfcore._run.front import Front, FrontPoint
from wolfcore._run.result import History, Interrupted, Result, Status
from wolfcore._run.trials import Trial
from wolfcore._support import version as _version

if _typing.TYPE_CHECKING:
    from wolfcore import plots as plots
    from wolfcore import rivals as rivals
    from wolfcore import sklearn as sklearn
    from wolfcore._study.bias import BiasReport as BiasReport
    from wolfcore._study.bias import bias_report as bias_report
    from wolfcore._study.comparison import compare as compare
    from wolfcore._study.paper_table import PaperTable as PaperTable
    from wolfcore._study.study import Study as Study
    from wolfcore._study.study import load_study as load_study
else:
    _STUDY_MODULES = {
        "Study": "study",
        "compare": "comparison",
        "load_study": "study",
        "bias_report": "bias",
        "BiasReport": "bias",
        "PaperTable": "paper_table",
    }

    def __getattr__(name: str) -> object:
        # Loaded on first use, and so left out of __all__: each needs an extra.
        if name in ("plots", "rivals", "sklearn"):
            return _importlib.import_module(f"wolfcore.{name}")
        if name in _STUDY_MODULES:
            module = _importlib.import_module(f"wolfcore._study.{_STUDY_MODULES[name]}")
            return getattr(module, name)
        raise AttributeError(f"module 'wolfcore' has no attribute {name!r}")


_old_modules.register()

__version__ = _version.VERSION

__all__ = [
    "AGWO",
    "BGWO",
    "CMAES",
    "DE",
    "FSGWO",
    "GBO",
    "GWO",
    "IGBO",
    "LSHADE",
    "MOGWO",
    "NSGA2",
    "PSO",
    "VAGWO",
    "Algorithm",
    "Auto",
    "Binary",
    "Choice",
    "CompiledOutcome",
    "Equality",
    "Evaluations",
    "Fractions",
    "Front",
    "FrontPoint",
    "History",
    "Inequality",
    "Integer",
    "Interrupted",
    "Islands",
    "Outcome",
    "ParetoAuto",
    "Permutation",
    "Problem",
    "Real",
    "Result",
    "Run",
    "Status",
    "Trial",
    "WorkerError",
    "algorithm",
    "curve_fit",
    "least_squares",
    "load",
    "load_log",
    "maximize",
    "minimize",
    "pareto",
    "problems",
    "simd_level",
]
