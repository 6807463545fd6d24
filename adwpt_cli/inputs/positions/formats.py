"""A position file, or an array from Python, to a table."""

import os
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.files import display_name
from adwpt_cli.inputs.positions.columns import looks_like_header
from adwpt_cli.inputs.positions.geojson import read_json_positions
from adwpt_cli.inputs.tables.formats import read_table, table_bytes
from adwpt_cli.inputs.tables.headings import Choice
from adwpt_cli.inputs.tables.table import Table, Wanted

Places: TypeAlias = str | os.PathLike[str] | ArrayLike
_ARRAY_HEADER = ["x (m)", "y (m)", "z (m)"]


def position_table(places: Places, choice: Choice, kind: str) -> Table:
    """`kind` is what a row is: `sensor` or `beacon`."""
    if not isinstance(places, str | os.PathLike):
        return _array_table(places, kind)
    path = os.fspath(places)
    wanted = Wanted(kind, partial(looks_like_header, choice=choice), "coordinates", "columns x and y, or lat and lon")
    return read_table(table_bytes(path), display_name(path), wanted, read_json_positions)


def _array_table(places: ArrayLike, kind: str) -> Table:
    """As text, so that an array passes the same checks as a file. A float's repr loses no digit."""
    name = f"the array of {kind}s"
    try:
        positions_m = np.asarray(places, dtype=float)
    except (TypeError, ValueError):
        positions_m = np.empty(0)
    if positions_m.ndim != 2 or positions_m.shape[1] not in (2, 3):
        raise BadInputError(f"{name} is not a table of numbers; give a row of x, y or x, y, z for each {kind}")
    rows = [(number, list(map(repr, row))) for number, row in enumerate(positions_m.tolist(), 1)]
    return Table(name, _ARRAY_HEADER[: positions_m.shape[1]], rows, "row")
