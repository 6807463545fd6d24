"""The exact CCDF of the received power, by a damped Fourier series. docs/model.md gives the method."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from adwpt_cli.core.arrays import Complexes, Floats, Ints
from adwpt_cli.core.contributions import Contributions
from adwpt_cli.core.field import field_of
from adwpt_cli.core.gains import ROUGH_DETAIL
from adwpt_cli.core.scenario import Scenario

TOLERANCE = 1e-6
_AIM = 5e-7
_STEP_SAFETY = 5
"""An unresolved step leaves up to half its height as error, but moves only a tenth between passes."""
_FIRST_CELLS = 512
_PERIOD_IN_WINDOWS = 4
_DAMPING = 22.0
"""Over one period. The wrap-around error is exp(-22) = 3e-10."""
_ERROR_FLOOR = 3e-8
"""Covers the wrap-around, the quadrature and the neglected lower tail, which refining does not show."""
_SERIES_ORDER = 6
"""In a dense field both passes put every beacon in the series, so its own error must be under the floor."""
_TRIAL_CUTS = 0.5 ** np.arange(0, 80, 2.0)
_NEIGHBOURS = np.arange(-3, 4)


@dataclass(frozen=True)
class Effort:
    """How far one probability is refined. Searches try many radii, so they settle for less."""

    relative_aim: float
    max_cells: int
    max_detail: int


SCAN = Effort(1e-3, 2**13, ROUGH_DETAIL)
REFINE = Effort(0.0, 2**16, 96)
FULL = Effort(0.0, 2**19, 512)


@dataclass(frozen=True)
class Probability:
    value: float
    error: float


@dataclass(frozen=True)
class _Pass:
    """One inversion: the CDF on the lattice, and a bound on what the lattice is too coarse to show."""

    cdf: Floats
    hidden_error: float

    def at_threshold(self, offsets: Ints | int) -> Floats:
        return np.asarray(self.cdf[len(self.cdf) // _PERIOD_IN_WINDOWS + offsets])


@lru_cache(maxsize=256)
def exact_ccdf(scenario: Scenario, radius_m: float, power_w: float, effort: Effort = FULL) -> Probability:
    """P(power ≥ power_w). The lattice is doubled until two passes agree, or the effort is spent."""
    cells, detail = _FIRST_CELLS, max(ROUGH_DETAIL, effort.max_detail // 2)
    contributions = Contributions(field_of(scenario, radius_m, detail), power_w)
    floor = _sure_power(contributions)
    if floor is None:
        return Probability(1.0, _ERROR_FLOOR)
    coarse = _invert(contributions, floor, cells)
    while True:
        cells *= 2
        if contributions.blur and detail < effort.max_detail:
            detail = effort.max_detail
            contributions = Contributions(field_of(scenario, radius_m, detail), power_w)
        fine = _invert(contributions, floor, cells)
        value = min(1.0, max(0.0, 1 - float(fine.at_threshold(0))))
        # Neighbours count too: on an unresolved step, both passes give its midpoint and seem to agree.
        change = float(np.abs(fine.at_threshold(2 * _NEIGHBOURS) - coarse.at_threshold(_NEIGHBOURS)).max())
        error = _STEP_SAFETY * change + fine.hidden_error + _ERROR_FLOOR
        if error <= _AIM + effort.relative_aim * min(value, 1 - value) or cells >= effort.max_cells:
            return Probability(value, min(1.0, error))
        coarse = fine


def _sure_power(contributions: Contributions) -> float | None:
    """A power, in thresholds, that the sum is all but sure to pass; None if the threshold itself is one.

    A sum of positive jumps falls k deviations below its mean with a chance under exp(-k²/2), and so
    does any part of it. Starting the lattice here lets it resolve dense fields and α near 2.
    """
    means = contributions.cumulant_below(1, _TRIAL_CUTS)
    deviations = np.sqrt(contributions.cumulant_below(2, _TRIAL_CUTS))
    if np.max(means - 6.5 * deviations) >= 1 or contributions.rate_above(1.0) > 21:
        return None
    return max(0.0, float(np.max(means - 12 * deviations)))


@dataclass(frozen=True)
class _Lattice:
    """What depends on the number of cells alone. Lengths are in cells."""

    mesh: Floats
    damping: Floats
    s: Complexes
    kernel: Complexes


@cache
def _lattice(cells: int) -> _Lattice:
    # Contributions past 1.5 windows put the sum over the threshold whatever their size.
    top = 1.5 * cells / _PERIOD_IN_WINDOWS
    mesh = np.append(np.geomspace(1, 24, 78)[:-1], np.arange(24, top + 1))
    share_of_nyquist = np.linspace(0, 1, cells // 2 + 1)
    s = _DAMPING / cells + 1j * np.pi * share_of_nyquist
    smooth_cutoff = np.exp(-30 * share_of_nyquist**8)
    return _Lattice(mesh, np.exp(-_DAMPING / cells * np.arange(cells)), s, smooth_cutoff / s)


def _invert(contributions: Contributions, floor: float, cells: int) -> _Pass:
    lattice = _lattice(cells)
    cell = _PERIOD_IN_WINDOWS * (1 - floor) / cells
    top = float(lattice.mesh[-1]) * cell
    sizes, rates = contributions.as_points(lattice.mesh * cell)
    sizes = sizes / cell

    # log E[exp(-s (sum - floor))]: contributions under one cell by their cumulants, the rest by FFT.
    mean = contributions.cumulant_below(1, np.array([top]))[0]
    drift = (mean - floor) / cell - np.sum(sizes * rates)
    series = [
        contributions.cumulant_below(order, np.array([cell]))[0] / cell**order / math.factorial(order)
        for order in range(_SERIES_ORDER, 1, -1)
    ]
    exponent = np.polyval([*series, drift, 0.0], -lattice.s).astype(complex)
    exponent += np.fft.rfft(_spread(sizes, rates, cells) * lattice.damping)
    exponent -= rates.sum() + contributions.rate_above(top)
    cdf = np.fft.irfft(np.exp(exponent) * lattice.kernel) / lattice.damping

    threshold = cells // _PERIOD_IN_WINDOWS
    rounding = 1e-15 / cell * abs(cdf[threshold + 1] - cdf[threshold - 1])
    return _Pass(cdf, float(rounding) + _comb_error(contributions, cell, exponent))


def _comb_error(contributions: Contributions, cell: float, exponent: Complexes) -> float:
    """A comb of steps finer than a cell looks smooth to every pass, so comparing passes misses it.

    The steps are sums of atoms. This is their probability beside the threshold, times the degree to which
    the other beacons fail to smear them at that scale.
    """
    cells = 2 * (len(exponent) - 1)
    lattice = _lattice(cells)
    places, rates = contributions.atom_sizes / cell, contributions.atom_rates
    width = max(1.0, contributions.blur / cell)
    probe = int(cells / 4 / width)
    on_lattice = (places > 1) & (places <= lattice.mesh[-1])
    places, rates = places[on_lattice], rates[on_lattice]
    atoms_at_probe = np.sum(rates * (np.exp(-lattice.s[probe] * places).real - 1))
    sharpness = math.exp(min(0.0, exponent[probe].real - atoms_at_probe))
    if sharpness * rates.sum() < _ERROR_FLOOR / 10:
        return 0.0
    atoms = np.fft.rfft(_spread(places, rates, cells) * lattice.damping) - rates.sum()
    masses = np.fft.irfft(np.exp(atoms)) / lattice.damping
    threshold, reach = cells // _PERIOD_IN_WINDOWS, min(int(8 * width), cells // 8)
    return sharpness * float(np.abs(masses[threshold - reach : threshold + reach + 1]).sum())


def _spread(places: Floats, rates: Floats, cells: int) -> Floats:
    """Share each rate among four lattice points, keeping its first three moments (cubic Lagrange weights)."""
    left = np.maximum(places.astype(np.intp), 1)
    t = places - left
    outer, inner = rates * t * (t - 1) / 6, rates * (t + 1) * (t - 2) / 2
    weights = np.concatenate([outer * (2 - t), inner * (t - 1), -inner * t, outer * (t + 1)])
    return np.asarray(np.bincount(np.concatenate([left - 1, left, left + 1, left + 2]), weights, cells), dtype=float)
