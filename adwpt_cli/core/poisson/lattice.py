"""From a Laplace transform to a CDF on an even lattice, by a damped Fourier series.

With L(s) = E[exp(-s Y)], the CDF of Y has the transform L(s)/s. Sampling that at s = a + 2πik/period and
taking an inverse FFT gives exp(-a y) CDF(y), plus copies from later periods that are smaller by
exp(-a × period). This is the Fourier-series method of Abate and Whitt (Queueing Systems 10, 1992).
Lengths here are in cells, and the last axis of an array runs over the lattice. Its last quarter stands for the cells
below 0, into which the filter smears a step at 0.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from adwpt_cli.core.arrays import Complexes, Floats, Ints
from adwpt_cli.core.sensor_spread import Window

PERIOD_IN_WINDOWS = 4
"""The threshold lies a quarter of the way along the lattice, where undoing the damping still keeps the digits."""
TOP_IN_WINDOWS = 1.5
"""A contribution past this puts the sum over the threshold whatever its size, so only its rate counts."""
_DAMPING = 22.0
"""a × period. The copies from later periods add exp(-22) = 3e-10."""
_FILTER_DEPTH, _FILTER_ORDER = 30, 8
"""The series is cut off by exp(-30 f^8), at the share f of the top frequency, so that a step does not ring."""


@dataclass(frozen=True)
class Lattice:
    """What depends on the number of cells alone."""

    threshold: int
    damping: Floats
    minus_s: Complexes
    kernel: Complexes

    def cdf(self, transform: Complexes) -> Floats:
        """From L(s)."""
        return np.fft.irfft(transform * self.kernel) / self.damping

    def jump_exponent(self, rates: Floats) -> Complexes:
        """log L(s) = Σ rate × (exp(-s × cell) - 1), for Poisson numbers of jumps of each whole size."""
        exponent: Complexes = np.fft.rfft(rates * self.damping) - rates.sum(axis=-1, keepdims=True)
        return exponent


@cache
def lattice_of(cells: int) -> Lattice:
    share_of_nyquist = np.linspace(0, 1, cells // 2 + 1)
    s = _DAMPING / cells + 1j * np.pi * share_of_nyquist
    smooth_cutoff = np.exp(-_FILTER_DEPTH * share_of_nyquist**_FILTER_ORDER)
    threshold = cells // PERIOD_IN_WINDOWS
    places = np.roll(np.arange(-threshold, cells - threshold), -threshold)
    return Lattice(threshold, np.exp(-_DAMPING / cells * places), -s, smooth_cutoff / s)


def mean_in_window(cdf: Floats, window: Window, start: float, reach: int) -> Floats:
    """The window's part of the CDF's mean over the sensor spread, moved by -`reach` to `reach` cells.

    The lattice runs from `start` to its threshold at the window's top, which is 1. With no spread, this is just the
    CDF beside that threshold.
    """
    threshold = len(cdf) // PERIOD_IN_WINDOWS
    if not window.spread:
        return cdf[threshold - reach : threshold + reach + 1]
    cell = (1 - start) / threshold
    depths, weights = window.points(cell)
    by_cell = np.bincount(*cubic_spread(threshold - depths / cell, weights))
    return np.asarray(np.correlate(cdf[np.arange(-reach, len(by_cell) + reach)], by_cell), float)


def cubic_spread(places: Floats, rates: Floats) -> tuple[Ints, Floats]:
    """Cells and amounts that move each rate onto its four nearest cells.

    The weights are Lagrange's, which keep the total rate and its first three moments.
    """
    left = np.maximum(places.astype(np.intp), 1)
    t = places - left
    outer = rates * t * (t - 1) / 6
    inner = rates * (t + 1) * (t - 2) / 2
    amounts = np.concatenate([outer * (2 - t), inner * (t - 1), -inner * t, outer * (t + 1)])
    return np.concatenate([left - 1, left, left + 1, left + 2]), amounts
