"""The matrix of powers for given mounts: a row for each rotation and charging radius that is worth trying."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.allocation import sector_gains
from adwpt_cli.core.arrays import Flags, Floats, Ints, Progress
from adwpt_cli.core.link import max_gain, path_gains, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import length_tolerance_m
from adwpt_cli.core.site.links import sectors_of, sight_lines
from adwpt_cli.core.site.placement.matrix import Matrix, Pick

_MAX_ENTRIES = 120_000_000
"""Of the matrix, at 4 bytes each."""
_BLOCK_VALUES = 2**21
_SMALL_PAIRS = 2000
"""With no more mounts × sensors than this, and few sensors, every whole degree and every radius is tried."""
_ROTATIONS, _LEAST_ROTATIONS = 6, 3
_USUAL_MOUNTS = 3000
"""Fewer mounts than this get more rotations, up to four times as many."""
_LEAST_COLUMNS, _COLUMNS_PER_MOUNT_SHARE = 320, 1000
"""A mount's columns are its nearest sensors: this many, or those of a thousand mounts' share of the floor."""
_STEERING_SENSORS = 64
"""Radii are tried out to this many sensors. Farther out, beams hardly differ from those nearer or from none."""
_STEPS = np.array([1, 2, 3, 4, 5, 6, 7, 10, 16, 26, 42, 64, 128, 256, 512])
"""Which changes of the beams are tried, counting outward."""
_LEAST_INTERVAL_M = 0.02
"""Places are given to the centimetre, so a radius needs that much room to each side."""
_ALIKE_MOUNTS = 100


@dataclass(frozen=True)
class Mounts:
    """The installed beacons come first, and keep their rotations."""

    positions_m: Floats
    installed_rotations_deg: Floats
    held_radii_m: Floats
    """NaN where the radius is free."""


@dataclass(frozen=True)
class Candidates:
    matrix: Matrix
    rotations_deg: Floats
    radii_m: Floats
    """Both by mount and row."""


class _Setups:
    """Arrays by mount and row: the rotation, the radius, the width of its interval, and each sector's gain."""

    def __init__(self, rotations_deg: Floats, radii_m: Floats, widths_m: Floats, gains: Floats) -> None:
        self.rotations_deg, self.radii_m, self.widths_m, self.gains = rotations_deg, radii_m, widths_m, gains

    def taken(self, rows: Ints) -> "_Setups":
        mounts = np.arange(len(rows))[:, None]
        return _Setups(*(each[mounts, rows] for each in (self.rotations_deg, self.radii_m, self.widths_m, self.gains)))


def candidates_of(scenario: Scenario, sensors_m: Floats, mounts: Mounts, progress: Progress) -> Candidates:
    return _Builder(scenario, sensors_m, mounts).built(progress)


class _Builder:
    def __init__(self, scenario: Scenario, sensors_m: Floats, mounts: Mounts) -> None:
        self._scenario, self._mounts = scenario, mounts
        self._sensors_m = np.ascontiguousarray(sensors_m.T)
        self._tolerance_m = length_tolerance_m(sensors_m, mounts.positions_m)
        count, sensors, sectors = len(mounts.positions_m), len(sensors_m), scenario.sectors
        self._is_small = count * sensors <= _SMALL_PAIRS and sensors <= _STEERING_SENSORS
        self._steering = min(sensors, _STEERING_SENSORS)
        most_steps = min(self._steering, sectors - 1) if scenario.allocation == "uniform" else self._steering
        self._steps = np.arange(1, most_steps + 1) if self._is_small else _STEPS[most_steps >= _STEPS]
        if not np.isnan(mounts.held_radii_m).any():
            self._steps = self._steps[:0]

        degrees = math.ceil(360 / sectors) if sectors > 1 and np.any(mounts.held_radii_m != 0) else 1
        turned = degrees if self._is_small else min(degrees, int(_ROTATIONS * np.clip(_USUAL_MOUNTS / count, 1, 4)))
        columns = min(sensors, max(_LEAST_COLUMNS, _COLUMNS_PER_MOUNT_SHARE * sensors // count))
        entries = count * max(len(self._steps), 1)
        turned = min(turned, max(_LEAST_ROTATIONS, _MAX_ENTRIES // (entries * columns)))
        self._columns = min(columns, _MAX_ENTRIES // (entries * turned + count))
        self._rotations_deg = np.floor(np.arange(turned) * degrees / turned)

    def built(self, progress: Progress) -> Candidates:
        positions_m, sensors = self._mounts.positions_m, self._sensors_m.shape[1]
        count, turned = len(positions_m), len(self._rotations_deg)
        shape = (count, turned * max(len(self._steps), 1) + 1)
        powers, usable = np.zeros((*shape, self._columns), np.float32), np.zeros(shape, bool)
        rotations_deg, radii_m, ceilings = np.zeros(shape), np.zeros(shape), np.zeros(sensors)
        columns = np.empty((count, self._columns), np.int32)
        size = max(
            1,
            _BLOCK_VALUES
            // max(sensors * turned, shape[1] * self._columns, turned * self._steering * self._scenario.sectors),
        )
        for first in range(0, count, size):
            block = slice(first, first + size)
            distance_m, turns = sight_lines(positions_m[block], self._sensors_m, self._tolerance_m)
            omni = self._omni(distance_m)
            ceilings += max_gain(self._scenario) * omni.sum(axis=0)
            setups = self._setups(np.arange(count)[block], distance_m, turns)
            columns[block] = np.sort(np.argpartition(distance_m, self._columns - 1, axis=1)[:, : self._columns])
            turns, omni = (np.take_along_axis(each, columns[block], axis=1)[:, None] for each in (turns, omni))
            facing = sectors_of(turns, setups.rotations_deg[:, :, None], self._scenario.sectors)
            rows = np.take_along_axis(setups.gains, facing, axis=2) * omni
            order, distinct = self._distinct_first(rows, setups.widths_m)
            setups, width = setups.taken(order), order.shape[1]
            # A power far over the threshold does no more, and its square must fit single precision.
            powers[block, :width] = np.minimum(rows[np.arange(len(rows))[:, None], order], 1e12)
            usable[block, :width], rotations_deg[block, :width] = distinct, setups.rotations_deg
            radii_m[block, :width] = setups.radii_m
            progress(min(1.0, (first + size) / count))

        def whole_row(pick: Pick) -> Floats:
            (distance_m,), (turns,) = sight_lines(positions_m[pick[0], None], self._sensors_m, self._tolerance_m)
            facing = sectors_of(turns, np.array(rotations_deg[pick]), self._scenario.sectors)
            counts = np.bincount(facing[self._in_range(distance_m, radii_m[pick])], minlength=self._scenario.sectors)
            row: Floats = sector_gains(self._scenario, counts).take(facing) * self._omni(distance_m)
            return row

        tree, width = KDTree(positions_m), int(usable.sum(axis=1).max())
        matrix = Matrix(
            powers[:, :width],
            usable[:, :width],
            None if self._columns == sensors else columns,
            whole_row,
            ceilings,
            alike=tree.query(positions_m, list(range(1, min(_ALIKE_MOUNTS, count) + 1)))[1],
            best_mounts=tree.query(self._sensors_m.T)[1],
            fixed=len(self._mounts.installed_rotations_deg),
        )
        return Candidates(matrix, rotations_deg, radii_m)

    def _omni(self, distance_m: Floats) -> Floats:
        return unit_power_w(self._scenario) / self._scenario.threshold_w * path_gains(self._scenario, distance_m)

    def _in_range(self, distance_m: Floats, radii_m: Floats) -> Flags:
        inside: Flags = (distance_m <= radii_m + self._tolerance_m) & (radii_m > 0)
        return inside

    def _setups(self, mounts: Ints, distance_m: Floats, turns: Floats) -> _Setups:
        """First the omnidirectional setup, then each rotation's. One with a negative width does not exist."""
        scenario, installed_deg = self._scenario, self._mounts.installed_rotations_deg
        rotations_deg = np.tile(self._rotations_deg, (len(mounts), 1))
        is_installed = mounts < len(installed_deg)
        rotations_deg[is_installed] = installed_deg[mounts[is_installed], None]
        held_m = self._mounts.held_radii_m[mounts]
        shape = (*rotations_deg.shape, max(len(self._steps), 1))
        radii_m, widths_m, gains = np.zeros(shape), np.full(shape, -1.0), np.ones((*shape, scenario.sectors))
        if (free := np.isnan(held_m)).any() and len(self._steps):
            radii_m[free], widths_m[free], gains[free] = self._at_steps(
                distance_m[free], turns[free], rotations_deg[free]
            )
        for index in np.flatnonzero(~free).tolist():
            near_turns = turns[index, self._in_range(distance_m[index], held_m[index])]
            facing = sectors_of(near_turns, rotations_deg[index, :, None], scenario.sectors)
            counts = np.array([np.bincount(each, minlength=scenario.sectors) for each in facing])
            radii_m[index, :, 0], widths_m[index, :, 0], gains[index, :, 0] = (
                held_m[index],
                1.0,
                sector_gains(scenario, counts),
            )
        return _Setups(
            np.column_stack([rotations_deg[:, 0], np.repeat(rotations_deg, shape[2], axis=1)]),
            np.column_stack([np.zeros(len(mounts)), radii_m.reshape(len(mounts), -1)]),
            np.column_stack([np.where(free, np.inf, -1.0), widths_m.reshape(len(mounts), -1)]),
            np.pad(gains.reshape(len(mounts), -1, scenario.sectors), ((0, 0), (1, 0), (0, 0)), constant_values=1.0),
        )

    def _at_steps(self, distance_m: Floats, turns: Floats, rotations_deg: Floats) -> tuple[Floats, Floats, Floats]:
        """Radii, widths and gains by mount, rotation and step, as the nearest sensors come into range one by one."""
        scenario, count = self._scenario, self._steering
        order = np.argsort(distance_m, axis=1)[:, : count + 1]
        ends_m = np.take_along_axis(distance_m, order, axis=1)
        if ends_m.shape[1] == count:  # past the last sensor, any radius does
            ends_m = np.column_stack([ends_m, 2 * ends_m[:, -1] + 1])
        near_turns = np.take_along_axis(turns, order[:, :count], axis=1)
        facing = sectors_of(near_turns[:, None], rotations_deg[:, :, None], scenario.sectors)
        gains = sector_gains(scenario, np.cumsum(facing[..., None] == np.arange(scenario.sectors), axis=2))
        changes = np.cumsum((np.diff(gains, axis=2, prepend=1.0) != 0).any(axis=3), axis=2)
        # A step runs from the sensor that makes its change to the one that makes the next.
        starts, stops = (np.sum(changes[:, :, None] < (self._steps + more)[:, None], axis=3) for more in (0, 1))
        low_m, high_m = (np.take_along_axis(ends_m[:, None], each, axis=2) for each in (starts, stops))
        least_m = 4 * self._tolerance_m if self._is_small else _LEAST_INTERVAL_M
        widths_m = np.where(high_m - low_m >= least_m, high_m - low_m, -1.0)
        return (
            (low_m + high_m) / 2,
            widths_m,
            np.take_along_axis(gains, np.minimum(starts, count - 1)[..., None], axis=2),
        )

    def _distinct_first(self, rows: Floats, widths_m: Floats) -> tuple[Ints, Flags]:
        """An order of each mount's rows, and which of them count. Of equal rows, the widest interval wins."""
        marks = np.where(widths_m > 0, np.sum(rows * np.sqrt(np.arange(2.0, rows.shape[2] + 2)), axis=2), np.inf)
        order = np.lexsort((-widths_m, marks))
        marks = np.take_along_axis(marks, order, axis=1)
        distinct = np.isfinite(marks)
        distinct[:, 1:] &= marks[:, 1:] != marks[:, :-1]
        first = np.argsort(~distinct, axis=1, kind="stable")
        return np.take_along_axis(order, first, axis=1), np.take_along_axis(distinct, first, axis=1)
