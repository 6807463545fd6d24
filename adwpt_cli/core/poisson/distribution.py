"""The exact CCDF of the received power, by a damped Fourier series. docs/model.md gives the method."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from adwpt_cli.core.arrays import Complexes, Floats, Ints
from adwpt_cli.core.poisson.contributions import ORDERS, Contributions
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.poisson.gains import ROUGH_DETAIL
from adwpt_cli.core.scenario import Scenario, max_gain

TOLERANCE = 1e-6
_AIM = 7e-7
_SAFETY = 2
"""Beside a kink the error only halves with the cell, so the change between passes is all of it."""
_SPREAD_ERROR = 0.05
"""Twice the largest error of cubic interpolation, per unit of fourth difference."""
_FIRST_CELLS = 512
_FIRST_DETAIL = 64
_PERIOD_IN_WINDOWS = 4
_DAMPING = 22.0
"""Over one period. The wrap-around error is exp(-22) = 3e-10."""
_ERROR_FLOOR = 3e-8
"""Covers the wrap-around, the quadrature and the neglected lower tail, which refining does not show."""
_FACTORIALS = np.cumprod(ORDERS)[1:]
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
    """One inversion: the CDF on the lattice, and a bound on the error that comparing passes would miss."""

    cdf: Floats
    hidden_error: Callable[[], float]

    def at_threshold(self, offsets: Ints | int) -> Floats:
        return np.asarray(self.cdf[len(self.cdf) // _PERIOD_IN_WINDOWS + offsets])


@lru_cache(maxsize=256)
def exact_ccdf(scenario: Scenario, radius_m: float, power_w: float, effort: Effort = FULL) -> Probability:
    """P(power ≥ power_w). The lattice is doubled until two passes agree, or the effort is spent."""
    cells, detail = _FIRST_CELLS, min(_FIRST_DETAIL, effort.max_detail)
    field = field_of(scenario, radius_m, detail)
    if field.gains.blur and field.gains.near.values.max() == max_gain(scenario) < scenario.sectors:
        # Merged counts converge slowly across the corner that an EIRP limit makes.
        detail = max(detail, effort.max_detail // 2)
        field = field_of(scenario, radius_m, detail)
    contributions = Contributions(field, power_w)
    floor = _sure_power(contributions)
    if floor is None:
        return Probability(1.0, _ERROR_FLOOR)
    coarse = _invert(contributions, floor, cells)
    while True:
        cells *= 2
        if contributions.blur and detail < effort.max_detail:
            detail = min(2 * detail, effort.max_detail)
            contributions = Contributions(field_of(scenario, radius_m, detail), power_w)
        fine = _invert(contributions, floor, cells)
        value = min(1.0, max(0.0, 1 - float(fine.at_threshold(0))))
        # Neighbours count too: on an unresolved step, both passes give its midpoint and seem to agree.
        change = float(np.abs(fine.at_threshold(2 * _NEIGHBOURS) - coarse.at_threshold(_NEIGHBOURS)).max())
        error = _SAFETY * change + fine.hidden_error() + _ERROR_FLOOR
        if error <= _AIM + effort.relative_aim * min(value, 1 - value) or cells >= effort.max_cells:
            return Probability(value, min(1.0, error))
        coarse = fine


def _sure_power(contributions: Contributions) -> float | None:
    """A power, in thresholds, that the sum is all but sure to pass; None if the threshold itself is one.

    A sum of positive jumps falls k deviations below its mean with a chance under exp(-k²/2), and so
    does any part of it. Starting the lattice here lets it resolve dense fields and α near 2.
    """
    means, variances = np.add(*contributions.cumulants_below(_TRIAL_CUTS))[:2]
    deviations = np.sqrt(variances)
    if np.max(means - 6.5 * deviations) >= 1 or contributions.rate_above(1.0) > 21:
        return None
    return max(0.0, float(np.max(means - 12 * deviations)))


@dataclass(frozen=True)
class _Lattice:
    """What depends on the number of cells alone. Lengths are in cells."""

    mesh: Floats
    damping: Floats
    minus_s: Complexes
    kernel: Complexes


@cache
def _lattice(cells: int) -> _Lattice:
    # Contributions past 1.5 windows put the sum over the threshold whatever their size.
    top = 1.5 * cells / _PERIOD_IN_WINDOWS
    mesh = np.append(np.geomspace(1, 24, 78)[:-1], np.arange(24, top + 1))
    share_of_nyquist = np.linspace(0, 1, cells // 2 + 1)
    s = _DAMPING / cells + 1j * np.pi * share_of_nyquist
    smooth_cutoff = np.exp(-30 * share_of_nyquist**8)
    return _Lattice(mesh, np.exp(-_DAMPING / cells * np.arange(cells)), -s, smooth_cutoff / s)


def _invert(contributions: Contributions, floor: float, cells: int) -> _Pass:
    lattice = _lattice(cells)
    cell = _PERIOD_IN_WINDOWS * (1 - floor) / cells
    top = float(lattice.mesh[-1]) * cell
    smooth_sizes, smooth_rates = contributions.density_as_points(lattice.mesh * cell)
    atom_sizes, atom_rates = contributions.atoms_between(cell, top)
    places, rates = np.concatenate([smooth_sizes, atom_sizes]) / cell, np.concatenate([smooth_rates, atom_rates])

    # log E[exp(-s (sum - floor))]: contributions under one cell by their cumulants, the rest by FFT.
    smooth, atoms = contributions.cumulants_below(np.array([cell, top]))
    cumulants = (smooth + atoms) / cell**ORDERS
    drift = cumulants[0, 1] - floor / cell - np.sum(places * rates)
    exponent = _jump_exponent(places, rates, cells) - contributions.rate_above(top)
    series = np.zeros_like(exponent)
    for coefficient in (*(cumulants[1:, 0] / _FACTORIALS)[::-1], drift):
        series += coefficient
        series *= lattice.minus_s
    exponent += series
    cdf = np.fft.irfft(np.exp(exponent) * lattice.kernel) / lattice.damping

    def hidden_error() -> float:
        beside = cdf[cells // _PERIOD_IN_WINDOWS + np.arange(-6, 7)]
        # Contributions of one to two cells are new to the lattice in this pass, and so is their error.
        newcomers = rates[places < 2].sum() * _SPREAD_ERROR * np.abs(np.diff(beside, 4)).max()
        rounding = 1e-15 / cell * abs(beside[-1] - beside[0])
        smooth_part = (places[: len(smooth_rates)], smooth_rates, float(smooth[1, 0]) / cell**2)
        return float(newcomers + rounding) + _comb_error(exponent, *smooth_part, max(1.0, contributions.blur / cell))

    return _Pass(cdf, hidden_error)


def _comb_error(exponent: Complexes, places: Floats, rates: Floats, small_variance: float, width: float) -> float:
    """Sums of atoms make a comb of steps, and one finer than `width` cells looks smooth to every pass.

    The error is at most the comb's probability beside the threshold, times the degree to which the density
    fails to smear it. `places`, `rates` and `small_variance` are the density's, in cells.
    """
    cells, frequency = 2 * (len(exponent) - 1), math.pi / 2 / width
    sharpness = math.exp(np.sum(rates * (np.cos(frequency * places) - 1)) - 0.4 * small_variance * frequency**2)
    if sharpness < _ERROR_FLOOR:
        return 0.0
    lattice, threshold = _lattice(cells), cells // _PERIOD_IN_WINDOWS
    comb = np.fft.irfft(np.exp(exponent - _jump_exponent(places, rates, cells)) * lattice.kernel) / lattice.damping
    reach = min(int(8 * width), cells // 8)
    return sharpness * float(np.abs(np.diff(comb[threshold - reach : threshold + reach + 1])).sum())


def _jump_exponent(places: Floats, rates: Floats, cells: int) -> Complexes:
    """Σ rate × (exp(-s × place) - 1). Cubic Lagrange weights move each rate onto four lattice points."""
    left = np.maximum(places.astype(np.intp), 1)
    t = places - left
    outer, inner = rates * t * (t - 1) / 6, rates * (t + 1) * (t - 2) / 2
    weights = np.concatenate([outer * (2 - t), inner * (t - 1), -inner * t, outer * (t + 1)])
    spread = np.bincount(np.concatenate([left - 1, left, left + 1, left + 2]), weights, cells)
    exponent: Complexes = np.fft.rfft(spread * _lattice(cells).damping) - rates.sum()
    return exponent
