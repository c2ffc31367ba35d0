"""The covariance of a fit's parameters, from the Jacobian that the search has measured."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wolfcore._support.checks import Array

_ROWS_AT_ONCE = 50_000  # so that no second copy of a large Jacobian is made
_ROUNDING = 1e-14
# A slope with a larger relative error is noise: its parameter has no effect that can be seen.
_MOST_ERROR = 0.3
# A singular value counts only if it is this many times what the Jacobian's error could give.
_SAFETY = 5.0
# A parameter takes part in a free direction if it has this share of it, beyond rounding.
_LEAST_SHARE = 1e-6


class Jacobian(NamedTuple):
    """Derivatives by the coordinates of the search: one row for each that was measured."""

    of_residuals: Array
    of_equalities: Array
    of_parameters: Array
    errors: Array  # of each row of `of_residuals`, relative to its length
    residuals: Array  # where it was measured


class Spread(NamedTuple):
    """What the data say of the parameters, if each residual has a variance of 1."""

    # A row for each direction that the data fix: a move of one standard deviation along it.
    axes: Array
    free: NDArray[np.bool_]  # the parameters that can move without changing the residuals
    # The standard deviation of each parameter if all the others were known.
    alone: Array
    # The way to the minimum of the linear model, in units of `axes`.
    step: Array


def _triangle(jacobian: Jacobian, factors: Array | None) -> Array:
    """R of the QR factorisation, whose condition is the square root of the normal matrix's."""
    triangle: Any = np.empty((0, len(jacobian.errors)))
    for first in range(0, len(jacobian.residuals), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        block = jacobian.of_residuals[:, rows] * (1 if factors is None else factors[rows])
        triangle = np.linalg.qr(np.vstack([triangle, block.T]), mode="r")
    return np.asarray(triangle)


def _along_equalities(normals: Array) -> Array:
    """Orthonormal columns that span the moves which keep every equality."""
    lengths = np.linalg.norm(normals, axis=0)
    vectors, sizes, _ = np.linalg.svd(normals[:, lengths > 0] / lengths[lengths > 0])
    return vectors[:, np.count_nonzero(sizes > _LEAST_SHARE) :]


def spread_of(jacobian: Jacobian, factors: Array | None) -> Spread:
    """`factors` scale the residuals' derivatives, for a robust loss."""
    triangle = _triangle(jacobian, factors)
    triangle[:, jacobian.errors > _MOST_ERROR] = 0
    lengths = np.linalg.norm(triangle, axis=0)
    errors = np.where(lengths > 0, jacobian.errors, 0) + _ROUNDING
    # In units that give each coordinate the same effect, the parameters' own units do not matter.
    units = 1 / np.where(lengths > 0, lengths, 1)
    basis = _along_equalities(jacobian.of_equalities * units[:, None])
    _, found, turn = np.linalg.svd((triangle * units) @ basis)
    directions = turn @ basis.T
    sizes = np.pad(found, (0, len(directions) - len(found)))
    noise = _SAFETY * np.linalg.norm(directions * errors, axis=1)
    fixed = sizes > noise

    to_parameters = jacobian.of_parameters * units[:, None]
    moves = directions @ to_parameters
    axes = moves[fixed] / sizes[fixed, None]
    alone = np.linalg.norm(to_parameters, axis=0)
    # An error in the Jacobian tilts a free direction towards those that are weakly fixed.
    tilt = noise[~fixed].max(initial=0) * np.linalg.norm(axes, axis=0)
    share = np.linalg.norm(moves[~fixed], axis=0)
    free = share > np.clip(tilt, _LEAST_SHARE * alone, _MOST_ERROR * alone)
    gradient = units * (jacobian.of_residuals @ jacobian.residuals)
    return Spread(axes, free, alone, -(directions[fixed] @ gradient) / sizes[fixed])
