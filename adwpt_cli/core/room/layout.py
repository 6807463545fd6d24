"""Where a room's beacons hang, and how they are turned.

Rows run along the floor's longer side, which is its width if both are equal. Every beacon has a cell of the same area,
and hangs in its middle.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints

_TIE = 1e-12


@dataclass(frozen=True)
class EvenLayout:
    floor_m: tuple[float, float]
    count: int

    @property
    def runs_along_y(self) -> bool:
        return self.floor_m[1] > self.floor_m[0]

    @property
    def length_m(self) -> float:
        return max(self.floor_m)

    @property
    def breadth_m(self) -> float:
        return min(self.floor_m)

    @cached_property
    def rows(self) -> Ints:
        """The beacons in each row. There are as many rows as make a cell's diagonal shortest; of equals, the fewest."""
        choices = np.arange(1, self.count + 1)
        diagonals_m = np.hypot(self.length_m * choices / self.count, self.breadth_m / choices)
        row_count = int(choices[diagonals_m <= diagonals_m.min() * (1 + _TIE)][0])
        # The first k of R rows hold k n / R beacons, rounded to the nearest.
        held = (2 * np.arange(row_count + 1) * self.count + row_count) // (2 * row_count)
        return np.diff(held)

    @cached_property
    def along_and_across_m(self) -> Floats:
        """A column for each beacon. A row of m beacons has a strip that takes m / n of the breadth."""
        middles_m = self.breadth_m * (self.rows.cumsum() - self.rows / 2) / self.count
        along_m = np.concatenate([self.length_m * (np.arange(row) + 0.5) / row for row in self.rows])
        return np.array([along_m, middles_m.repeat(self.rows)])

    @property
    def x_and_y_m(self) -> Floats:
        return self.along_and_across_m[::-1] if self.runs_along_y else self.along_and_across_m

    def rotation_deg(self, sectors: int) -> float:
        """Of the first edge of sector 0, so that its middle points along the rows."""
        rows_deg = 90 if self.runs_along_y else 0
        return (rows_deg - 180 / sectors) % 360
