"""A table of positions, with what its format says outside the rows."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, listed_whole
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.tables.table import MAX_ROWS, Table, require_few_rows

Places: TypeAlias = str | os.PathLike[str] | ArrayLike
Opened: TypeAlias = dict[str, tuple["PositionTable", Reading]]
"""By the kind of file."""


@dataclass
class PositionTable(Table):
    on_map: Callable[[Floats], Floats] | None = None
    """From longitude and latitude back to the projected map that the file was in."""
    may_be_local: bool = False
    """True of shapes that were taken for degrees though they name no reference system, or are too wide for a site."""
    span_deg: float = 0.0
    """Of shapes in degrees."""
    encoding_was_guessed: bool = False
    saved: Mapping[str, Any] | None = None
    """The figures of a saved result."""
    unit: tuple[str, float] | None = None
    """A drawing's own unit, by its name and in metres."""
    layers: tuple[str, ...] = ()
    other_layers: tuple[str, ...] = ()
    """The layers that were read, and those with such shapes that were not."""

    @classmethod
    def of(cls, table: Table) -> "PositionTable":
        return cls(**vars(table))

    @property
    def is_own_list(self) -> bool:
        """True of what adwpt wrote: a saved result, or an installer's list."""
        return self.saved is not None or {"x_m", "y_m", "charging_radius_m", "lit_bearings_deg"} <= set(self.header)

    def note_layers(self, read: tuple[str, ...], left_out: tuple[str, ...]) -> None:
        self.layers = read
        self.other_layers = left_out
        if left_out:
            self.notes.append(f"Read the layer {listed_whole(read)}, and left out {listed_whole(left_out)}.")


def array_table(places: Places, name: str, header: list[str], widths: Collection[int], advice: str) -> PositionTable:
    """As text, so that an array passes the same checks as a file. A float's repr loses no digit."""
    try:
        values = np.asarray(places, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 2 or values.shape[1] not in widths:
        raise BadInputError(f"{name} is not a table of numbers; give {advice}")
    require_few_rows(name, len(values), "row", MAX_ROWS)
    rows = [(number, list(map(repr, row))) for number, row in enumerate(values.tolist(), 1)]
    return PositionTable(name, header[: values.shape[1]], rows, "row")
