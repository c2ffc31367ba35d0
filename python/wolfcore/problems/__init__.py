"""Compiled benchmark and engineering problems."""

from wolfcore._model.problem import Problem
from wolfcore.problems._catalogue import get, names, suite, suite_names
from wolfcore.problems._dispatch import dispatch
from wolfcore.problems._fronts import ParetoProblem

__all__ = ["ParetoProblem", "Problem", "dispatch", "get", "names", "suite", "suite_names"]
