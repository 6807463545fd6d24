"""Each wall's loss and height."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.core.parameter import as_list
from adwpt_cli.core.scenario import PARAMETERS
from adwpt_cli.core.site.walls import Walls
from adwpt_cli.inputs.drawings.layers import LISTED_LAYERS
from adwpt_cli.inputs.file_options import Texts
from adwpt_cli.inputs.positions.columns import PLACE_ROLES, meaning
from adwpt_cli.inputs.positions.length_units import LengthUnits
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.roles import Role, columns_for, unit_refusal
from adwpt_cli.inputs.tables.table import Table, cell_at
from adwpt_cli.inputs.walls.segments import Lines, lengths_m

_LOSS = Role(
    "loss attenuation atten att dampfung (db)",
    ("db",),
    other_words="heat thermal sound acoustic noise rw stc reflection return gain specific coefficient",
    other_endings="id uid key pk fk no nr number index row record ref code name type kind class category source",
    is_ranked=False,
)
_HEIGHT = Role(
    "height hohe hoehe altura hauteur",
    PLACE_ROLES["z"].units,
    only_beside="wall wand rack shelf top total unconnected abovefloor aboveground agl value group properties tags",
)
_MATERIAL = Role("material kind type class category")
_USUAL_LOSSES = "3 to 5 dB for an ordinary wall, and 7 dB or more for a heavy one"


def parse_kinds(texts: Texts) -> dict[str, float]:
    """The loss by a material's or a layer's name, in lower case."""
    kinds = {}
    for text in as_list(texts):
        name, sign, loss = str(text).rpartition("=")
        if not (sign and name.strip()):
            raise BadInputError(f"--wall-kind {quoted(text)} is not understood; write NAME=DB, as in brick=7dB")
        loss_db = parse_quantity(PARAMETERS["wall_loss_db"], loss, f"--wall-kind {quoted(name)}: the loss")
        kinds[name.strip().casefold()] = PARAMETERS["wall_loss_db"].number(loss_db)
    return kinds


def walls_of(lines: Lines, kinds: Mapping[str, float]) -> Walls:
    """A wall with no loss from its kind or from its file has NaN."""
    table = lines.corners.file.table
    columns = _columns(lines, kinds)
    losses_db = _losses_db(table, columns["loss"]) if "loss" in columns else np.full(len(table.rows), np.nan)
    named = [index for index in (found_index(table, "layer"), columns.get("material")) if index is not None]
    names = [np.array(list(map(str.casefold, table.column(index)))) for index in named]
    for kind, loss_db in kinds.items():
        if not any(kind in column for column in names) and kind not in map(str.casefold, table.layers):
            raise _unknown_kind(lines, kind, named)
        for column in names:
            losses_db[column == kind] = loss_db
    heights_m = _heights_m(lines, columns["height"]) if "height" in columns else np.full(len(table.rows), np.inf)
    if columns:
        used = (f"{role}={quoted(table.heading(index) or index + 1)}" for role, index in columns.items())
        table.notes.append(f"Used the columns {', '.join(used)}.")
    return Walls(lines.segments_m, losses_db[lines.rows], heights_m[lines.rows])


def with_losses(lines: Lines, walls: Walls, usual_db: float | None) -> Walls:
    """`usual_db` serves each wall that has no loss yet."""
    lacks_loss = np.isnan(walls.losses_db)
    table = lines.corners.file.table
    if lacks_loss.any() and usual_db is None:
        raise BadInputError(
            f"{table.name}: {lacks_loss.sum():,} of its {len(walls):,} segments have no loss, such as that of "
            f"{table.row_word} {table.rows[lines.rows[lacks_loss.argmax()]][0]}; give --wall-loss 4dB, or --wall-kind "
            f"NAME=DB: usual are {_USUAL_LOSSES}"
        )
    walls = replace(walls, losses_db=np.where(lacks_loss, usual_db or 0.0, walls.losses_db))
    low_db, high_db = walls.losses_db.min(), walls.losses_db.max()
    table.notes.append(f"A wall costs {low_db:.3g}{f' to {high_db:.3g}' if high_db > low_db else ''} dB.")
    return walls


def _columns(lines: Lines, kinds: Mapping[str, float]) -> dict[str, int]:
    """A column of materials counts only if it holds one of the kinds."""
    table = lines.corners.file.table
    choice = lines.choice
    flag = lines.corners.file.flag
    materials = (index for index, text in enumerate(table.header) if _MATERIAL.fits(text))
    useless = [index for index in materials if not kinds.keys() & set(map(str.casefold, table.values(index)))]
    columns = columns_for(table, {"loss": _LOSS, "height": _HEIGHT}, choice, flag)
    columns |= columns_for(table, {"material": _MATERIAL}, choice, flag, taken=[*columns.values(), *useless])
    if "loss" in columns:
        heading = table.heading(columns["loss"])
        units = [index for index, text in enumerate(table.header) if _LOSS.heading(text).names_units]
        in_cells = (f"{heading} ({cell})" for index in units for cell in table.values(index) if "db" in cell.lower())
        for text in (heading, choice.get("loss", ""), *in_cells):
            if not _LOSS.unit_fits(text):
                raise unit_refusal(table, text, "loss", _LOSS, flag)
    levels = [text for text in table.header if meaning(text).role == "z" and not text.startswith("geometry.")]
    if levels and "height" not in {*columns, *choice}:
        table.notes.append(
            f"{quoted(levels[0])} was taken for a level, so the walls reach the ceiling; if it is their height, give "
            f"--columns {quoted(f'{lines.corners.file.reading.prefix}height={levels[0]}', WHOLE)}."
        )
    return columns


def _unknown_kind(lines: Lines, kind: str, columns: list[int]) -> BadInputError:
    table = lines.corners.file.table
    columns = columns + [index for index, text in enumerate(table.header) if _MATERIAL.fits(text)]
    names = [*(name for index in columns for name in table.values(index)), *table.other_layers]
    known = listed_whole(filter(None, names), LISTED_LAYERS)
    return BadInputError(
        f"--wall-kind {quoted(kind, WHOLE)}: {table.name} has no such material or layer; "
        + (f"it has {known}; or name" if known else "give --wall-loss, or name")
        + f" the column of materials with {lines.corners.file.flag}material=NAME"
    )


def _losses_db(table: Table, column: int) -> Floats:
    numbers = Numbers(table, {"loss": column})
    losses_db = []
    limits = PARAMETERS["wall_loss_db"]
    for line, cell in numbers.cells("loss"):
        found = numbers.value(cell, line, "loss", is_small=True) if cell else (math.nan, "")
        if found is None or found[1].casefold() not in ("", "db") or (cell and not limits.admits(found[0])):
            raise numbers.fault(line, "loss", f"{quoted(cell)} is no loss; give {limits.limits}, or leave it blank")
        losses_db.append(found[0])
    return np.array(losses_db)


def _heights_m(lines: Lines, column: int) -> Floats:
    """A blank reaches the ceiling. So does 0, which programs write where they know none."""
    table = lines.corners.file.table
    reading = replace(lines.corners.file.reading, choice={"z": lines.choice.get("height", "")})
    units = LengthUnits(table, reading, lines.corners.units.unit_column)
    heights_m = lengths_m(table, column, units.metres("z", column))
    if heights_m.min() < 0:
        line = table.rows[heights_m.argmin()][0]
        raise Numbers(table, {"z": column}).fault(line, "z", "a height is negative; leave it blank for the ceiling")
    if any(cell_at(table.rows[row][1], column) for row in np.flatnonzero(heights_m == 0)):
        table.notes.append("A height of 0 was taken to reach the ceiling.")
    return np.where(heights_m > 0, heights_m, np.inf)
