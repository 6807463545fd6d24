"""A table of positions, with what its format says outside the rows."""

from collections.abc import Callable
from dataclasses import dataclass

from adwpt_cli.core.arrays import Floats
from adwpt_cli.inputs.tables.table import Table


@dataclass(frozen=True)
class PositionTable:
    table: Table
    on_map: Callable[[Floats], Floats] | None = None
    """From longitude and latitude back to the projected map that the file was in."""
    may_be_local: bool = False
    """True of GeoJSON that was taken for degrees only because it names no reference system."""
    is_saved: bool = False
    has_one_radius: bool = False
    """True of a saved result whose beacons had a common radius."""
