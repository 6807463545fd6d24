"""All that the search knows: a row for each setup, and which rows exclude each other."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.arrays import Floats, Ints, Progress, joined_ranges
from adwpt_cli.core.link import sensor_spread
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.placement.rows import Rows
from adwpt_cli.core.site.placement.setups import Mounts, Setups, joined

Picks = tuple[int, ...]
"""A row for each beacon, the installed ones first."""

_MAX_ENTRIES = 160_000_000
"""Of the matrix, at 4 bytes each."""
_LEAST_COLUMNS, _COLUMNS_PER_MOUNT_SHARE = 320, 1000
"""A mount's columns are the sensors that it serves best: this many, or a thousand mounts' share of them."""
_BLOCK_VALUES = 2**17
_ALIKE_MOUNTS = 100
_LEAST_MOUNTS_A_STEP = 4
_KEPT_VALUES = 2**24


@dataclass(frozen=True)
class Matrix:
    setups: Setups
    """One for each row, in the order of the mounts."""
    moments: Floats
    """By moment, row and column, in single precision."""
    columns: Ints | None
    """On a large floor, a mount has columns only for the sensors that it serves best. None if it has all."""
    whole_row: Callable[[int], Floats]
    """One row's moments over all sensors."""
    first_rows: Ints
    """Where each mount's rows start, and where the last one's end."""
    ceilings: Floats
    """For each sensor, a bound on what all mounts together can give it."""
    alike: Ints
    """For each mount, others that serve much the same sensors, the most alike first."""
    best_mounts: Ints
    """For each sensor, the mount that serves it best."""
    crowded_by: Callable[[int], Ints]
    """The mounts that a beacon on this one rules out, its own among them."""
    installed_count: int
    """The first this many mounts always hold a beacon."""
    changes: Ints
    """For each row, the change that it takes of an installed beacon."""
    sensor_spread: float

    @property
    def sensor_count(self) -> int:
        return len(self.ceilings)

    @property
    def mount_count(self) -> int:
        return len(self.alike)

    @property
    def entries_a_mount(self) -> float:
        return int(self.moments.shape[2]) * len(self.setups) / self.mount_count

    def mounts_holding(self, entries: int) -> int:
        """How many mounts to look at in one step."""
        return min(max(_LEAST_MOUNTS_A_STEP, int(entries / self.entries_a_mount)), self.mount_count)

    def totals(self, picks: Picks) -> Floats:
        """By moment and sensor."""
        totals: Floats = np.sum([self.whole_row(row) for row in picks], axis=0, dtype=float)
        return totals

    def rows_of(self, mounts: Ints) -> tuple[Ints, Ints]:
        """All their rows, and how many each has."""
        counts = self.first_rows[mounts + 1] - self.first_rows[mounts]
        return joined_ranges(self.first_rows[mounts], counts), counts


def matrix_of(scenario: Scenario, sensors_m: Floats, mounts: Mounts, setups: Setups, progress: Progress) -> Matrix:
    rows = Rows(scenario, sensors_m, mounts)
    sensors = len(sensors_m)
    wanted_columns = max(_LEAST_COLUMNS, _COLUMNS_PER_MOUNT_SHARE * sensors // len(mounts))
    width = min(sensors, wanted_columns, _MAX_ENTRIES // (len(setups) * rows.moment_count))
    moments = np.empty((rows.moment_count, len(setups), width), np.float32)
    columns = np.empty((len(mounts), width), np.int32)
    omni_sums = np.zeros(sensors)
    best_powers = np.zeros(sensors)
    best_mounts = np.zeros(sensors, int)
    kept: list[Setups] = []
    filled = 0
    values_a_mount = max(sensors, len(setups) // len(mounts) * max(width, rows.draws * scenario.sectors))
    size = max(1, _BLOCK_VALUES // values_a_mount)
    for first in range(0, len(mounts), size):
        block = slice(first, first + size)
        sight = rows.sight(block)
        omni_sums += sight.omni_powers.sum(axis=0)
        is_better = sight.omni_powers.max(axis=0) > best_powers
        best_powers[is_better] = sight.omni_powers.max(axis=0)[is_better]
        best_mounts[is_better] = first + sight.omni_powers.argmax(axis=0)[is_better]
        columns[block] = np.sort(np.argpartition(-sight.omni_powers, width - 1, axis=1)[:, :width])
        own = setups[slice(*np.searchsorted(setups.mounts, (first, first + size)))]
        own_moments = rows.moments(replace(own, mounts=own.mounts - first), sight, sight.of(columns[block]))
        distinct = _distinct(own.mounts, own_moments[0])
        moments[:, filled : filled + len(distinct)] = own_moments[:, distinct]
        kept.append(own[distinct])
        filled += len(distinct)
        progress(min(1.0, (first + size) / len(mounts)))
    setups = joined(kept)

    @lru_cache(_KEPT_VALUES // sensors)
    def computed_row(row: int) -> Floats:
        sight = rows.sight(setups.mounts[row, None])
        return rows.moments(replace(setups[row : row + 1], mounts=np.zeros(1, int)), sight, sight)[:, 0]

    return Matrix(
        setups,
        moments,
        None if width == sensors else columns,
        (lambda row: moments[:, row]) if width == sensors else computed_row,
        np.searchsorted(setups.mounts, np.arange(len(mounts) + 1)),
        antenna_of(scenario).beam_gain * omni_sums,
        KDTree(mounts.positions_m).query(mounts.positions_m, range(1, min(_ALIKE_MOUNTS, len(mounts)) + 1))[1],
        best_mounts,
        _crowding(mounts),
        mounts.installed_count,
        mounts.changes(setups),
        sensor_spread(scenario),
    )


def _distinct(mounts: Ints, powers: Floats) -> Ints:
    """The first of each mount's equal rows. Those are known by a sum with irregular weights."""
    fingerprints = np.einsum("ij,j->i", powers, np.sqrt(np.arange(2.0, powers.shape[1] + 2)))
    return np.sort(np.unique(mounts + 1j * fingerprints, return_index=True)[1])


def _crowding(mounts: Mounts) -> Callable[[int], Ints]:
    tree = KDTree(mounts.positions_m[:, :2])
    reach_m = mounts.min_spacing_m - 1e-6

    @lru_cache(2**12)
    def crowded_by(mount: int) -> Ints:
        return np.array(tree.query_ball_point(tree.data[mount], reach_m) if reach_m > 0 else [mount])

    return crowded_by
