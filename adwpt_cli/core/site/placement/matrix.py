"""All that the search knows. Each way to set up a beacon is one row of powers, in thresholds."""

from collections.abc import Callable
from dataclasses import dataclass

from adwpt_cli.core.arrays import Flags, Floats, Ints

Pick = tuple[int, int]
"""A mount, and one of its rows. A mount holds one beacon at most."""


@dataclass(frozen=True)
class Matrix:
    powers: Floats
    """By mount, row and column, in single precision."""
    usable: Flags
    """By mount and row, since some mounts have fewer rows than others."""
    columns: Ints | None
    """On a large floor, a mount has columns only for the sensors that it serves best. None if it has all."""
    whole_row: Callable[[Pick], Floats]
    """One row over all sensors, in double precision."""
    ceilings: Floats
    """For each sensor, a bound on what all mounts together can give it."""
    alike: Ints
    """For each mount, others that serve much the same sensors, the most alike first."""
    best_mounts: Ints
    """For each sensor, the mount that serves it best."""
    fixed: int
    """The first this many mounts always hold a beacon."""

    @property
    def sensor_count(self) -> int:
        return len(self.ceilings)
