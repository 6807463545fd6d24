"""The geometry of every beacon-sensor pair on a site: distance, direction and gain."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from adwpt_cli.core.antenna import Facing, antenna_of
from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.link import link_gains, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Layout

HELD_PAIRS = 20_000_000
"""The most pairs in memory at once, at 18 to 24 bytes each. Larger sites compute their geometry again."""
_BLOCK_PAIRS = 2**16


class Geometry(NamedTuple):
    """A row for each beacon and a column for each sensor."""

    distance_m: Floats
    facing: Facing
    """As the antenna counts it."""
    omni_power_w: Floats


class Links:
    """`progress` follows each pass that has to compute the geometry again."""

    def __init__(self, layout: Layout, scenario: Scenario, progress: Progress = no_progress) -> None:
        self.layout = layout
        self.scenario = scenario
        self._progress = progress
        self.beacon_count = len(layout.beacons)
        self.sensor_count = len(layout.sensors)
        self.tolerance_m = layout.tolerance_m
        self.antenna = antenna_of(scenario)
        self._sensors_m = np.ascontiguousarray(layout.sensors.positions_m.T)

    @cached_property
    def _held(self) -> Geometry | None:
        return self._assembled(slice(None)) if self.beacon_count * self.sensor_count <= HELD_PAIRS else None

    def by_beacon(self) -> Iterator[tuple[int, Geometry]]:
        """Each beacon's row, over all sensors."""
        for beacons in self._beacon_blocks(self.sensor_count):
            if self._held is None:
                self._progress(beacons.start / self.beacon_count)
                block = self._computed(beacons, slice(None))
            else:
                block = Geometry._make(part[beacons] for part in self._held)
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
        whole = Geometry._make(np.empty(shape, part.dtype) for part in self._computed(slice(1), slice(1)))
        for beacons in self._beacon_blocks(shape[1]):
            for target, part in zip(whole, self._computed(beacons, sensors), strict=True):
                target[beacons] = part
        return whole

    def _computed(self, beacons: slice, sensors: slice) -> Geometry:
        nodes = self.layout.beacons
        distance_m, turns = sight_lines(nodes.positions_m[beacons], self._sensors_m[:, sensors], self.tolerance_m)
        facing = self.antenna.facing(turns, nodes.rotations_deg[beacons, None])
        drops_m = nodes.positions_m[beacons, 2, None] - self._sensors_m[2, sensors]
        omni_power_w = unit_power_w(self.scenario) * link_gains(self.scenario, distance_m, drops_m)
        walls = self.layout.wall_gains
        return Geometry(distance_m, facing, omni_power_w if walls is None else omni_power_w * walls[beacons, sensors])


def sight_lines(beacons_m: Floats, sensors_m: Floats, tolerance_m: float) -> tuple[Floats, Floats]:
    """Each pair's distance and direction. `beacons_m` has a row for each node, and `sensors_m` a column."""
    east_m, north_m, up_m = sensors_m[:, None, :] - beacons_m.T[:, :, None]
    return np.sqrt(east_m * east_m + north_m * north_m + up_m * up_m), directions(east_m, north_m, tolerance_m)


def directions(east_m: Floats, north_m: Floats, tolerance_m: float) -> Floats:
    """In turns from east; NaN straight under the beacon."""
    plan_m = np.sqrt(east_m * east_m + north_m * north_m)
    # The nudge puts a sensor within the tolerance of a boundary into the sector that starts there.
    turns: Floats = (np.arctan2(north_m, east_m) + tolerance_m / np.maximum(plan_m, tolerance_m)) / math.tau
    turns[plan_m <= tolerance_m] = np.nan
    return turns
