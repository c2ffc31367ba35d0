"""The photonic waveguide's bands and figures of merit."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._support.checks import Array
from wolfcore.problems._simulation import Simulation

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_WAVELENGTH_NM = 1550


class Bands(NamedTuple):
    """Frequencies at 26 wave numbers from 0.25 to 0.5, one band a column and the lowest first.

    Attributes:
        k: The wave numbers.
        even: (26, 8), the bands whose magnetic field is even across the guide.
        odd: (26, 6), those whose field is odd.
        guided: The seventh even band.
    """

    k: Array
    even: Array
    odd: Array
    guided: Array


class GroupIndex(NamedTuple):
    """The guided band at 1001 wave numbers. The group index is NaN where the band does not rise."""

    k: Array
    frequency: Array
    index: Array  # type: ignore[assignment]


class SlowLightMetrics(NamedTuple):
    """The best window of evenly slow light. Without one, `ndbp` is 0 and its figures are None.

    Attributes:
        ndbp: The normalised delay-bandwidth product; the cost is its negative.
        mean_group_index: Over the window.
        centre_frequency: The middle of the window.
        bandwidth_nm: The window's width when its centre is at 1550 nm.
        lattice_nm: The lattice constant that puts it there.
        k_low: The window's first wave number.
        k_high: Its last.
        gap_low: The highest frequency of the bands below the guided one.
        gap_high: The lowest of those above it.
    """

    ndbp: float
    mean_group_index: float | None
    centre_frequency: float | None
    bandwidth_nm: float | None
    lattice_nm: float | None
    k_low: float | None
    k_high: float | None
    gap_low: float
    gap_high: float


class Waveguide(Simulation):
    """`optical_buffer`: a slotted photonic crystal waveguide.

    With the lattice constant a, wave numbers are in 2 pi / a and frequencies in 2 pi c / a.
    """

    def bands(self, x: ArrayLike) -> Bands:
        """The band diagram, up to the first band of each parity above the gap."""
        k, even, odd, guided = _core.models.bands(self._compiled, self._one_point(x))
        return Bands(k, even, odd, even[:, guided].copy())

    def group_index(self, x: ArrayLike) -> GroupIndex:
        """The guided band's group index, which grows without limit towards k = 0.5."""
        k, frequency, velocity = _core.models.guided_band(self._compiled, self._one_point(x))
        # The slope at the zone's edge is 0 but for rounding, whose sign means nothing.
        rising = (velocity > 0) & (k < 0.5)
        return GroupIndex(k, frequency, 1 / np.where(rising, velocity, np.nan))

    def metrics(self, x: ArrayLike) -> SlowLightMetrics:
        """The delay-bandwidth product and the window that gives it."""
        gap_low, gap_high, window = _core.models.slow_light(self._compiled, self._one_point(x))
        if window is None:
            return SlowLightMetrics(0.0, None, None, None, None, None, None, gap_low, gap_high)
        ndbp, k_low, k_high, centre, width = window
        return SlowLightMetrics(
            ndbp=ndbp,
            mean_group_index=(k_high - k_low) / width,
            centre_frequency=centre,
            bandwidth_nm=_WAVELENGTH_NM * width / centre,
            lattice_nm=_WAVELENGTH_NM * centre,
            k_low=k_low,
            k_high=k_high,
            gap_low=gap_low,
            gap_high=gap_high,
        )
