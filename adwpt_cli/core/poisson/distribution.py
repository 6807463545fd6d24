"""The exact CCDF of the received power. This module has the endless field; a floor has its own.

The links' sum S is a compound Poisson sum, so log E[exp(-s S)] = ∫ (exp(-s y) - 1) dΛ(y), where Λ counts the
beacons that deliver each power y (Campbell's theorem). Powers are in thresholds throughout.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from adwpt_cli.core.arrays import Complexes, Floats
from adwpt_cli.core.link import gain_limit
from adwpt_cli.core.model import Probability
from adwpt_cli.core.poisson.contributions import ORDERS
from adwpt_cli.core.poisson.effort import FULL, Effort
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.poisson.floor_distribution import floor_ccdf
from adwpt_cli.core.poisson.lattice import PERIOD_IN_WINDOWS, TOP_IN_WINDOWS, cubic_spread, lattice_of, mean_in_window
from adwpt_cli.core.poisson.shadowed import AnyContributions, contributions_of
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.sensor_spread import Window, windows_of

TOLERANCE = 1e-6
_AIM = 7e-7
"""Refining stops here, a little inside the tolerance."""
_SAFETY = 2
"""Beside a kink the error only halves with the cell, so the change between passes is all of it."""
_FIRST_CELLS = 512
_FIRST_DETAIL = 64
"""The first pass is about as fine as a smooth case needs."""
_ERROR_FLOOR = 3e-8
"""Covers the wrap-around, the quadrature and the neglected lower tail, which refining does not show."""
_NEIGHBOURS = np.arange(-3, 4)
"""Passes are compared on these cells around the threshold, which is how far the filter smears a step."""
_MIDDLE = 2 * int(_NEIGHBOURS[-1])
_SPREAD_DEVIATIONS = 5.7
"""The sensor spread passes this with a chance of 6e-9, which is under the error floor."""

_TRIAL_CUTS = 0.5 ** np.arange(0, 80, 2.0)
"""Sizes below which the contributions are tried as a part of the sum."""
_SURE_DEVIATIONS = 6.5
_SURE_RATE = 21
"""Either leaves a chance of about exp(-21) = 8e-10 to fall short, which is under the error floor."""
_START_DEVIATIONS = 12
"""The chance to fall before the lattice, exp(-72), must stay negligible when the damping is undone."""

_FACTORIALS = np.cumprod(ORDERS)[1:]
_CURVED_CELLS, _CURVED_PIECES = 24, 77
"""The density is steep in the first cells, so it is cut there into pieces that each grow by 4%."""
_CUBIC_ERROR = 0.05
"""Twice the largest error of cubic interpolation, per unit of fourth difference."""
_ROUNDING = 1e-15
"""How well a sum of doubles places the distribution, in thresholds."""
_SMEARING = 0.4
"""1 - cos(x) is at least 0.4 x² up to x = π/2, which bounds what contributions under one cell smear."""
_COMB_REACH = 8
"""A comb's probability is counted this many of its widths to each side of the threshold."""


@dataclass(frozen=True)
class _Pass:
    """One inversion: the CDF on the cells beside the threshold, and a bound on what comparing passes would miss."""

    beside: Floats
    hidden_error: Callable[[], float]


@lru_cache(maxsize=256)
def exact_ccdf(scenario: Scenario, radius_m: float, power_w: float, effort: Effort = FULL) -> Probability:
    """P(power ≥ power_w). The lattice is doubled until two passes agree, or the effort is spent."""
    cells = _FIRST_CELLS
    detail = min(_FIRST_DETAIL, effort.max_detail)
    field = field_of(scenario, radius_m, detail)
    if field.floor:
        return floor_ccdf(field, field.floor, power_w, effort)
    if field.gains.blur and field.gains.near.values.max() == gain_limit(scenario) < scenario.sectors:
        # Merged counts converge slowly across the corner that an EIRP limit makes.
        detail = max(detail, effort.max_detail // 2)
        field = field_of(scenario, radius_m, detail)
    windows = windows_of(field.sensor_spread, _SPREAD_DEVIATIONS)
    contributions = {window: contributions_of(field, power_w * window.top) for window in windows}
    starts = {window: start for window in windows if (start := _sure_power(contributions[window])) is not None}
    if not starts:
        return Probability(1.0, _ERROR_FLOOR)
    coarse = np.sum([_invert(contributions[each], each, start, cells).beside for each, start in starts.items()], axis=0)
    while True:
        cells *= 2
        if contributions[windows[0]].blur and detail < effort.max_detail:
            detail = min(2 * detail, effort.max_detail)
            field = field_of(scenario, radius_m, detail)
            contributions = {window: contributions_of(field, power_w * window.top) for window in windows}
        passes = [_invert(contributions[window], window, start, cells) for window, start in starts.items()]
        fine = np.sum([each.beside for each in passes], axis=0)
        value = min(1.0, max(0.0, 1 - float(fine[_MIDDLE])))
        # Neighbours count too: on an unresolved step, both passes give its midpoint and seem to agree.
        change = float(np.abs(fine[_MIDDLE + 2 * _NEIGHBOURS] - coarse[_MIDDLE + _NEIGHBOURS]).max())
        error = _SAFETY * change + sum(each.hidden_error() for each in passes) + _ERROR_FLOOR
        if error <= _AIM + effort.relative_aim * min(value, 1 - value) or cells >= effort.max_cells:
            return Probability(value, min(1.0, error))
        coarse = fine


def _sure_power(contributions: AnyContributions) -> float | None:
    """A power that the sum is all but sure to pass; None if the threshold itself is one.

    A sum of positive jumps falls k deviations below its mean with a chance under exp(-k²/2), and so
    does any part of it. Starting the lattice here lets it resolve dense fields and α near 2.
    """
    means, variances = np.add(*contributions.cumulants_below(_TRIAL_CUTS, highest_order=2))
    deviations = np.sqrt(variances)
    if np.max(means - _SURE_DEVIATIONS * deviations) >= 1 or contributions.rate_above(1.0) > _SURE_RATE:
        return None
    return max(0.0, float(np.max(means - _START_DEVIATIONS * deviations)))


@cache
def _mesh(cells: int) -> Floats:
    """The ends of the pieces in which the density is integrated, in cells."""
    top = TOP_IN_WINDOWS * cells / PERIOD_IN_WINDOWS
    return np.append(np.geomspace(1, _CURVED_CELLS, _CURVED_PIECES + 1)[:-1], np.arange(_CURVED_CELLS, top + 1))


def _invert(contributions: AnyContributions, window: Window, start: float, cells: int) -> _Pass:
    """The CDF of S - start. The integral for log E[exp(-s (S - start))] is taken in three parts:

    - contributions under one cell, by their cumulants κ: Σ κ_n (-s)^n / n!;
    - those up to the top, moved onto the lattice and transformed by FFT;
    - those past the top, for which exp(-s y) counts as 0: minus their rate.
    """
    lattice = lattice_of(cells)
    mesh = _mesh(cells)
    start = min(start, window.lowest)
    cell = PERIOD_IN_WINDOWS * (1 - start) / cells
    top = float(mesh[-1]) * cell
    smooth_sizes, smooth_rates = contributions.density_as_points(mesh * cell)
    atom_sizes, atom_rates = contributions.atoms_between(cell, top)
    places = np.concatenate([smooth_sizes, atom_sizes]) / cell
    rates = np.concatenate([smooth_rates, atom_rates])

    smooth, atoms = contributions.cumulants_below(np.array([cell, top]))
    cumulants = (smooth + atoms) / cell**ORDERS
    # The exact mean less the lattice's, so that the quadrature's error cannot shift the distribution.
    drift = cumulants[0, 1] - start / cell - np.sum(places * rates)
    exponent = _jump_exponent(places, rates, cells) - contributions.rate_above(top)
    series = np.zeros_like(exponent)
    for coefficient in (*(cumulants[1:, 0] / _FACTORIALS)[::-1], drift):  # Horner's rule
        series += coefficient
        series *= lattice.minus_s
    exponent += series
    beside = mean_in_window(lattice.cdf(np.exp(exponent)), window, start, _MIDDLE)

    def hidden_error() -> float:
        # Contributions of one to two cells are new to the lattice in this pass, and so is their error.
        newcomers = rates[places < 2].sum() * _CUBIC_ERROR * np.abs(np.diff(beside, 4)).max()
        rounding = _ROUNDING / cell * abs(beside[-1] - beside[0])
        # Sums of atoms make a comb of steps, and one finer than `width` cells looks smooth to every pass.
        width = max(1.0, contributions.blur / cell)
        density = (places[: len(smooth_rates)], smooth_rates)
        blur_variance = (float(smooth[1, 0]) + window.spread**2 * window.lowest) / cell**2
        if (sharpness := _sharpness(*density, blur_variance, width)) < _ERROR_FLOOR:
            return float(newcomers + rounding)
        reach = min(int(_COMB_REACH * width), lattice.threshold // 2)
        comb = mean_in_window(lattice.cdf(np.exp(exponent - _jump_exponent(*density, cells))), window, start, reach)
        return float(newcomers + rounding) + sharpness * float(np.abs(np.diff(comb)).sum())

    return _Pass(beside, hidden_error)


def _sharpness(places: Floats, rates: Floats, blur_variance: float, width: float) -> float:
    """The share of a comb's ripple that is left. Times the comb's probability nearby, it bounds the error.

    That is the size of the density's characteristic function at the frequency ω = π / (2 width):
    exp(Σ rate × (cos(ω × place) - 1)). `blur_variance` is that of its part under one cell, and of the sensor spread.
    """
    frequency = math.pi / 2 / width
    return math.exp(-np.sum(rates * (1 - np.cos(frequency * places))) - _SMEARING * blur_variance * frequency**2)


def _jump_exponent(places: Floats, rates: Floats, cells: int) -> Complexes:
    """Σ rate × (exp(-s × place) - 1)."""
    return lattice_of(cells).jump_exponent(np.asarray(np.bincount(*cubic_spread(places, rates), cells), float))
