"""Problems that offer more than their cost."""

from __future__ import annotations

from wolfcore._model.problem import Problem
from wolfcore.problems._regulator import Regulator
from wolfcore.problems._waveguide import Waveguide

_CLASSES: dict[str, type[Problem]] = {"avr_fopid": Regulator, "optical_buffer": Waveguide}


def class_of(name: str) -> type[Problem]:
    return _CLASSES.get(name, Problem)
