"""The CCDF of the received power on a floor: a compound Poisson sum at each place, averaged over the places.

At one place, the beacons of each ring have one path gain. On a logarithmic grid, their gains and shadowing
are then a convolution, which gives the number of beacons that deliver each power. `lattice` inverts that,
for all places at once. Powers are in thresholds.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_matrix

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.model import Probability
from adwpt_cli.core.poisson.effort import Effort
from adwpt_cli.core.poisson.field import Field
from adwpt_cli.core.poisson.floor import Floor, Rings, rings_of
from adwpt_cli.core.poisson.lattice import PERIOD_IN_WINDOWS, TOP_IN_WINDOWS, cubic_spread, lattice_of, mean_in_window
from adwpt_cli.core.poisson.log_grid import linear_shares, link_kernel
from adwpt_cli.core.sensor_spread import windows_of

FLOOR_TOLERANCE = 1e-3
_AIM = 9e-4
_SAFETY, _ERROR_FLOOR = 2, 2e-4
"""These cover the merged robust gains, and two passes that agree by chance."""
_NEIGHBOURS = np.arange(-2, 3)
_SPREAD_DEVIATIONS = 4
"""The sensor spread passes this with a chance of 3e-5, which is under the error floor."""
_ORDERS = np.arange(1, 4)
_LEAST_CELLS = 0.5
"""Smaller contributions enter by three cumulants."""
_LEAST_RINGS = 32
"""Even where the path gain hardly falls, it must fall in the right places."""
_MAX_RINGS = 2500
"""This bounds the memory. Only a steep law on a vast floor asks for more, and there the far rings give nothing."""


@dataclass(frozen=True)
class _Level:
    cells: int
    side: int
    """There are side × side places."""
    log_step: float


_LEVELS = tuple(
    # The grid's step at the threshold is two cells, a ripple that the lattice's filter removes.
    _Level(cells, side, 2 * PERIOD_IN_WINDOWS / cells)
    for cells, side in ((128, 4), (256, 6), (512, 9), (1024, 13), (2048, 20))
)


def floor_ccdf(field: Field, floor: Floor, power_w: float, effort: Effort) -> Probability:
    """The lattice, the grid and the places are refined together, until two passes agree."""
    first, last = effort.floor_levels
    coarse = _cdf_near_threshold(field, floor, power_w, _LEVELS[first])
    for level in _LEVELS[first + 1 : last + 1]:
        fine = _cdf_near_threshold(field, floor, power_w, level)
        middle = len(fine) // 2
        change = float(np.abs(fine[middle + 2 * _NEIGHBOURS] - coarse[middle + _NEIGHBOURS]).max())
        error = _SAFETY * change + _ERROR_FLOOR
        if error <= effort.floor_slack * _AIM:
            break
        coarse = fine
    return Probability(min(1.0, max(0.0, 1 - float(fine[middle]))), min(1.0, error))


def _cdf_near_threshold(field: Field, floor: Floor, power_w: float, level: _Level) -> Floats:
    reach = 2 * _NEIGHBOURS[-1]
    parts = [
        mean_in_window(_links_cdf(field, floor, power_w * window.top, level), window, 0.0, reach)
        for window in windows_of(field.sensor_spread, _SPREAD_DEVIATIONS)
    ]
    return np.asarray(sum(parts))


def _links_cdf(field: Field, floor: Floor, power_w: float, level: _Level) -> Floats:
    """On the lattice whose threshold is `power_w`."""
    rings, nodes, to_nodes = _rings_on_grid(floor, level)
    band, to_cells = _band(level)
    ring, near_areas, far_areas = rings.split(field.reach_area)
    counts = np.zeros((len(rings.weights), len(band) + 1 + len(_ORDERS)))
    for gains, areas, part in (
        (field.gains.near, near_areas, slice(ring + 1)),
        (field.gains.far, far_areas, slice(ring, None)),
    ):
        if len(gains.values):
            spread = to_nodes[part]
            used = slice(spread.indices.min(), spread.indices.max() + 1)
            kernel = link_kernel(gains, field.shadow_spread, level.log_step, field.unit_power_w / power_w)
            counts += (spread.T @ areas.T)[used].T @ _deliveries(nodes[used], *kernel, band, level.log_step)
    counts *= field.beacons_per_area

    lattice = lattice_of(level.cells)
    cell = PERIOD_IN_WINDOWS / level.cells
    inside, above, cumulants = np.split(counts, [len(band), len(band) + 1], axis=1)
    series = (lattice.minus_s / cell) ** _ORDERS[:, None] / np.cumprod(_ORDERS)[:, None]
    exponent = lattice.jump_exponent((to_cells @ inside.T).T) - above + cumulants @ series
    return lattice.cdf(rings.weights @ np.exp(exponent))


def _deliveries(nodes: Ints, first: int, weights: Floats, band: Ints, step: float) -> Floats:
    """What one beacon delivers, with a row for each node of path gain.

    The columns are its chance to land on each node of the band, its chance to land above the band, and
    the moments of what lands below.
    """
    starts = band[0] - first - nodes  # the part of the kernel that lands on the band's first node
    shifted = sliding_window_view(np.pad(weights, len(band)), len(band))
    inside = shifted[np.clip(starts, -len(band), len(weights)) + len(band)]
    above = np.append(np.cumsum(weights[::-1])[::-1], 0.0)[np.clip(starts + len(band), 0, len(weights))]
    moments = np.cumsum(weights[:, None] * np.exp(step * np.outer(first + np.arange(len(weights)), _ORDERS)), axis=0)
    below = np.pad(moments, ((1, 0), (0, 0)))[np.clip(starts, 0, len(weights))] * np.exp(
        step * np.outer(nodes, _ORDERS)
    )
    return np.column_stack([inside, above, below])


@lru_cache(maxsize=len(_LEVELS))
def _rings_on_grid(floor: Floor, level: _Level) -> tuple[Rings, Ints, csr_matrix]:
    """The rings, the nodes that their path gains lie between, and the matrix from the one to the other."""
    count = min(max(math.ceil(floor.alpha / 2 * floor.log_span / level.log_step), _LEAST_RINGS), _MAX_RINGS)
    rings = rings_of(floor, level.side, count)
    below, shares = linear_shares(rings.path_gains(), level.log_step)
    nodes, columns = np.unique(np.concatenate([below, below + 1]), return_inverse=True)
    return (
        rings,
        nodes,
        csr_matrix((np.concatenate([1 - shares, shares]), (np.tile(np.arange(len(below)), 2), columns))),
    )


@cache
def _band(level: _Level) -> tuple[Ints, csr_matrix]:
    """The nodes that lie on the lattice, and the matrix from them to its cells."""
    cell = PERIOD_IN_WINDOWS / level.cells
    low, high = (round(math.log(end) / level.log_step) for end in (_LEAST_CELLS * cell, TOP_IN_WINDOWS))
    nodes = np.arange(low, high + 1)
    cells, amounts = cubic_spread(np.exp(level.log_step * nodes) / cell, np.ones(len(nodes)))
    return nodes, csr_matrix((amounts, (cells, np.tile(nodes - low, 4))), shape=(level.cells, len(nodes)))
