"""Turns residuals into those whose plain sum of squares is the fit's objective."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

Loss: TypeAlias = str | Callable[[Array], Any]

_LOSSES = ("linear", "soft_l1", "huber", "cauchy", "arctan")
_SYMMETRY = 1e-8  # relative to the two standard deviations


class Weighting(NamedTuple):
    """Residuals run along the last axis of every array."""

    # Standard deviations, or the lower Cholesky factor of a covariance matrix, of those kept.
    sigma: Array | None
    loss: Loss
    f_scale: float
    kept: NDArray[np.bool_] | None  # False for a missing reading

    @property
    def changes_nothing(self) -> bool:
        return self.sigma is None and self.kept is None and self.loss == "linear"

    def standardized(self, residuals: Array) -> Array:
        """Independent, and each in units of its standard deviation."""
        if self.kept is not None:
            _check_count("an earlier call", len(self.kept), residuals.shape[-1])
            residuals = residuals[..., self.kept]
        if self.sigma is None:
            return residuals
        if self.sigma.ndim:
            _check_count("sigma", len(self.sigma), residuals.shape[-1])
        if self.sigma.ndim < 2:
            return residuals / self.sigma
        return _core.fits.solve_lower(self.sigma, residuals)

    def apply(self, residuals: Array) -> Array:
        standard = self.standardized(residuals)
        if self.loss == "linear":
            return standard
        with np.errstate(all="ignore"):
            return np.copysign(self.f_scale * np.sqrt(self._rho(standard)[1]), standard)

    def apply_to_derivatives(self, residuals: Array, derivatives: Array) -> Array:
        """`derivatives` has one more axis in front, for the parameters."""
        standard = self.standardized(derivatives)
        if self.loss == "linear":
            return standard
        with np.errstate(all="ignore"):
            z, rho, first, _ = self._rho(self.standardized(residuals))
            return standard * _slope(z, rho, first)

    def curvature_factors(self, residuals: Array) -> Array | None:
        """They turn the Jacobian of `apply` into SciPy's, whose square is the loss's curvature."""
        if self.loss == "linear":
            return None
        with np.errstate(all="ignore"):
            z, rho, first, second = self._rho(self.standardized(residuals))
            curvature = first + 2 * z * second
            return np.where(curvature > 0, np.sqrt(curvature) / _slope(z, rho, first), 0.0)

    def _rho(self, standard: Array) -> tuple[Array, Array, Array, Array]:
        """SciPy's z, and the loss with its first two derivatives there."""
        z = np.square(standard / self.f_scale)
        if isinstance(self.loss, str):
            rho = _core.fits.loss(self.loss, z.ravel())
        else:
            rho = checks.real_array("what loss returns", self.loss(z.flatten()))
            if rho.shape != (3, z.size):
                raise ValueError(
                    f"loss must return the shape (3, {z.size}): its values and their first two "
                    f"derivatives. It returned {rho.shape}"
                )
        value, first, second = rho.reshape(3, *z.shape)
        return z, value, first, second


def _slope(z: Array, rho: Array, first: Array) -> Array:
    """Of a residual after the loss, by the residual before it."""
    return np.where(rho > 0, first * np.sqrt(z / rho), np.sqrt(first))


def _check_count(source: str, expected: int, count: int) -> None:
    if count != expected:
        raise ValueError(f"there are {count} residuals, but {source} has {expected}")


def read_loss(loss: Any, f_scale: Any) -> tuple[Loss, float]:
    if not callable(loss) and checks.word("loss", loss) not in _LOSSES:
        raise ValueError(checks.unknown_name("loss", loss, _LOSSES))
    scale = checks.real("f_scale", f_scale)
    if not 0 < scale < math.inf:
        raise ValueError(f"f_scale must be finite and above 0, got {scale}")
    return loss, scale


def read_sigma(given: Any, kept: NDArray[np.bool_] | None = None) -> Array | None:
    """The sigma of a missing reading may be missing too."""
    if given is None:
        return None
    sigma = checks.real_array("sigma", given).copy()
    if sigma.ndim > 2 or (sigma.ndim == 2 and len(sigma) != len(sigma.T)) or sigma.size == 0:
        raise ValueError(
            "sigma must be one standard deviation, one for each residual, or a square covariance "
            f"matrix, got the shape {sigma.shape}"
        )
    if sigma.size == 1:
        sigma = sigma.reshape(())
    elif kept is not None:
        _check_count("sigma", len(sigma), len(kept))
    used = np.True_ if kept is None or sigma.ndim == 0 else kept
    own = sigma.diagonal() if sigma.ndim == 2 else sigma
    # An infinite standard deviation gives its reading no weight, as in SciPy.
    for k in np.flatnonzero(~(own > 0) & used)[:1]:
        place = f"[{k}]" * sigma.ndim
        raise ValueError(f"sigma{place} must be above 0, got {own.flat[k]}")
    if kept is not None and sigma.ndim:
        sigma = sigma[np.ix_(*[kept] * sigma.ndim)]
    return _factor(sigma) if sigma.ndim == 2 else sigma


def _factor(covariance: Array) -> Array:
    sizes = np.sqrt(covariance.diagonal())
    finite = np.isfinite(covariance).all()
    symmetric = (
        finite and (abs(covariance - covariance.T) <= _SYMMETRY * np.outer(sizes, sizes)).all()
    )
    factor = _core.fits.cholesky(covariance) if symmetric else None
    if factor is None:
        raise ValueError(
            "a matrix as sigma is the covariance of the readings, so it must be finite, symmetric "
            f"and positive definite, got {show(covariance)}"
        )
    return factor
