"""A position file, or an array from Python, to a table."""

import os
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.drawings.features import read_json_positions
from adwpt_cli.inputs.drawings.gis_files import gis_files
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import display_name
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.columns import looks_like_header
from adwpt_cli.inputs.positions.node_layers import read_gis
from adwpt_cli.inputs.positions.packed import PACKED, with_plain_columns
from adwpt_cli.inputs.tables.choice import SHEET
from adwpt_cli.inputs.tables.formats import table_bytes, table_or_json
from adwpt_cli.inputs.tables.table import Table, Wanted, has_two_numbers, require_few_rows

Places: TypeAlias = str | os.PathLike[str] | ArrayLike
_ARRAY_HEADER = ["x (m)", "y (m)", "z (m)"]


def position_table(places: Places, reading: Reading, kind: str, max_rows: int) -> PositionTable:
    """`kind` is what a row is: `sensor`, `beacon` or `mount`."""
    is_header = partial(looks_like_header, choice=reading.choice)
    wanted = Wanted(kind, is_header, "coordinates", "columns x and y, or lat and lon", PACKED.fullmatch, max_rows)
    wanted = replace(wanted, sheets=reading.where.get(SHEET, ()), prefix=reading.prefix)
    if not isinstance(places, str | os.PathLike):
        return PositionTable(_array_table(places, wanted))
    path = os.fspath(places)
    data, name = table_bytes(path), display_name(path)
    if files := gis_files(data, path, name):
        return read_gis(files, name, wanted, reading)
    content = table_or_json(data, name, wanted)
    if isinstance(content, Table):
        source = PositionTable(content)
    else:
        source = read_json_positions(content.document, name, wanted, reading)
        source.table.encoding_was_guessed = content.encoding_was_guessed
    if (table := source.table).rows:
        with_plain_columns(table, is_header(table.header) if table.header else has_two_numbers(table.rows[0][1]))
    return source


def _array_table(places: ArrayLike, wanted: Wanted) -> Table:
    """As text, so that an array passes the same checks as a file. A float's repr loses no digit."""
    kind, name = wanted.item, f"the array of {wanted.item}s"
    try:
        positions_m = np.asarray(places, dtype=float)
    except (TypeError, ValueError):
        positions_m = np.empty(0)
    if positions_m.ndim != 2 or positions_m.shape[1] not in (2, 3):
        raise BadInputError(f"{name} is not a table of numbers; give a row of x, y or x, y, z for each {kind}")
    require_few_rows(name, len(positions_m), wanted.item, wanted.max_rows)
    rows = [(number, list(map(repr, row))) for number, row in enumerate(positions_m.tolist(), 1)]
    return Table(name, _ARRAY_HEADER[: positions_m.shape[1]], rows, "row")
