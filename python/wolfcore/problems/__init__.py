"""Compiled benchmark and engineering problems."""

from wolfcore._model.problem import Problem
from wolfcore.problems._catalogue import get, names, suite, suite_names
from wolfcore.problems._fronts import ParetoProblem
from wolfcore.problems._job import job
from wolfcore.problems._load_dispatch.problem import dispatch

__all__ = ["ParetoProblem", "Problem", "dispatch", "get", "job", "names", "suite", "suite_names"]
