"""Beacons and sensors at known places, in metres."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.limits import require_site_size

_CLEAR_M = 1e-6


@dataclass(frozen=True)
class Nodes:
    ids: tuple[str, ...]
    positions_m: Floats
    """One row of x, y, z for each node. z is 0 where no heights are known."""
    rotations_deg: Floats
    has_heights: bool
    radii_m: Floats | None = None
    """Beacons' own charging radii."""

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def extent_m(self) -> tuple[float, float]:
        return float(np.ptp(self.positions_m[:, 0])), float(np.ptp(self.positions_m[:, 1]))

    def outside_m(self, plan_m: Floats) -> Floats:
        """How far each of those points lies outside the upright rectangle around these nodes."""
        low_m, high_m = self.positions_m[:, :2].min(axis=0), self.positions_m[:, :2].max(axis=0)
        return np.asarray(np.hypot(*(plan_m - plan_m.clip(low_m, high_m)).T))


@dataclass(frozen=True)
class Layout:
    sensors: Nodes
    beacons: Nodes
    wall_gains: Floats | None = None
    """By beacon and sensor, the share of the power that the walls let through."""

    def __post_init__(self) -> None:
        require_site_size(len(self.beacons), len(self.sensors))

    @property
    def tolerance_m(self) -> float:
        return length_tolerance_m(self.sensors.positions_m, self.beacons.positions_m)

    @property
    def area_m2(self) -> float:
        """Of the least upright rectangle around all nodes."""
        plan_m = np.vstack([self.sensors.positions_m, self.beacons.positions_m])[:, :2]
        return float(np.prod(np.ptp(plan_m, axis=0)))


def length_tolerance_m(*positions_m: Floats) -> float:
    """Lengths closer than this are equal. It grows with the rounding of large map coordinates."""
    return 1e-9 + 2e-15 * max(float(np.abs(each).max()) for each in positions_m)


def rounded_radius_m(radius_m: float, low_m: float = 0.0, high_m: float | None = None) -> float:
    """To the centimetre, or with as few more digits as keep it well inside its interval."""
    for decimals in range(2, 7):
        if low_m + _CLEAR_M < (rounded_m := round(radius_m, decimals)) < (high_m or math.inf) - _CLEAR_M:
            return rounded_m
    return radius_m


def grid_shape(extent_m: Iterable[float], spacing_m: float) -> tuple[int, int]:
    """The columns and rows of the fewest square cells that cover it."""
    columns, rows = (max(1, math.ceil(side_m / spacing_m - 1e-9)) for side_m in extent_m)
    return columns, rows


def require_grid_size(extent_m: Iterable[float], spacing_m: float, sensors: int) -> None:
    fix = f"give a --beacon-grid wider than {spacing_m:g} m, or --units if the file is not in metres"
    require_site_size(math.prod(grid_shape(extent_m, spacing_m)), sensors, fix)


def beacon_grid(sensors: Nodes, spacing_m: float, height_m: float | None) -> Nodes:
    """The cells are centred on the sensors, with a beacon in the middle of each."""
    require_grid_size(sensors.extent_m, spacing_m, len(sensors))
    columns, rows = grid_shape(sensors.extent_m, spacing_m)
    centre_m = (sensors.positions_m.min(axis=0) + sensors.positions_m.max(axis=0)) / 2
    east_m, north_m = np.meshgrid(
        centre_m[0] + spacing_m * (np.arange(columns) - (columns - 1) / 2),
        centre_m[1] + spacing_m * (np.arange(rows) - (rows - 1) / 2),
    )
    count = columns * rows
    positions_m = np.column_stack([east_m.ravel(), north_m.ravel(), np.full(count, height_m or 0.0)])
    ids = tuple(f"B{number}" for number in range(1, count + 1))
    return Nodes(ids, positions_m, np.zeros(count), height_m is not None)
