"""A table of corners to the segments of one storey: which corners are joined, and which of those lines count."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Ints
from adwpt_cli.core.errors import WHOLE, BadInputError, Caution, listed, quoted
from adwpt_cli.inputs.file_options import STOREY_AT, FileRules, Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.cells import column_values
from adwpt_cli.inputs.positions.columns import FLOOR_WORDS, meaning
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.inputs.positions.frames import Projection, plan_in_metres
from adwpt_cli.inputs.positions.mixtures import floors_in
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.tables.choice import Choice, Where, chosen_columns, comparable, found_index, values_in
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.roles import Role, columns_for
from adwpt_cli.inputs.tables.table import Table, cell_at, require_few_rows
from adwpt_cli.inputs.walls.lines import CORNER_ROLES, corner_table, line_table, most_segments
from adwpt_cli.inputs.walls.shapes import PART

JOINT_M = 1e-3
"""Ends this close meet."""
_LEAST_STOREY_M = 2.0
_KEPT_WARNINGS = ("several_floors", "unit_assumed", "hidden_rows", "implausible_site", "block_not_clipped")
_ANY_FLOOR = ("", "all", "*", "[...]")
"""Cells that do not say on which floors a line stands. The last is a long array."""
_SHAPE = Role(
    "id fid name label handle shape part path line polyline polygon ring wall rack shelf object feature entity layer",
    only_beside="id no nr number index name room building zone area aisle group",
)
_BASE = Role(
    "z base bottom elevation elev altitude alt minheight",
    only_beside="start from begin end to min level height offset wall floor geometry position pos coord",
    is_optional=True,
)


@dataclass(frozen=True)
class Lines:
    file: PositionFile
    positions: Positions
    segments_m: Floats
    rows: Ints
    """For each segment, the table's row of its first end."""
    choice: Choice
    warnings: list[Caution]

    def reading(self) -> dict[str, Any]:
        width_m, depth_m = np.ptp(self.segments_m.reshape(-1, 2), axis=0).tolist()
        notes, count = list(self.file.table.notes), len(self.segments_m)
        return {"columns": {}, "count": count, "extent_x_m": width_m, "extent_y_m": depth_m, "notes": notes}


def opened_lines(
    places: Places, kind: str, rules: FileRules, kinds: Mapping[str, float]
) -> tuple[PositionTable, Reading]:
    """`kind` is `wall` or `outline`."""
    source = line_table(places, rules.reading(kind), kind, kinds if kind == "wall" else ())
    reading = rules.fitted(kind, source.table)
    return corner_table(source, reading, kind), reading


def line_file(source: PositionTable, reading: Reading, kind: str) -> PositionFile:
    """The corners are plain points: their ids and heights are not a node's."""
    choice = {role: column for role, column in reading.choice.items() if role in CORNER_ROLES} | {"z": "none"}
    return PositionFile(source, replace(reading, choice=choice, where=_with_shared(source.table, reading.where)), kind)


def _is_about_floors(table: Table, index: int) -> bool:
    return any(word in cell_at(table.header or [], index).casefold() for word in FLOOR_WORDS)


def _with_shared(table: Table, where: Where) -> Where:
    """A floor also has the lines that it shares with others."""
    widened = dict(where)
    for column, values in where.items():
        if (index := found_index(table, column)) is not None and _is_about_floors(table, index):
            cells = values_in(table, index)
            shared = ([cell for cell in cells if comparable(value) in floors_in(cell)] or [value] for value in values)
            widened[column] = list(dict.fromkeys(cell for some in shared for cell in some))
    return widened


def read_lines(file: PositionFile, reading: Reading, frame: tuple[str, str], projection: Projection) -> Lines:
    table, most = file.table, most_segments(file.kind)
    positions = file.read(frame, lambda corners: require_few_rows(file.name, corners // 2, "segment", most))
    corners_m = plan_in_metres(file, positions, projection)
    rows = np.flatnonzero(_joins(file, positions, reading.choice, corners_m))
    warnings = [warning for warning in positions.warnings if warning.code in _KEPT_WARNINGS]
    if len(rows):
        lows_m, highs_m = np.sort(_levels_m(file, positions, reading.choice)[np.array([rows, rows + 1])], axis=0)
        is_kept, on_storeys = _on_wanted_storeys(lows_m, highs_m, table, reading)
        rows = rows[is_kept]
        warnings += [] if any(each.code == "several_floors" for each in warnings) else on_storeys
    if not len(rows := rows[(corners_m[rows] != corners_m[rows + 1]).any(axis=1)]):
        raise BadInputError(f"{file.name} has no line of any length; give each two different ends")
    starts_m, ends_m = corners_m[rows], corners_m[rows + 1]
    is_open_line = np.array_equal(starts_m[1:], ends_m[:-1]) and np.abs(starts_m[0] - ends_m[-1]).max() > JOINT_M
    if file.kind == "outline" and is_open_line:  # it is closed from its last point
        rows = np.append(rows, rows[-1] + 1)
        starts_m, ends_m = corners_m[rows], np.vstack([ends_m, starts_m[:1]])
    require_few_rows(file.name, len(rows), "segment", most)
    warnings += _left_out(file, positions) if file.kind == "wall" else []
    return Lines(file, positions, np.stack([starts_m, ends_m], axis=1), rows, reading.choice, warnings)


def _joins(file: PositionFile, positions: Positions, choice: Choice, corners_m: Floats) -> Flags:
    """Whether each corner is joined to the next.

    In a table of points, a line ends where a column that is named for shapes changes, or any between closed rings.
    """
    table, header = file.table, file.table.header or []

    def is_steady(index: int) -> Flags:
        cells = np.array([cell_at(cells, index) for _, cells in table.rows])
        return np.asarray(cells[1:] == cells[:-1])

    def parts_shapes(index: int) -> bool:
        lasts = np.flatnonzero(np.append(~is_steady(index), True))
        has_runs = 1 < len(lasts) <= len(table.rows) / 2 and "" not in values_in(table, index)
        if index in positions.used_columns or not has_runs:
            return False
        is_named = _SHAPE.fits(cell_at(header, index)) if header else index == 0
        is_closed = np.array_equal(corners_m[np.append(0, lasts[:-1] + 1)], corners_m[lasts])
        return is_closed or (is_named and file.kind == "wall")

    if PART in header:
        return is_steady(header.index(PART))
    if "shape" in choice:
        columns = list(columns_for(table, {"shape": _SHAPE}, choice, file.flag).values())
    else:
        columns = list(filter(parts_shapes, range(len(header or table.rows[0][1]))))
    names = listed([quoted(cell_at(header, index) or f"column {index + 1}") for index in columns])
    table.notes.append(f"Its rows were joined into one line{f' for each {names}' if names else ''}, in their order.")
    return np.asarray(np.all([np.ones(len(table.rows) - 1, bool), *map(is_steady, columns)], axis=0))


def _levels_m(file: PositionFile, positions: Positions, choice: Choice) -> Floats:
    """Where each corner stands; 0 if the file does not say. With no unit of its own, a level is in the plan's."""
    table = file.table
    heights = chosen_columns(table, {"height": choice.get("height", "none")}, file.flag)
    for index in columns_for(table, {"base": _BASE}, choice, file.flag, taken=heights.values()).values():
        unit_m = length_unit_m(meaning(cell_at(table.header or [], index)).unit or "") or positions.metres_per_unit
        with suppress(BadInputError):  # it may hold names
            return lengths_m(table, index, np.full(len(table.rows), unit_m))
    return np.zeros(len(table.rows))


def lengths_m(table: Table, column: int, units_m: Floats) -> Floats:
    """Of a column that may have blanks, which give 0."""
    is_given, found_m = np.array([bool(cell_at(cells, column)) for _, cells in table.rows]), np.zeros(len(table.rows))
    given = replace(table, rows=list(compress(table.rows, is_given)))
    found_m[is_given] = column_values(Numbers(given, {"z": column}), "z", units_m[is_given])
    return found_m


def _storey_levels_m(lows_m: Floats, highs_m: Floats) -> list[float]:
    """A storey starts well above the last, with a line that is no lintel or top edge of that one's walls."""
    levels_m = [float(lows_m.min())]
    while True:
        is_above = lows_m >= levels_m[-1] + _LEAST_STOREY_M
        top_m = highs_m[~is_above & (lows_m >= levels_m[-1])].max()
        starts = is_above & ((highs_m > top_m + JOINT_M) | (highs_m - lows_m >= _LEAST_STOREY_M))
        if not starts.any():
            return levels_m
        levels_m.append(float(lows_m[starts].min()))


def _on_wanted_storeys(lows_m: Floats, highs_m: Floats, table: Table, reading: Reading) -> tuple[Flags, list[Caution]]:
    """Which segments count, by the levels of their ends. A wall that rises through a storey belongs to it too."""
    levels_m, is_kept = _storey_levels_m(lows_m, highs_m), np.full(len(lows_m), STOREY_AT not in reading.where)
    names = [f"{round(level_m, 2) + 0.0:g}" for level_m in levels_m]
    choice = quoted(f"{reading.prefix}{STOREY_AT}={names[0]}", WHOLE)
    fix = f"its lines start at these levels: {listed(names, 60)} m; choose a storey with --where {choice}"
    for value in reading.where.get(STOREY_AT, ()):
        if comparable(value) not in names:
            raise BadInputError(f"{table.name} has no storey at {quoted(value)}: {fix}")
        storey = names.index(comparable(value))
        level_m, next_m = [*levels_m, np.inf][storey : storey + 2]
        is_kept |= (lows_m < next_m) & ((lows_m >= level_m) | (highs_m > level_m + _LEAST_STOREY_M / 2))
        table.notes.append(f"Kept the storey at {names[storey]} m.")
    is_mixed = len(levels_m) > 1 and STOREY_AT not in reading.where
    return is_kept, [Caution("several_floors", f"{table.name}: all count as one floor, but {fix}")] if is_mixed else []


def _left_out(file: PositionFile, positions: Positions) -> list[Caution]:
    """Beside what was no line: the rows with no position, and those with no floor to be chosen by."""
    found = [warning for warning in file.source.warnings if warning.code == "walls_left_out"]
    whole, causes = file.before_where(), []
    if positions.unplaced_ids:
        names = listed([quoted(each, 24) for each in dict.fromkeys(positions.unplaced_ids)])
        causes.append(f"--skip-unplaced left out the corners of {names}; fill in their coordinates")
    for column, index in file.where_columns.items():
        open_cells = [cell for cell in values_in(whole, index) if cell.casefold() in _ANY_FLOOR]
        for cell in open_cells if _is_about_floors(whole, index) else ():
            if cell.casefold() not in map(str.casefold, file.reading.where[column]):
                lines = sorted({line for line, cells in whole.rows if cell_at(cells, index) == cell})
                causes.append(
                    f"{whole.row_word} {listed(lines)} names no floor in {quoted(column)}, so --where left it out; to "
                    f"keep it, add --where {quoted(f'{file.reading.prefix}{column}={cell}', WHOLE)}"
                )
    return found + [Caution("walls_left_out", f"{file.name}: {cause}") for cause in causes]
