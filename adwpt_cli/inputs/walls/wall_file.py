"""Walls, or an outline, from a table of corners: their segments, and each wall's loss and height."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_SEGMENTS
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import PARAMETERS
from adwpt_cli.core.site.walls import Walls
from adwpt_cli.inputs.file_options import FileRules, Reading, Texts, as_list
from adwpt_cli.inputs.positions.cells import column_values
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.inputs.positions.frames import Projection, plan_in_metres
from adwpt_cli.inputs.positions.length_units import LengthUnits
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.positions.position_table import PositionTable
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.table import Table, cell_at, require_few_rows
from adwpt_cli.inputs.walls.lines import corner_table, line_table
from adwpt_cli.inputs.walls.shapes import PART

_WORDS = {
    "loss": ("loss", "attenuation", "atten", "att", "dampfung", "db"),
    "material": ("material", "kind", "type", "class", "category"),
}
_KEPT_WARNINGS = ("several_floors", "unit_assumed", "hidden_rows")
JOINT_M = 1e-3
"""Ends this close meet."""
USUAL_LOSSES = "3 to 5 dB for an ordinary wall, and 7 dB or more for a heavy one"


@dataclass(frozen=True)
class Lines:
    file: PositionFile
    positions: Positions
    segments_m: Floats
    rows: Ints
    """For each segment, the table's row of its first end."""
    choice: Mapping[str, str]

    @property
    def warnings(self) -> list[Caution]:
        return [warning for warning in self.positions.warnings if warning.code in _KEPT_WARNINGS]

    def reading(self) -> dict[str, Any]:
        width_m, depth_m = np.ptp(self.segments_m.reshape(-1, 2), axis=0).tolist()
        notes, count = list(self.file.table.notes), len(self.segments_m)
        return {"columns": {}, "count": count, "extent_x_m": width_m, "extent_y_m": depth_m, "notes": notes}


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


def opened_lines(
    places: Places, kind: str, rules: FileRules, kinds: Mapping[str, float]
) -> tuple[PositionTable, Reading]:
    """`kind` is `wall` or `outline`."""
    source = line_table(places, rules.reading(kind), kind, kinds if kind == "wall" else ())
    reading = rules.fitted(kind, source.table)
    return corner_table(source, reading.choice), reading


def line_file(source: PositionTable, reading: Reading, kind: str) -> PositionFile:
    """The corners are plain points: their ids and heights are not a node's."""
    choice = {role: column for role, column in reading.choice.items() if role in ("x", "y", "lon", "lat", "unit")}
    return PositionFile(source, replace(reading, choice=choice | {"z": "none"}), kind)


def read_lines(file: PositionFile, reading: Reading, frame: tuple[str, str], projection: Projection) -> Lines:
    positions, table = file.read(frame), file.table
    corners_m, column = plan_in_metres(file, positions, projection), found_index(table, PART)
    parts = np.array(["" if column is None else cell_at(cells, column) for _, cells in table.rows])
    rows = np.flatnonzero((parts[1:] == parts[:-1]) & (corners_m[1:] != corners_m[:-1]).any(axis=1))
    if not len(rows):
        raise BadInputError(f"{file.name} has no line of any length; give each two different ends")
    require_few_rows(file.name, len(rows), "segment", MAX_SEGMENTS)
    if column is None:
        table.notes.append("Its rows were joined into one line, in their order.")
    starts_m, ends_m = corners_m[rows], corners_m[rows + 1]
    is_open_line = np.array_equal(starts_m[1:], ends_m[:-1]) and np.abs(starts_m[0] - ends_m[-1]).max() > JOINT_M
    if file.kind == "outline" and is_open_line:  # it is closed from its last point
        rows = np.append(rows, rows[-1] + 1)
        starts_m, ends_m = corners_m[rows], np.vstack([ends_m, starts_m[:1]])
    return Lines(file, positions, np.stack([starts_m, ends_m], axis=1), rows, reading.choice)


def walls_of(lines: Lines, kinds: Mapping[str, float]) -> Walls:
    """A wall with no loss from its kind or from its file has NaN."""
    table = lines.file.table
    columns = {role: index for role in ("loss", "height", "material") if (index := _column(lines, role)) is not None}
    losses_db = _losses_db(table, columns["loss"]) if "loss" in columns else np.full(len(table.rows), np.nan)
    named = [index for index in (found_index(table, "layer"), columns.get("material")) if index is not None]
    names = [np.array([cell_at(cells, index).casefold() for _, cells in table.rows]) for index in named]
    for kind, loss_db in kinds.items():
        if not any(kind in column for column in names):
            known = listed([quoted(name, 20) for name in dict.fromkeys(np.concatenate([[""], *names])) if name])
            raise BadInputError(
                f"--wall-kind {quoted(kind)}: {table.name} has no such material or layer; "
                + (f"it has {known}" if known else "it names none, so give --wall-loss")
            )
        for column in names:
            losses_db[column == kind] = loss_db
    heights_m = _heights_m(lines, columns["height"]) if "height" in columns else np.full(len(table.rows), np.inf)
    if columns:
        used = (f"{role}={quoted(cell_at(table.header or [], index) or index + 1)}" for role, index in columns.items())
        table.notes.append(f"Used the columns {', '.join(used)}.")
    return Walls(lines.segments_m, losses_db[lines.rows], heights_m[lines.rows])


def with_losses(lines: Lines, walls: Walls, usual_db: float | None) -> Walls:
    """`usual_db` serves each wall that has no loss yet."""
    lacks_loss, table = np.isnan(walls.losses_db), lines.file.table
    if lacks_loss.any() and usual_db is None:
        raise BadInputError(
            f"{table.name}: {lacks_loss.sum():,} of its {len(walls):,} segments have no loss, such as that of "
            f"{table.row_word} {table.rows[lines.rows[lacks_loss.argmax()]][0]}; give --wall-loss 4dB, or --wall-kind "
            f"NAME=DB: usual are {USUAL_LOSSES}"
        )
    walls = replace(walls, losses_db=np.where(lacks_loss, usual_db or 0.0, walls.losses_db))
    low_db, high_db = walls.losses_db.min(), walls.losses_db.max()
    table.notes.append(f"A wall costs {low_db:.3g}{f' to {high_db:.3g}' if high_db > low_db else ''} dB.")
    return walls


def _column(lines: Lines, role: str) -> int | None:
    table = lines.file.table
    if role in lines.choice:
        return found_index(table, lines.choice[role])
    header = table.header or []
    if role == "height":
        return next((index for index, text in enumerate(header) if meaning(text).role == "z"), None)
    words = [parsed_heading(text, frozenset()) for text in header]
    fits = [
        index for word in _WORDS[role] for index, heading in enumerate(words) if word in heading.words + heading.remarks
    ]
    if role == "loss" and len(set(fits)) > 1:
        first, second = (quoted(header[index]) for index in sorted(set(fits))[:2])
        raise BadInputError(
            f"{table.name}: both {first} and {second} could be the loss; choose with {lines.file.flag}loss=NAME"
        )
    return next(iter(fits), None)


def _losses_db(table: Table, column: int) -> Floats:
    numbers, losses_db, limits = Numbers(table, {"loss": column}), [], PARAMETERS["wall_loss_db"]
    for line, cell in numbers.cells("loss"):
        found = numbers.value(cell, line, "loss", is_small=True) if cell else (math.nan, "")
        if found is None or found[1].casefold() not in ("", "db") or (cell and not limits.admits(found[0])):
            raise numbers.fault(line, "loss", f"{quoted(cell)} is no loss; give {limits.limits}, or leave it blank")
        losses_db.append(found[0])
    return np.array(losses_db)


def _heights_m(lines: Lines, column: int) -> Floats:
    """A blank reaches the ceiling. So does 0, which programs write where they know none."""
    table = lines.file.table
    has_height = np.array([bool(cell_at(cells, column)) for _, cells in table.rows])
    units = LengthUnits(lines.file.source, lines.file.reading, lines.positions.unit_column)
    given = replace(table, rows=[row for row, is_given in zip(table.rows, has_height, strict=True) if is_given])
    heights_m = np.zeros(len(table.rows))
    heights_m[has_height] = column_values(Numbers(given, {"z": column}), "z", units.metres("z", column)[has_height])
    if heights_m.min() < 0:
        line = table.rows[heights_m.argmin()][0]
        raise Numbers(table, {"z": column}).fault(line, "z", "a height is negative; leave it blank for the ceiling")
    if (has_height & (heights_m == 0)).any():
        table.notes.append("A height of 0 was taken to reach the ceiling.")
    return np.where(heights_m > 0, heights_m, np.inf)
