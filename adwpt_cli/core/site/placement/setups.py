"""The first step of a placement: which setups to try. A setup is a mount, a rotation and a charging radius."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.arrays import Flags, Floats, Ints
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.patterns import soft_beamwidth_deg
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Layout, Nodes, length_tolerance_m
from adwpt_cli.core.site.links import directions

_SMALL_PAIRS = 2000
"""With no more mounts × sensors than this, and few sensors, every whole degree and every radius is tried."""
_ROTATIONS = {1000: 24, 3000: 12, 20_000: 6, math.inf: 3}
"""The rotations to try on each mount, for up to so many mounts."""
_BLURRED_ROTATIONS, _FEW_MOUNTS = 6, 1000
"""Errors and a sensor spread together blur what finer turns could gain, so then only a few mounts get those."""
_STEERING_SENSORS = 64
"""Radii are tried out to this many sensors. Farther out, beams hardly differ from those nearer or from none."""
_STEPS = (1, 2, 3, 4, 5, 6, 7, 10, 16, 26, 42, 64)
"""Which changes of the beams are tried, counting outward."""
_LEAST_INTERVAL_M = 0.02
"""Places are given to the centimetre, so a radius needs that much room to each side."""
_SAFE_DEVIATIONS = 3.5
_BLOCK_VALUES = 2**20


class Change(IntEnum):
    """To an installed beacon, by the work that it takes. A turned one may get a new radius too."""

    NONE, RADIUS, AIM = range(3)


@dataclass(frozen=True)
class Mounts:
    """The places open to beacons. Those of the installed beacons come first, and are always used."""

    positions_m: Floats
    installed_count: int
    holds_rotation: Flags
    rotations_deg: Floats
    holds_radius: Flags
    radii_m: Floats
    """A rotation or a radius counts only where it is held, or is an installed beacon's."""
    min_spacing_m: float
    """In the plan, between a new beacon and any other."""
    wall_gains: Floats | None = None
    """By mount and sensor."""
    has_set_radii: bool = False
    """True if the installed beacons have radii, so that another is a change."""

    def __len__(self) -> int:
        return len(self.positions_m)

    def changes(self, setups: "Setups") -> Ints:
        """The `Change` that each setup takes. A new beacon takes none."""
        is_turned = setups.rotations_deg != self.rotations_deg[setups.mounts]
        is_reset = self.has_set_radii & (setups.radii_m != self.radii_m[setups.mounts])
        return np.where(setups.mounts < self.installed_count, np.where(is_turned, Change.AIM, is_reset), Change.NONE)

    def layout(self, sensors: Nodes, setups: "Setups", ids: tuple[str, ...], has_heights: bool) -> Layout:
        beacons = Nodes(ids, self.positions_m[setups.mounts], setups.rotations_deg, has_heights)
        return Layout(sensors, beacons, None if self.wall_gains is None else self.wall_gains[setups.mounts])


@dataclass(frozen=True)
class Setups:
    mounts: Ints
    rotations_deg: Floats
    radii_m: Floats

    def __len__(self) -> int:
        return len(self.mounts)

    def __getitem__(self, chosen: Ints | Flags | slice) -> "Setups":
        return Setups(self.mounts[chosen], self.rotations_deg[chosen], self.radii_m[chosen])


def joined(parts: list[Setups]) -> Setups:
    return Setups(
        np.concatenate([part.mounts for part in parts]),
        np.concatenate([part.rotations_deg for part in parts]),
        np.concatenate([part.radii_m for part in parts]),
    )


def setups_to_try(scenario: Scenario, sensors_m: Floats, mounts: Mounts) -> Setups:
    """In the order of the mounts. On each, the least change comes first, and then the radii with the most room."""
    is_small = len(mounts) * len(sensors_m) <= _SMALL_PAIRS and len(sensors_m) <= _STEERING_SENSORS
    turned = _turned(scenario, mounts, is_small)
    is_free = ~mounts.holds_radius[turned.mounts]
    free_mounts = np.flatnonzero(~mounts.holds_radius)
    omni = Setups(free_mounts, mounts.rotations_deg[free_mounts], np.zeros(len(free_mounts)))
    adjusted = free_mounts[(free_mounts < mounts.installed_count) & mounts.has_set_radii]
    parts = [turned[~is_free], omni, Setups(adjusted, mounts.rotations_deg[adjusted], mounts.radii_m[adjusted])]
    rooms_m = [np.full(len(part), np.inf) for part in parts]
    free = turned[is_free]
    tree = KDTree(sensors_m)
    size = max(1, _BLOCK_VALUES // (_STEERING_SENSORS * scenario.sectors))
    for first in range(0, len(free), size):
        steered, room_m = _at_each_step(scenario, tree, mounts.positions_m, free[first : first + size], is_small)
        parts.append(steered)
        rooms_m.append(room_m)
    setups = joined(parts)
    return setups[np.lexsort((-np.concatenate(rooms_m), mounts.changes(setups), setups.mounts))]


def _turned(scenario: Scenario, mounts: Mounts, is_small: bool) -> Setups:
    """Each mount at each rotation that is tried there. Turning by a whole sector changes nothing."""
    degrees = math.ceil(360 / scenario.sectors)
    is_installed = np.arange(len(mounts)) < mounts.installed_count
    usual = np.where(is_installed, _rotations(scenario, mounts.installed_count), _rotations(scenario, len(mounts)))
    is_even = scenario.sectors == 1 and soft_beamwidth_deg(scenario) is None
    stays = mounts.holds_rotation | (mounts.holds_radius & (mounts.radii_m == 0)) | is_even
    counts = np.where(stays, 0, degrees if is_small else np.minimum(degrees, usual))
    mount, turn = np.nonzero(np.arange(counts.max()) < counts[:, None])
    unturned = np.flatnonzero(stays | is_installed)
    rotations_deg: Floats = np.append(mounts.rotations_deg[unturned], 1.0 * (turn * degrees // counts[mount]))
    mount = np.append(unturned, mount)
    return Setups(mount, rotations_deg, mounts.radii_m[mount])[np.argsort(mount, kind="stable")]


def _rotations(scenario: Scenario, mount_count: int) -> int:
    usual = next(rotations for most, rotations in _ROTATIONS.items() if mount_count <= most)
    is_blurred = has_errors(scenario) and scenario.sensor_spread_db and mount_count > _FEW_MOUNTS
    return min(usual, _BLURRED_ROTATIONS) if is_blurred else usual


def _at_each_step(
    scenario: Scenario, sensors: KDTree, mounts_m: Floats, turned: Setups, is_small: bool
) -> tuple[Setups, Floats]:
    """A radius for each step of the beams, as the nearest sensors come into range one by one, and the step's width."""
    antenna = antenna_of(scenario)
    tolerance_m = length_tolerance_m(sensors.data, mounts_m)
    count = min(sensors.n, _STEERING_SENSORS)
    mounts, of_setup = np.unique(turned.mounts, return_inverse=True)
    distances_m, nearest = sensors.query(mounts_m[mounts], range(1, count + 2))
    if count == sensors.n:  # past the last sensor, any radius does
        distances_m[:, -1] = 2 * distances_m[:, -2] + 1
    east_m, north_m = (sensors.data[nearest[:, :count], axis] - mounts_m[mounts, axis, None] for axis in (0, 1))
    facing = antenna.facing(directions(east_m, north_m, tolerance_m)[of_setup], turned.rotations_deg[:, None])
    counts = np.cumsum(antenna.sector(facing)[..., None] == np.arange(scenario.sectors), axis=1)
    levels = antenna.levels(counts)
    omni_levels = antenna.levels(np.zeros(scenario.sectors, int))
    is_steered = (levels != omni_levels).any(axis=2)
    changes_beams = np.column_stack([is_steered[:, 0], (levels[:, 1:] != levels[:, :-1]).any(axis=2)])

    # A step runs from the sensor that changes the beams to the next one that does.
    setup, first = np.nonzero(changes_beams)
    is_last = np.diff(setup, append=len(turned)) > 0
    after = np.where(is_last, count, np.roll(first, -1))
    low_m, high_m = distances_m[of_setup[setup], first], distances_m[of_setup[setup], after]
    is_tried = is_small | np.isin(np.cumsum(changes_beams, axis=1)[setup, first], _STEPS)
    is_tried &= is_steered[setup, first] & (high_m - low_m >= (4 * tolerance_m if is_small else _LEAST_INTERVAL_M))
    steered = Setups(turned.mounts[setup], turned.rotations_deg[setup], _inside_m(scenario, low_m, high_m))
    return steered[is_tried], (high_m - low_m)[is_tried]


def _inside_m(scenario: Scenario, low_m: Floats, high_m: Floats) -> Floats:
    """The middle. With errors it goes no farther than it takes to hold the step's sensor, since others may stray in."""
    if not has_errors(scenario):
        return (low_m + high_m) / 2
    deviation_m = np.hypot((scenario.range_error or 0.0) * low_m, math.sqrt(2) * (scenario.position_error_m or 0.0))
    safe_m = low_m + np.maximum(_SAFE_DEVIATIONS * deviation_m, _LEAST_INTERVAL_M)
    radii_m: Floats = np.minimum((low_m + high_m) / 2, safe_m).round(2)
    return radii_m
