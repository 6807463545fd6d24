"""A beacon's antenna: from the sensors that it finds in each sector to its gain in each direction of the plan.

`levels` holds the state of a beacon's beams along the last axis. `facing` is a link's direction, counted in sectors
from the first edge of sector 0. `gains` takes a row of `facing` for each row of `levels`, which may have more axes
in front. `gains_at_radii` gives the same for one such axis, and is quicker where that is long. `beam_gain` is the
most that one beam gives, and `cost` scales the work of a link.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adwpt_cli.core.allocation import ideal_gains, sector_gains
from adwpt_cli.core.arrays import ARCTAN_SERIES, Flags, Floats, Ints
from adwpt_cli.core.link import gain_limit, max_gain
from adwpt_cli.core.patterns import SoftLobe, soft_beamwidth_deg
from adwpt_cli.core.scenario import Scenario

_USUAL_NEIGHBOURS = 8
_PRODUCT_SECTORS_A_RADIUS = 8
"""With more, most lobes of a link are nothing, and a product over all of them does not pay."""
_PEAK_POINTS = 65
"""Across one sector. An odd count includes its middle."""
_BLOCK_VALUES = 2**18
Facing = NDArray[np.floating[Any] | np.integer[Any]]
"""Flat beams keep only its whole part, which saves memory."""


class FlatBeams:
    """Beams with knife edges. The levels are the sectors' gains, and `facing` is just the sector."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.beam_gain = max_gain(scenario)
        self.cost = 1.0

    def levels(self, counts: Ints) -> Floats:
        return sector_gains(self._scenario, counts)

    def facing(self, turns: Floats, rotations_deg: Floats | float) -> Ints:
        return _sector_of(_in_sectors(turns, rotations_deg, self._scenario.sectors), self._scenario.sectors)

    def sector(self, facing: Facing) -> Ints:
        return facing.astype(np.int16, copy=False)

    def gains(self, levels: Floats, facing: Facing) -> Floats:
        return _picked(levels, _cells(self.sector(facing), levels.shape[-1]))

    gains_at_radii = gains

    def middle_gains(self, levels: Floats) -> Floats:
        return levels

    def peak_gain(self, levels: Floats) -> float:
        return float(levels.max())


class SoftBeams:
    """The parabolic pattern of 3GPP TR 38.901 in the plan, with the side lobe ε as its floor:

        f(φ) = c × max(10^(-1.2 (φ / beamwidth)²), ε),    with a mean of 1 over the circle
        gain(θ) = min(Σ min(q_k, (E/P') / f(0)) × f(θ - θ_k), E/P'),    where sector k has the share q_k of the power

    The levels are each beam's peak, and last the gain that the beacon has in every direction.
    """

    def __init__(self, scenario: Scenario, beamwidth_deg: float) -> None:
        self._scenario = scenario
        lobe = SoftLobe.of(scenario, beamwidth_deg)
        self._fall = lobe.fall
        self._peak = lobe.peak_gain
        self.beam_gain = min(self._peak, gain_limit(scenario))
        # Only the beams of these sectors, counted from a link's own, rise above their side lobes there.
        farthest = math.ceil(lobe.reach - 0.5)
        self._neighbours = range(-farthest, farthest + 1)[: scenario.sectors]
        self.cost = max(1.0, len(self._neighbours) / _USUAL_NEIGHBOURS)

    def levels(self, counts: Ints) -> Floats:
        scenario = self._scenario
        is_steered = counts.any(axis=-1, keepdims=True)
        shares = ideal_gains(scenario, counts) * is_steered / scenario.sectors
        peaks = np.minimum(shares * self._peak, gain_limit(scenario))
        everywhere = np.where(is_steered, scenario.side_lobe * peaks.sum(axis=-1, keepdims=True), 1.0)
        return np.concatenate([peaks, everywhere], axis=-1)

    def facing(self, turns: Floats, rotations_deg: Floats | float) -> Floats:
        return _in_sectors(turns, rotations_deg, self._scenario.sectors)

    def sector(self, facing: Facing) -> Ints:
        return _sector_of(facing, self._scenario.sectors)

    def gains(self, levels: Floats, facing: Facing) -> Floats:
        sectors = self._scenario.sectors
        sector = self.sector(facing)
        off_middle = facing - sector - 0.5
        cells = _cells(sector, sectors)
        gains = np.repeat(levels[..., -1:], facing.shape[-1], axis=-1)
        for neighbour in self._neighbours:
            apart = off_middle - neighbour
            if abs(neighbour) + 0.5 > sectors / 2:  # the other way round may be shorter
                apart = np.minimum(np.abs(apart), sectors - np.abs(apart))
            peaks = levels.take((np.arange(sectors) + neighbour) % sectors, axis=-1)
            gains += self._lobe(apart) * _picked(peaks, cells)
        return self._limited(gains)

    def gains_at_radii(self, levels: Floats, facing: Facing) -> Floats:
        """Each beacon's gains are one matrix product: its levels at every radius, times the lobes toward every link."""
        sectors = self._scenario.sectors
        if sectors > _PRODUCT_SECTORS_A_RADIUS * len(levels):
            return self.gains(levels, facing)
        lobes = np.ones((sectors + 1, *facing.shape), levels.dtype)
        for sector in range(sectors):
            apart = np.abs(facing - (sector + 0.5))
            lobes[sector] = self._lobe(np.minimum(apart, sectors - apart))
        gains = np.moveaxis(levels, 0, -2) @ np.moveaxis(lobes, 0, -2)
        return self._limited(np.moveaxis(gains, -2, 0))

    def _lobe(self, apart: Floats) -> Floats:
        """What a beam of peak 1 gives above its side lobe, that many sectors from its middle."""
        lobe: Floats = (np.exp(-self._fall * apart * apart) - self._scenario.side_lobe).clip(0, 1)
        return lobe

    def _limited(self, gains: Floats) -> Floats:
        if (limit := gain_limit(self._scenario)) < self._peak:
            np.minimum(gains, limit, out=gains)
        return gains

    def middle_gains(self, levels: Floats) -> Floats:
        return self.gains(levels, np.arange(self._scenario.sectors, dtype=levels.dtype) + 0.5)

    def peak_gain(self, levels: Floats) -> float:
        """Wide beams add up to most somewhere between their middles."""
        sectors = self._scenario.sectors
        states = np.unique(levels, axis=0)
        facing = (np.arange(sectors)[:, None] + np.linspace(0, 1, _PEAK_POINTS)).ravel()
        blocks = np.array_split(states, min(len(states), 1 + len(states) * len(facing) // _BLOCK_VALUES))
        return max(float(self.gains(block, facing).max()) for block in blocks)


Antenna = FlatBeams | SoftBeams


def antenna_of(scenario: Scenario) -> Antenna:
    beamwidth_deg = soft_beamwidth_deg(scenario)
    return FlatBeams(scenario) if beamwidth_deg is None else SoftBeams(scenario, beamwidth_deg)


def sector_counts(sector: Ints, in_range: Flags, sectors: int) -> Ints:
    """The sensors in range in each sector. Both arguments have one shape, whose last axis runs over the sensors."""
    rows = in_range.shape[:-1]
    cells = _cells(sector, sectors)
    return np.bincount(cells[in_range], minlength=math.prod(rows) * sectors).reshape(*rows, sectors)


def quick_directions(east_m: Floats, north_m: Floats) -> Floats:
    """In turns from east, to 0.001°. numpy's arctan2 would take as long as all the rest of a draw."""
    across_m = np.abs(east_m)
    along_m = np.abs(north_m)
    tangents = (along_m - across_m) / (along_m + across_m + 1e-30)  # of the angle from the quadrant's diagonal
    squares = tangents * tangents
    series = np.full_like(tangents, ARCTAN_SERIES[0])
    for term in ARCTAN_SERIES[1:]:
        series *= squares
        series += term
    from_north = 1 / 8 - tangents * series / math.tau
    return np.copysign(1 / 4 - np.copysign(from_north, east_m), north_m)


def _in_sectors(turns: Floats, rotations_deg: Floats | float, sectors: int) -> Floats:
    """A sensor straight under a beacon, whose turns are NaN, is in the middle of sector 0."""
    facing = turns - np.asarray((rotations_deg % 360) / 360, turns.dtype)
    facing -= np.floor(facing)
    facing *= sectors
    facing[np.isnan(facing)] = 0.5
    return facing


def _sector_of(facing: Facing, sectors: int) -> Ints:
    """Rounding can leave a direction at a whole turn."""
    return np.minimum(facing.astype(np.int16), np.int16(sectors - 1))


def _cells(sector: Ints, row_length: int) -> Ints:
    """Each link's place in a table whose rows are laid end to end."""
    rows = sector.shape[:-1]
    return sector + row_length * np.arange(math.prod(rows)).reshape(*rows, 1) if rows else sector


def _picked(table: Floats, cells: Ints) -> Floats:
    """No cell is out of range, and wrapping is quicker than checking."""
    return table.reshape(*table.shape[: table.ndim - cells.ndim], -1).take(cells, axis=-1, mode="wrap")
