"""Random fields of beacons and sensors on a torus or between walls, steered and summed from their geometry."""

import math
from dataclasses import dataclass
from threading import Event

import numpy as np

from adwpt_cli.core.allocation import sector_gains
from adwpt_cli.core.arrays import ARCTAN_SERIES, Flags, Floats, Ints
from adwpt_cli.core.derived import height_gap_m, level_reach_m
from adwpt_cli.core.link import shadow_factors, shadow_spread
from adwpt_cli.core.scenario import Scenario

_STEPS = 2**32
"""Coordinates are 32-bit integers, so that their differences wrap around the torus by themselves."""
_LEAST_BEACONS = 36
"""Enough that the beacons which share sensors with a sensor's strongest ones are on the torus too."""
_RADII_ACROSS, _FLAT_MARGIN, _LEAST_FLAT_WIDTHS = 3, 4, 8
"""The torus is 3ρ + 4 d0 and 8 d0 wide at least, so all beacons outside it are far, and past the flat zone."""
_BLOCK_PAIRS = 2**18
"""A block's arrays fit in a processor's cache."""
_FLOAT32_DECADES = 30
"""Path gains that span more than this need doubles."""
_JUST_UNDER_ONE = 1 - 2**-23
"""In float32. It keeps a full turn in the last sector."""


@dataclass(frozen=True)
class Arena:
    """A torus, on which each sensor sees the beacons in the square around it, so that none lies at an edge.

    A floor takes up no more than half of the torus's width, so nothing on it wraps around.
    """

    scenario: Scenario
    radius_m: float

    @property
    def reach_m(self) -> float:
        return level_reach_m(self.scenario, self.radius_m)

    @property
    def extent_m(self) -> tuple[float, float]:
        """Of the part that holds beacons and sensors."""
        return self.scenario.floor_m or (self.side_m, self.side_m)

    @property
    def side_m(self) -> float:
        """Wide enough for many beacons, and for those near a sensor not to meet around the back."""
        if self.scenario.floor_m:
            return 2 * max(self.scenario.floor_m)
        flat_m = self.scenario.reference_distance_m
        crowd_m = math.sqrt(_LEAST_BEACONS / self.scenario.beacon_density_per_m2)
        return max(crowd_m, _RADII_ACROSS * self.reach_m + _FLAT_MARGIN * flat_m, _LEAST_FLAT_WIDTHS * flat_m)

    @property
    def mean_beacons(self) -> float:
        return self.scenario.beacon_density_per_m2 * math.prod(self.extent_m)

    @property
    def mean_sensors(self) -> float:
        return self.scenario.sensor_density_per_m2 * math.prod(self.extent_m)

    def received(self, fields: int, measured: int, rng: np.random.Generator, stop: Event) -> Floats:
        """Power in units of Pσ at the first `measured` sensors of each of several new fields.

        A field gets one sensor more than its Poisson count. Then each of its sensors is a typical one
        (Slivnyak's theorem), and a plain average over them has no bias.
        """
        sensor_counts = 1 + rng.poisson(self.mean_sensors, fields)
        slots = np.arange(max(measured, sensor_counts.max()))
        # The odd field that is short of sensors measures some twice; the copies do not steer.
        is_real = slots < sensor_counts[:, None]
        sensors = self._scatter(rng, fields, len(slots))
        sensors = sensors[:, np.arange(fields)[:, None], slots % sensor_counts[:, None]]
        field_of_beacon = np.repeat(np.arange(fields), rng.poisson(self.mean_beacons, fields))

        power = np.zeros((fields, measured))
        rows = max(1, _BLOCK_PAIRS // max(len(slots), self.scenario.sectors))
        for start in range(0, len(field_of_beacon), rows):
            if stop.is_set():
                break
            owners = field_of_beacon[start : start + rows]
            offsets = np.take(sensors, owners, axis=1)
            offsets -= self._scatter(rng, len(owners), 1)
            rotations = rng.random((len(owners), 1), dtype=np.float32)
            delivered = self._delivered(offsets.astype(np.float32), rotations, is_real[owners], measured)
            if spread := shadow_spread(self.scenario):
                delivered *= shadow_factors(spread, rng.standard_normal(delivered.shape, dtype=np.float32))
            firsts = np.flatnonzero(np.diff(owners, prepend=-1))
            power[owners[firsts]] += np.add.reduceat(delivered, firsts, axis=0)
        return power

    def _delivered(self, offsets: Floats, rotations: Floats, is_real: Flags, measured: int) -> Floats:
        """What each beacon (a row) sends to each measured sensor of its field, once it has steered."""
        sectors = self.scenario.sectors
        step_m = self.side_m / _STEPS
        east, north = offsets
        squares = east * east
        squares += north * north

        inside = np.flatnonzero((squares <= np.float32(min(self.reach_m / step_m, _STEPS) ** 2)) & is_real)
        beacon = inside // east.shape[1]
        sector = _sector(east.ravel()[inside], north.ravel()[inside], rotations[beacon, 0], sectors)
        counts = np.bincount(beacon * sectors + sector, minlength=len(east) * sectors)
        gains = sector_gains(self.scenario, counts.reshape(-1, sectors)).astype(np.float32)

        facing = _sector(east[:, :measured].copy(), north[:, :measured].copy(), rotations, sectors)
        facing += np.arange(len(east), dtype=np.int32)[:, None] * sectors
        flat_steps = self.scenario.reference_distance_m / step_m
        if gap_steps := height_gap_m(self.scenario) / step_m:
            squares[:, :measured] += np.float32(gap_steps**2)
        # The link's path gain, in single precision and from the squares, which is several times faster.
        log_path = np.log(np.maximum(squares[:, :measured] * np.float32(flat_steps**-2), np.float32(1)))
        log_path *= np.float32(-self.scenario.alpha / 2)
        underflows = self.scenario.alpha * math.log10((_STEPS + gap_steps) / flat_steps) > _FLOAT32_DECADES
        path: Floats = np.exp(log_path.astype(float) if underflows else log_path)
        path *= np.take(gains, facing)
        return path

    def _scatter(self, rng: np.random.Generator, *shape: int) -> Ints:
        """East and north, uniform on the extent."""
        if not self.scenario.floor_m:
            return rng.integers(-_STEPS // 2, _STEPS // 2, (2, *shape), dtype=np.int32)
        ends = (math.ceil(_STEPS * (length_m / self.side_m) / 2) for length_m in self.extent_m)
        return np.array([rng.integers(-end, end, shape, dtype=np.int32) for end in ends])


def _sector(east: Floats, north: Floats, rotations: Floats, sectors: int) -> Ints:
    """The sector that holds each direction, with rotations in turns.

    A polynomial stands in for arctan2, which costs more than all the rest of the simulation. In the first
    quadrant the angle is 45° + arctan((north - east) / (north + east)), and that ratio lies in [-1, 1].
    """
    across = np.abs(north)
    along = np.abs(east)
    ratio = across - along
    across += along
    across += np.float32(1e-9)  # far under one step; it avoids 0/0 straight under a beacon
    ratio /= across  # the tangent of the angle from the quadrant's diagonal
    square = np.multiply(ratio, ratio, out=along)
    turns = np.full_like(ratio, ARCTAN_SERIES[0] / math.tau)
    for coefficient in ARCTAN_SERIES[1:]:
        turns *= square
        turns += np.float32(coefficient / math.tau)
    turns *= ratio
    # Unfold the quadrant: first about the north axis, then about the east axis.
    turns -= np.float32(0.125)
    np.copysign(turns, east, out=turns)
    np.subtract(np.float32(0.25), turns, out=turns)
    np.copysign(turns, north, out=turns)
    turns += rotations + np.float32(1)
    turns -= np.floor(turns)
    turns *= np.float32(sectors * _JUST_UNDER_ONE)
    return turns.astype(np.int32)
