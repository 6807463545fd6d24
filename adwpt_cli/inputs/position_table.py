"""A table of positions, with what its format says outside the rows."""

from collections.abc import Callable
from dataclasses import dataclass

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import Caution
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
    has_walls: bool = False
    """True of a saved result that was made with walls."""
    unit: tuple[str, float] | None = None
    """A drawing's own unit, by its name and in metres."""
    layers: tuple[str, ...] = ()
    other_layers: tuple[str, ...] = ()
    """The layers that were read, and those with points that were not."""
    warnings: tuple[Caution, ...] = ()

    @property
    def is_own_list(self) -> bool:
        """True of what adwpt wrote: a saved result, or an installer's list."""
        return self.is_saved or {"x_m", "y_m", "charging_radius_m", "lit_bearings_deg"} <= set(self.table.header or ())
