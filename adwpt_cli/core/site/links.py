"""The geometry of every beacon-sensor pair on a site: distance, sector and path gain."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints, Progress, no_progress
from adwpt_cli.core.link import path_gains, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Layout

HELD_PAIRS = 20_000_000
"""The most pairs in memory at once, at 18 bytes each. Larger sites compute their geometry again."""
_BLOCK_PAIRS = 2**16


class Geometry(NamedTuple):
    """A row for each beacon and a column for each sensor."""

    distance_m: Floats
    sector: Ints
    omni_power_w: Floats


class Links:
    """`progress` follows each pass that has to compute the geometry again."""

    def __init__(self, layout: Layout, scenario: Scenario, progress: Progress = no_progress) -> None:
        self.layout, self.scenario, self._progress = layout, scenario, progress
        self.beacon_count, self.sensor_count = len(layout.beacons), len(layout.sensors)
        self.tolerance_m = layout.tolerance_m
        self._sensors_m = np.ascontiguousarray(layout.sensors.positions_m.T)
        fits = self.beacon_count * self.sensor_count <= HELD_PAIRS
        self._held = self._assembled(slice(None)) if fits else None

    def by_beacon(self) -> Iterator[tuple[int, Geometry]]:
        """Each beacon's row, over all sensors."""
        for beacons in self._beacon_blocks(self.sensor_count):
            if self._held is None:
                self._progress(beacons.start / self.beacon_count)
                block = self._computed(beacons, slice(None))
            else:
                block = Geometry(*(part[beacons] for part in self._held))  # type: ignore[arg-type]
            for beacon, row in enumerate(zip(*block, strict=True), beacons.start):
                yield beacon, Geometry(*row)

    def by_sensor_group(self) -> Iterator[Geometry]:
        """All beacons, over as many sensors at a time as memory allows."""
        if self._held is not None:
            yield self._held
            return
        group = max(1, HELD_PAIRS // self.beacon_count)
        for first in range(0, self.sensor_count, group):
            yield self._assembled(slice(first, first + group))

    def _beacon_blocks(self, sensors: int) -> list[slice]:
        rows = max(1, _BLOCK_PAIRS // sensors)
        return [slice(first, first + rows) for first in range(0, self.beacon_count, rows)]

    def _assembled(self, sensors: slice) -> Geometry:
        shape = (self.beacon_count, self._sensors_m[:, sensors].shape[1])
        whole = Geometry(np.empty(shape), np.empty(shape, np.int16), np.empty(shape))
        for beacons in self._beacon_blocks(shape[1]):
            for target, part in zip(whole, self._computed(beacons, sensors), strict=True):
                target[beacons] = part
        return whole

    def _computed(self, beacons: slice, sensors: slice) -> Geometry:
        nodes = self.layout.beacons
        distance_m, turns = sight_lines(nodes.positions_m[beacons], self._sensors_m[:, sensors], self.tolerance_m)
        sector = sectors_of(turns, nodes.rotations_deg[beacons, None], self.scenario.sectors)
        return Geometry(distance_m, sector, unit_power_w(self.scenario) * path_gains(self.scenario, distance_m))


def sight_lines(beacons_m: Floats, sensors_m: Floats, tolerance_m: float) -> tuple[Floats, Floats]:
    """Each pair's distance, and its direction in turns from east; NaN straight under the beacon.

    `beacons_m` has a row for each beacon, and `sensors_m` a column for each sensor.
    """
    east_m, north_m, up_m = sensors_m[:, None, :] - beacons_m.T[:, :, None]
    plan_m2 = east_m * east_m + north_m * north_m
    plan_m = np.sqrt(plan_m2)
    # The nudge puts a sensor within the tolerance of a boundary into the sector that starts there.
    turns = (np.arctan2(north_m, east_m) + tolerance_m / np.maximum(plan_m, tolerance_m)) / math.tau
    turns[plan_m <= tolerance_m] = np.nan
    return np.sqrt(plan_m2 + up_m * up_m), turns


def sectors_of(turns: Floats, rotations_deg: Floats, sectors: int) -> Ints:
    """A sensor straight under a beacon is in sector 0."""
    places = np.floor((turns - (rotations_deg % 360) / 360) * sectors)
    places[np.isnan(places)] = 0
    return places.astype(np.int16) % np.int16(sectors)
